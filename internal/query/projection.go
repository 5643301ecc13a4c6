package query

import (
	"slices"

	"objserver/internal/object"
)

// Projection is the fields that a caller wants. Nil is all of them.
type Projection []Path

// ParseProjection reads a comma-separated text, or an array, of dotted paths.
func ParseProjection(value any) (Projection, error) {
	return parsePaths("fields", value, func(dotted string) (Path, error) {
		if dotted == "_path" || dotted == "_distance" {
			return Path{dotted}, nil
		}
		return ParsePath(dotted)
	})
}

// NamesOnly reports whether just the name is wanted.
func (p Projection) NamesOnly() bool { return len(p) == 1 && p[0].Is(object.KeyName) }

// Apply narrows an object's fields. As in MongoDB, a path goes through an array
// into each object in it.
func (p Projection) Apply(doc object.Doc) object.Doc {
	if p == nil {
		return doc
	}
	kept := object.Doc{}
	for _, field := range doc {
		var below Projection
		for _, path := range p {
			if path[0] == field.Key {
				below = append(below, path[1:])
			}
		}
		if slices.ContainsFunc(below, func(rest Path) bool { return len(rest) == 0 }) {
			kept = append(kept, field)
		} else if value, ok := below.narrow(field.Value); ok {
			kept = append(kept, object.Field{Key: field.Key, Value: value})
		}
	}
	return kept
}

func (p Projection) narrow(value any) (any, bool) {
	if p == nil {
		return nil, false
	}
	switch value := value.(type) {
	case object.Doc:
		return p.Apply(value), true
	case []any:
		kept := []any{}
		for _, element := range value {
			if narrowed, ok := p.narrow(element); ok {
				kept = append(kept, narrowed)
			}
		}
		return kept, true
	}
	return nil, false
}
