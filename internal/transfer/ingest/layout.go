package ingest

import (
	"maps"
	"slices"
	"strings"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/schema"
	"objserver/internal/transfer/table"
)

// layout is what a table's columns mean in the rows of one type.
type layout struct {
	*grid
	file      *File
	typ       *schema.Type
	columns   map[int32]*column
	fields    map[int32]*field // nil for a column that is no field
	point     *pointColumns    // nil if there are none
	habits    *habits          // of all the columns, once a column needs them
	spellings spellings        // of the objects that an upsert finds
}

// field is where a column's cells go, and how they are read.
type field struct {
	schema.Description
	path query.Path
	read reading
	// alone says that it is a top-level field which no other column leads into.
	alone bool
	// contested holds the positions in its path of keys that the stored objects spell in several ways.
	contested []int
}

// plan settles what each column that has cells means.
func (l *layout) plan(columns map[int32]*column) error {
	l.columns = columns
	positions, taken := slices.Sorted(maps.Keys(columns)), map[string]int32{}
	for _, at := range positions {
		name, named := l.names[at]
		if !named {
			return l.file.errAt(columns[at].rows[0], "", "column %s holds %s, but row %d gives it no name; name it, quote the cells that hold the separator, or give header or separator",
				table.Letters(int(at)), object.Quote(columns[at].cells[0].Text), l.Header.Number)
		}
		path := pathOf(name, l.typ, l.spellings, l.exported)
		if other, twice := taken[path.Pointer()]; twice {
			return table.Malformed("columns %s and %s both stand for %s; rename one", table.Letters(int(other)), table.Letters(int(at)), object.Quote(path.String()))
		}
		if taken[path.Pointer()] = at; l.isField(at, path) {
			l.fields[at] = &field{Description: describe(l.typ, path), path: path, contested: l.contested(path)}
		}
	}
	err := l.findPoint()
	sharing := map[string]int{}
	for _, field := range l.fields {
		sharing[field.path[0]]++
	}
	for _, at := range positions {
		if field := l.fields[at]; field != nil && err == nil {
			field.alone = len(field.path) == 1 && sharing[field.path[0]] == 1
			field.read, err = l.readingOf(at, field)
		}
	}
	return err
}

// isField reports whether a column holds more than what the server keeps itself.
func (l *layout) isField(at int32, path query.Path) bool {
	if len(path) == 1 && path[0] != keyContent && slices.Contains(serverKeys, path[0]) {
		return false
	}
	naming, given := l.keyed[l.options.Name]
	return !given || naming != at || hasRoom(l.typ, path[0])
}

// hasRoom reports whether a type lets an object have a key.
func hasRoom(t *schema.Type, key string) bool {
	whole := describe(t, nil)
	return !whole.Closed || slices.Contains(whole.Keys, key)
}

// fill gives a row its fields.
func (l *layout) fill(i int) {
	row, cells := &l.file.Rows[i], l.Rows[i]
	row.Fields = make(object.Doc, 0, len(cells.Cells))
	for _, cell := range cells.Cells {
		field := l.fields[cell.Column]
		if field == nil {
			continue
		}
		l.checkSpelling(i, field, &row.Faults)
		value, err := field.read(cell)
		if cell.Kind == table.Failure {
			row.Faults.Add(field.path.Pointer(), "the cell holds no value, but %s", object.Shorten(cell.Text))
		} else if err != nil {
			row.Faults.Add(field.path.Pointer(), "%s %v", object.Quote(strings.TrimSpace(cell.Text)), err)
		}
		if err != nil {
			value = cell.Text
		}
		if field.alone { // which spares a wide table the search
			row.Fields = append(row.Fields, object.Field{Key: field.path[0], Value: value})
		} else if fields, fits := withValue(row.Fields, field.path, value); fits {
			row.Fields = fields
		} else {
			row.Faults.Add(field.path.Pointer(), "another column gives this field a value too")
		}
	}
	if l.point != nil {
		l.point.join(row)
	}
}
