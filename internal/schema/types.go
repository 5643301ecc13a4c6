package schema

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"objserver/internal/object"
	"objserver/internal/query"
)

// Types is the types that a query's matches may have. It implements [query.Schema].
type Types []*Type

// Names returns their names.
func (types Types) Names() []string {
	names := make([]string, len(types))
	for i, t := range types {
		names[i] = t.Name
	}
	return names
}

// Indexes returns the indexes that hold the objects of all of them.
func (types Types) Indexes() []query.Index {
	if len(types) == 0 {
		return nil
	}
	return slices.DeleteFunc(types[0].Indexes(), func(ix query.Index) bool {
		return slices.ContainsFunc(types, func(t *Type) bool { return !slices.Contains(ix.Types, t.Name) })
	})
}

// Stored returns a value as the first of them would store it at a path.
func (types Types) Stored(path query.Path, value any) any {
	return types[0].asOperand(value, types[0].nodesAt(path))
}

// asOperand returns a value in the form in which some of the type's nodes store it, but with nothing added.
func (t *Type) asOperand(value any, nodes []node) any {
	for _, holder := range append(t.embedded(), t) { // inside a sub-item, the nodes are its type's
		if r := holder.rules; r != nil && slices.ContainsFunc(nodes, func(n node) bool { return r.shaping[n] }) {
			return (&shaper{rules: r, catalog: t.catalog, operand: true}).shape(value, nodes)
		}
	}
	return value
}

// Text returns the fields that a text search looks in.
func (types Types) Text() []query.Path {
	var paths []query.Path
	for _, t := range types {
		paths = append(paths, t.Text...)
	}
	return paths
}

// Geo returns their location fields.
func (types Types) Geo() []query.GeoField {
	var fields []query.GeoField
	for _, t := range types {
		for _, field := range t.Geo {
			if !slices.ContainsFunc(fields, field.Equal) {
				fields = append(fields, field)
			}
		}
	}
	return fields
}

// Readings implements [query.Schema].
func (types Types) Readings(path query.Path, value any) ([]any, error) {
	if rank := object.RankOf(value); rank != object.RankString && rank != object.RankDoc && rank != object.RankArray {
		return []any{value}, nil
	}
	return types.read(path, func(t *Type, nodes []node) ([]any, error) {
		switch value := value.(type) {
		case string:
			return stringReadings(value, withElements(nodes))
		case object.Doc:
			nodes = withElements(nodes)
		}
		return []any{t.asOperand(value, nodes)}, nil
	})
}

// TextReadings implements [query.Schema].
func (types Types) TextReadings(path query.Path, text string) ([]any, error) {
	return types.read(path, func(_ *Type, nodes []node) ([]any, error) { return textReadings(text, withElements(nodes)) })
}

// read gathers each type's readings. It fails only if none has any.
func (types Types) read(path query.Path, readings func(*Type, []node) ([]any, error)) (all []any, err error) {
	if len(types) == 0 {
		return readings(&Type{}, nil)
	}
	for _, t := range types {
		var values []any
		values, err = readings(t, t.nodesAt(path))
		all = append(all, values...)
	}
	if len(all) > 0 {
		return all, nil
	}
	return nil, err
}

func stringReadings(text string, nodes []node) ([]any, error) {
	if !slices.ContainsFunc(nodes, func(n node) bool { return n.Format == formatInstant }) {
		return []any{text}, nil
	}
	var values []any
	if slices.ContainsFunc(nodes, func(n node) bool { return n.Format != formatInstant && takesText(n, text) }) {
		values = append(values, text) // an alternative in the schema may keep it as text
	}
	if instant, err := query.ReadInstant(text); err == nil {
		values = append(values, instant)
	} else if values == nil {
		return nil, err
	}
	return values, nil
}

func takesText(n node, text string) bool {
	return slices.Contains(n.Types, "string") || slices.Contains(n.Enum, any(text)) || slices.Contains(n.Constant, any(text))
}

func textReadings(text string, nodes []node) (values []any, err error) {
	var declared []string
	for _, n := range nodes {
		declared = append(declared, n.Types...)
	}
	declared = slices.DeleteFunc(declared, func(name string) bool { return name == "array" })
	allows := func(names ...string) bool {
		return len(declared) == 0 || slices.ContainsFunc(declared, func(name string) bool { return slices.Contains(names, name) })
	}
	if allows("string") || slices.ContainsFunc(nodes, func(n node) bool { return takesText(n, text) }) {
		values, err = stringReadings(text, nodes)
	}
	if number, ok := object.ParseNumber(text); ok && allows("number", "integer") {
		values = append(values, number)
	}
	if (text == "true" || text == "false") && allows("boolean") {
		values = append(values, text == "true")
	}
	if text == "null" && (allows("null") || values == nil) {
		values = append(values, nil)
	}
	if values != nil {
		return values, nil
	}
	return nil, cmp.Or(err, fmt.Errorf("%s is not of the field's type, %s", object.Quote(text), strings.Join(declared, " or ")))
}
