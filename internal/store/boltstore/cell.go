package boltstore

import (
	"encoding/binary"
	"math"

	"objserver/internal/object"
	"objserver/internal/query"
)

// An index of places holds, for each ancestor of a located object, the key
// ancestor + code + id with the point as its value. The code interleaves the
// bits of the two coordinates, so the points of a cell, which is a box of
// coordinates, are one run of keys. The same cells serve the earth and the plane.

const (
	idBytes  = len(object.ID{})
	codeBits = 64
)

func appendPlaces(entries []entry, field query.GeoField, id object.ID, stored object.Elements) []entry {
	point, located := field.PointOf(stored)
	if !located {
		return entries
	}
	value := binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(make([]byte, 0, 16), math.Float64bits(point.X)), math.Float64bits(point.Y))
	x, y := axesOf(field)
	code := spread(x.step(point.X))<<1 | spread(y.step(point.Y))
	for _, ancestor := range object.ListAt[object.ID](stored, object.KeyAncestors) {
		entries = append(entries, entry{append(placeKey(ancestor, code), id[:]...), value})
	}
	return entries
}

func placeKey(ancestor object.ID, code uint64) []byte {
	return binary.BigEndian.AppendUint64(append(make([]byte, 0, 2*idBytes+8), ancestor[:]...), code)
}

// spread moves each bit to twice its position.
func spread(n uint32) uint64 {
	wide := uint64(n)
	wide = (wide | wide<<16) & 0x0000FFFF0000FFFF
	wide = (wide | wide<<8) & 0x00FF00FF00FF00FF
	wide = (wide | wide<<4) & 0x0F0F0F0F0F0F0F0F
	wide = (wide | wide<<2) & 0x3333333333333333
	return (wide | wide<<1) & 0x5555555555555555
}

// axis divides a coordinate into 2³² steps: evenly between -limit and limit or,
// with no limit, as floats themselves are spaced.
type axis struct{ limit float64 }

func axesOf(field query.GeoField) (x, y axis) {
	if field.Flat {
		return axis{}, axis{}
	}
	return axis{180}, axis{90}
}

func (a axis) step(coordinate float64) uint32 {
	if a.limit == 0 {
		return uint32(object.OrderedBits(coordinate) >> 32)
	}
	return uint32(min((coordinate+a.limit)/(2*a.limit)*(1<<32), math.MaxUint32))
}

// extent returns a range that holds every coordinate of some steps.
func (a axis) extent(first, last uint32) (low, high float64) {
	if a.limit == 0 {
		lowest, highest := object.OrderedBits(-math.MaxFloat64), object.OrderedBits(math.MaxFloat64)
		at := func(bits uint64) float64 { return object.OrderedFloat(max(lowest, min(highest, bits))) }
		return at(uint64(first) << 32), at(uint64(last)<<32 | math.MaxUint32)
	}
	width := 2 * a.limit / (1 << 32)
	return max(-a.limit, (float64(first)-1)*width-a.limit), min(a.limit, (float64(last)+2)*width-a.limit)
}

// cell is the points whose codes share their first bits.
type cell struct {
	x, y uint32 // its first steps
	bits int
}

func (c cell) halves() [2]cell {
	low := cell{c.x, c.y, c.bits + 1}
	high := low
	if bit := uint32(1) << (31 - c.bits/2); c.bits%2 == 0 {
		high.x |= bit
	} else {
		high.y |= bit
	}
	return [2]cell{low, high}
}

func (c cell) codes() (first, last uint64) {
	first = spread(c.x)<<1 | spread(c.y)
	return first, first | math.MaxUint64>>c.bits
}

func (c cell) box(field query.GeoField) (box query.Box) {
	x, y := axesOf(field)
	box.West, box.East = x.extent(c.x, c.x|math.MaxUint32>>((c.bits+1)/2))
	box.South, box.North = y.extent(c.y, c.y|math.MaxUint32>>(c.bits/2))
	return box
}
