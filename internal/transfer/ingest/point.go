package ingest

import (
	"maps"
	"slices"
	"strings"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/schema"
	"objserver/internal/transfer/table"
	"objserver/internal/tree"
)

// usualPointField takes the point where a type has no field for one.
const usualPointField = "location"

// pointColumns is a pair of columns that make a point.
type pointColumns struct {
	path query.Path
	// own holds the field of each coordinate that the type also declares by itself.
	own [2]query.Path
}

// pointField returns the field that takes a row's point, or nil if the type has none.
func (f *File) pointField(t *schema.Type, row int) (query.Path, error) {
	switch {
	case f.options.Field != nil:
		return f.options.Field, nil
	case t == nil || len(t.Geo) == 0:
		return nil, nil
	case len(t.Geo) == 1:
		return t.Geo[0].Path, nil
	}
	return nil, f.errAmbiguous("field", row, "", "the type %s has several location fields; say which takes the point, such as field=%s or field=%s",
		t.Name, t.Geo[0].Path, t.Geo[1].Path)
}

// findPoint sends the columns lon and lat to one field.
func (l *layout) findPoint() error {
	lon, lat := l.columnNamed("lon", "lng", "long", "longitude"), l.columnNamed("lat", "latitude")
	if lon < 0 || lat < 0 || l.exported && l.options.Field == nil { // an export names its points' fields
		return nil
	}
	path, err := l.file.pointField(l.typ, l.columns[lon].rows[0])
	declared := func(at int32) bool { return slices.Contains(describe(l.typ, nil).Keys, l.fields[at].path[0]) }
	if path == nil && err == nil && !declared(lon) && !declared(lat) && l.holdsNumbers(lon) && l.holdsNumbers(lat) {
		path = query.Path{usualPointField}
		if slices.Contains(describe(l.typ, nil).Keys, usualPointField) || l.columnNamed(usualPointField) >= 0 {
			return nil // it holds something else, such as an address
		}
	}
	if path == nil {
		return err
	}
	l.point = &pointColumns{path: path}
	for i, at := range []int32{lon, lat} {
		if declared(at) {
			l.point.own[i] = l.fields[at].path
		}
		l.fields[at] = &field{Description: schema.Description{Types: []string{"number"}}, path: append(slices.Clip(path), []string{"lon", "lat"}[i])}
	}
	return nil
}

// columnNamed returns the column of the first of some names that a top-level field has, or -1.
func (l *layout) columnNamed(names ...string) int32 {
	for _, name := range names {
		for _, at := range slices.Sorted(maps.Keys(l.fields)) {
			if path := l.fields[at].path; len(path) == 1 && strings.EqualFold(path[0], name) {
				return at
			}
		}
	}
	return -1
}

// holdsNumbers reports whether any cell of a column is a number. The others are then faults.
func (l *layout) holdsNumbers(at int32) bool {
	return slices.ContainsFunc(l.columns[at].cells, func(cell table.Cell) bool { return table.Marks(cell.Trimmed()) != 0 })
}

// join turns a row's coordinates into a point.
func (p *pointColumns) join(row *tree.ImportRow) {
	holder := row.Fields
	for _, key := range p.path[:len(p.path)-1] {
		holder = object.At[object.Doc](holder, key)
	}
	at := slices.IndexFunc(holder, func(field object.Field) bool { return field.Key == p.path[len(p.path)-1] })
	if at < 0 {
		return
	}
	pair, _ := holder[at].Value.(object.Doc)
	coordinates := []any{object.At[any](pair, "lon"), object.At[any](pair, "lat")}
	if coordinates[0] == nil && coordinates[1] == nil {
		return
	}
	holder[at].Value = object.D("type", "Point", "coordinates", coordinates)
	for i, key := range []string{"lon", "lat"} {
		if coordinates[i] == nil {
			row.Faults.Add(object.Pointer(p.path.Pointer(), key), "is empty, but a point needs both coordinates")
		} else if p.own[i] != nil {
			row.Fields, _ = withValue(row.Fields, p.own[i], coordinates[i])
		}
	}
}
