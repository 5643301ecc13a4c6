package tree

import (
	"slices"
	"strings"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/schema"
)

// locate adds a request's geo clause to a selection.
func (s *Session) locate(sel *selection, r *query.Request) error {
	field, err := s.locationField(sel, r.Place.Field)
	if err != nil {
		return err
	}
	sel.Geo, err = r.Geo(field, sel.container.ID())
	return err
}

// LocationFields returns the names of the fields that a geo query under a container can be about, going by types alone.
func (s *Session) LocationFields(path object.Path) (names []string, err error) {
	container, err := s.Get(path)
	if err != nil {
		return nil, err
	}
	sel := &selection{container: container}
	if container.object.Type == schema.Shared {
		s.widenShared(sel, "")
	} else {
		s.narrow(sel, "", 0)
	}
	for _, field := range sel.types.Geo() {
		names = append(names, field.Path.String())
	}
	slices.Sort(names)
	return slices.Compact(names), nil
}

// locationField returns the field that a geo query is about. Where the types allow
// several, those count that some object below the container has.
func (s *Session) locationField(sel *selection, named query.Path) (query.GeoField, error) {
	types := sel.types
	if len(types) == 0 { // nothing can match, so any type's field will do
		types = s.catalog.Types()
	}
	fields := slices.DeleteFunc(types.Geo(), func(field query.GeoField) bool { return named != nil && !slices.Equal(field.Path, named) })
	switch {
	case len(fields) == 0 && named != nil:
		return query.GeoField{}, badField("no type that can be here has the location field %s", object.Quote(named.String()))
	case len(fields) == 0:
		return query.GeoField{}, badField("no type that can be here has a field of the format geo-point or geo-flat")
	case len(fields) > 1 && len(types) > 1:
		used, err := s.usedFields(sel, fields)
		if err != nil || len(used) == 0 {
			return fields[0], err
		}
		fields = used
	}
	if len(fields) > 1 {
		names := make([]string, len(fields))
		for i, field := range fields {
			names[i] = field.Index().Name
		}
		return query.GeoField{}, badField("there are several location fields here (%s); choose one with field, or with type", strings.Join(names, ", "))
	}
	return fields[0], nil
}

func (s *Session) usedFields(sel *selection, fields []query.GeoField) (used []query.GeoField, err error) {
	for _, field := range fields {
		readable, err := s.readableClause(sel, field.Path[0])
		if err != nil {
			return nil, err
		}
		probe := &query.Query{Filter: slices.Concat(sel.Filter, readable), Geo: &query.Geo{Field: field, Container: sel.container.ID()}, Limit: 1, NamesOnly: true}
		found, err := s.tx.Find(probe)
		if err != nil {
			return nil, err
		}
		if len(found) > 0 {
			used = append(used, field)
		}
	}
	return used, nil
}

func badField(format string, args ...any) error {
	return object.Errorf(object.Malformed, "invalid_parameter", "field: "+format, args...)
}
