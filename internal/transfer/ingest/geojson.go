package ingest

import (
	"bytes"
	"encoding/json"
	"regexp"
	"slices"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/schema"
	"objserver/internal/transfer/table"
)

// geometryField takes a geometry that has no better place.
const geometryField = "geometry"

// degreesCRS matches the names that GeoJSON before RFC 7946 had for longitude and latitude.
var degreesCRS = regexp.MustCompile(`CRS84|\b4326\b|^null$|^$`)

func checkCRS(crs json.RawMessage) error {
	if degreesCRS.Match(crs) {
		return nil
	}
	return table.Malformed("the coordinates are not longitude and latitude, but in %s; convert them, as with ogr2ogr -t_srs EPSG:4326",
		object.Shorten(string(bytes.Join(bytes.Fields(crs), nil))))
}

func isFeature(text json.RawMessage) bool {
	var members map[string]json.RawMessage
	return json.Unmarshal(text, &members) == nil && string(members["type"]) == `"Feature"` &&
		(members["geometry"] != nil || members["properties"] != nil) && members[object.KeyID] == nil && members[object.KeyName] == nil
}

func (r *record) readFeature(feature object.Doc) {
	if object.At[string](feature, "type") != "Feature" {
		r.faults.Add("", "expected a Feature")
	}
	member := func(key string) object.Doc {
		value, _ := feature.Get(key)
		doc, isDoc := value.(object.Doc)
		if !isDoc && value != nil {
			r.faults.Add("", "the feature's %s must be an object or null, not %s", key, object.KindOf(value))
		}
		return doc
	}
	r.fields, r.geometry, r.id = member("properties"), member("geometry"), object.At[any](feature, "id")
}

// featureShape is where a type has room for the members of a feature.
type featureShape struct {
	typ   *schema.Type
	whole schema.Description
}

func newFeatureShape(t *schema.Type) featureShape { return featureShape{t, describe(t, nil)} }

// offer adds a field, unless the object has it or its type forbids it.
func (s featureShape) offer(fields object.Doc, key string, value any) (object.Doc, bool) {
	if s.whole.Closed && !slices.Contains(s.whole.Keys, key) {
		return fields, false
	}
	return withValue(fields, query.Path{key}, value)
}

// place puts a feature's id and geometry among its row's fields.
func (s featureShape) place(f *File, i int, r record) error {
	row := &f.Rows[i]
	_, exported := row.Fields.Get(object.KeyID)
	if r.id != nil && !exported {
		row.Fields, _ = s.offer(row.Fields, "id", r.id)
	}
	if r.geometry == nil || s.holds(row.Fields, r.geometry) {
		return nil
	}
	path, err := s.fieldFor(f, i, r.geometry)
	if err != nil {
		return err
	}
	geometry := r.geometry
	if position := object.At[[]any](geometry, "coordinates"); describe(s.typ, path).IsPoint() && isPoint(geometry) {
		if len(position) == 3 { // a location has no height, so that gets a field of its own
			var kept bool
			if row.Fields, kept = s.offer(row.Fields, "altitude", position[2]); kept || object.Compare(position[2], int64(0)) == 0 {
				position = position[:2]
			}
		}
		geometry = object.D("type", "Point", "coordinates", position)
	}
	var fits bool
	if row.Fields, fits = withValue(row.Fields, path, geometry); !fits {
		row.Faults.Add(path.Pointer(), "is a property, and would take the geometry too; give that another field, such as field=geometry")
	}
	return nil
}

// holds reports whether the properties have the geometry already, as in an export.
func (s featureShape) holds(fields, geometry object.Doc) bool {
	paths := []query.Path{{geometryField}, {usualPointField}}
	if s.typ != nil {
		for _, field := range s.typ.Geo {
			paths = append(paths, field.Path)
		}
	}
	return slices.ContainsFunc(paths, func(path query.Path) bool {
		value, _ := path.Get(fields)
		held, _ := value.(object.Doc)
		position := []any{object.At[any](held, "lon"), object.At[any](held, "lat")}
		return held.Equal(geometry) || object.Compare(position, object.At[any](geometry, "coordinates")) == 0
	})
}

func (s featureShape) fieldFor(f *File, row int, geometry object.Doc) (query.Path, error) {
	if isPoint(geometry) || f.options.Field != nil {
		if path, err := f.pointField(s.typ, row); path != nil || err != nil {
			return path, err
		}
	}
	_, taken := f.Rows[row].Fields.Get(usualPointField)
	if isPoint(geometry) && !taken && !slices.Contains(s.whole.Keys, geometryField) {
		return query.Path{usualPointField}, nil
	}
	return query.Path{geometryField}, nil
}

func isPoint(geometry object.Doc) bool { return object.At[string](geometry, "type") == "Point" }
