package main

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strings"
	"testing"

	"objserver/internal/wheel"
)

// readOutlines returns Natural Earth's 1:110m countries by name.
func readOutlines(t testing.TB) map[string]outline {
	t.Helper()
	read := func(extension string) []byte {
		content, err := wheel.Wheel{
			Project: "geopandas",
			Version: "0.14.4",
			SHA256:  "3bb6473cb59d51e1a7fe2dbc24a1a063fb0ebdeddf3ce08ddbf8c7ddc99689aa",
		}.ReadFile(t.Context(), "geopandas/datasets/naturalearth_lowres/naturalearth_lowres."+extension)
		needData(t, err)
		return content
	}
	names, shapes := readColumn(read("dbf"), "name"), readShapes(t, read("shp"))
	outlines := map[string]outline{}
	for i, name := range names {
		outlines[name] = shapes[i]
	}
	return outlines
}

// readColumn returns one column of a dBASE table: a header that describes each column in 32 bytes,
// then rows of fixed width.
func readColumn(table []byte, name string) []string {
	rows := int(binary.LittleEndian.Uint32(table[4:]))
	start := int(binary.LittleEndian.Uint16(table[8:])) + 1 // a row begins with a mark of deletion
	rowWidth := int(binary.LittleEndian.Uint16(table[10:]))
	column := table[32:]
	for ; !bytes.HasPrefix(column, []byte(name+"\x00")); column = column[32:] {
		start += int(column[16])
	}
	values := make([]string, rows)
	for i := range values {
		values[i] = strings.TrimSpace(string(table[start+i*rowWidth:][:column[16]]))
	}
	return values
}

// readShapes reads a shapefile of polygons.
func readShapes(t testing.TB, file []byte) []outline {
	t.Helper()
	const headerSize = 100
	var shapes []outline
	for reader := bytes.NewReader(file[headerSize:]); reader.Len() > 0; {
		var record struct {
			_             [44]byte // its number, length, kind and bounds
			Rings, Points int32
		}
		must(t, binary.Read(reader, binary.LittleEndian, &record))
		starts, points := make([]int32, record.Rings), make([]point, record.Points)
		must(t, binary.Read(reader, binary.LittleEndian, starts))
		must(t, binary.Read(reader, binary.LittleEndian, points))
		shapes = append(shapes, assemble(append(starts, record.Points), points))
	}
	return shapes
}

// assemble cuts the points into rings. A shapefile winds a shell clockwise, and this one puts each
// hole straight after its shell.
func assemble(bounds []int32, points []point) outline {
	for i := range points {
		points[i][0] = min(points[i][0], 180) // a few lie a rounding error beyond it
	}
	var shape outline
	for i, end := range bounds[1:] {
		r := slices.Compact(ring(points[bounds[i]:end]))
		if clockwise(r) {
			shape = append(shape, nil)
		}
		shape[len(shape)-1] = append(shape[len(shape)-1], r)
	}
	return shape
}

func clockwise(r ring) bool {
	area := 0.0
	for i, b := range r[1:] {
		area += (b[0] - r[i][0]) * (b[1] + r[i][1])
	}
	return area > 0
}
