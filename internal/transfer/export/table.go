package export

import (
	"bufio"
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/transfer/spool"
	"objserver/internal/tree"
)

// maxColumns is as many as a spreadsheet has.
const maxColumns = 16_384

// table turns objects into rows, with a column for every field that any of them has.
// In a spool, a row is a document whose one array holds columns' numbers and values in turn.
type table struct {
	*Request
	fileBytes int64 // a larger file's row lacks its bytes
	columns   []string
	numbers   map[string]int
	literals  map[int]bool // the columns that hold a number or a boolean
	rows      int
}

func newTable(r *Request, fileBytes int64) table {
	t := table{Request: r, fileBytes: fileBytes, numbers: map[string]int{}, literals: map[int]bool{}}
	keys := append((&object.Object{}).Header(), object.Field{Key: keyPath})
	if r.Query.Fields.NamesOnly() {
		keys = object.D(object.KeyName, nil, keyPath, nil)
	}
	for _, key := range keys {
		t.number(key.Key)
	}
	return t
}

func (t *table) number(column string) int {
	number, known := t.numbers[column]
	if !known {
		number = len(t.columns)
		t.columns, t.numbers[column] = append(t.columns, column), number
	}
	return number
}

func (t *table) add(to *spool.File, e *tree.Exported) error {
	doc := t.document(e)
	if t.wantsBytes(e) && e.File.Size <= t.fileBytes {
		var content bytes.Buffer
		if err := e.CopyBytes(&content); err != nil {
			return err
		}
		doc = doc.With(keyContent, base64.StdEncoding.EncodeToString(content.Bytes()))
	}
	var cells []any
	flatten(doc, nil, pointPaths(e, nil), func(path query.Path, value any) {
		column := t.number(path.String())
		switch value.(type) {
		case bool, int64, float64:
			t.literals[column] = true
		}
		cells = append(cells, int64(column), value)
	})
	if t.rows++; len(t.columns) > maxColumns {
		return object.Exceeds("the table is past the limit of 16,384 columns; choose some with fields, or use format=jsonl")
	}
	_, err := to.Write(object.Encode(object.D("cells", cells)).BSON())
	return err
}

// pointPaths returns the location fields of an object and of those attached to it.
func pointPaths(e *tree.Exported, above query.Path) (paths []query.Path) {
	for _, path := range locationPaths(e) {
		paths = append(paths, slices.Concat(above, path))
	}
	for _, attached := range e.Attached {
		paths = append(paths, pointPaths(attached, append(slices.Clip(above), string(attached.Name())))...)
	}
	return paths
}

// flatten calls cell with each value that gets a cell.
func flatten(doc object.Doc, above query.Path, points []query.Path, cell func(query.Path, any)) {
	for _, field := range doc {
		path := append(slices.Clip(above), field.Key)
		nested, _ := field.Value.(object.Doc)
		lon, lat, isPoint := pointIn(nested)
		switch {
		case isPoint && slices.ContainsFunc(points, func(point query.Path) bool { return slices.Equal(point, path) }):
			flatten(object.D("lon", lon, "lat", lat), path, nil, cell)
		case len(nested) > 0 && !slices.ContainsFunc(nested, unfitForHeader):
			flatten(nested, path, points, cell)
		default:
			cell(path, field.Value)
		}
	}
}

// unfitForHeader reports whether a key would not be read back from a column's name.
func unfitForHeader(field object.Field) bool {
	return field.Key == "" || strings.TrimSpace(field.Key) != field.Key
}

// eachRow calls write with the header, and then with each row that was added. A cell
// is nil, a boolean, a number or defused text. The row is valid during the call.
func (t *table) eachRow(added io.Reader, write func(row []any) error) error {
	row, from := make([]any, len(t.columns)), bufio.NewReader(added)
	for i, column := range t.columns {
		row[i] = defuse(column)
	}
	for {
		if err := write(row); err != nil {
			return err
		}
		cells, err := readCells(from)
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		clear(row)
		for pair := range slices.Chunk(cells, 2) {
			row[pair[0].(int64)] = cellOf(pair[1])
		}
	}
}

func readCells(from *bufio.Reader) ([]any, error) {
	length, err := from.Peek(4)
	if err != nil {
		return nil, err
	}
	document := make([]byte, binary.LittleEndian.Uint32(length))
	if _, err := io.ReadFull(from, document); err != nil {
		return nil, err
	}
	return object.At[[]any](object.ElementsOf(document), "cells"), nil
}

func cellOf(value any) any {
	switch v := value.(type) {
	case nil, bool, int64, float64:
		return v
	case string:
		return defuse(v)
	case object.ID:
		return v.String()
	case object.Instant:
		return v.String()
	}
	return string(object.JSON(value))
}

var negativeNumber = regexp.MustCompile(`^-[0-9]+(\.[0-9]+)?$`)

// defuse puts an apostrophe before text that a spreadsheet would compute. Text that
// looks defused already gets one too, so that an import can always drop one.
func defuse(text string) string {
	if bare := strings.TrimLeft(text, "'"); bare == "" || !strings.ContainsAny(bare[:1], "=+-@\t\r") || negativeNumber.MatchString(text) {
		return text
	}
	return "'" + text
}
