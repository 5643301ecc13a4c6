package schema

import (
	"maps"
	"slices"

	"objserver/internal/query"
)

// Description is what a type says of the value at a path, for reading it from text.
type Description struct {
	Types  []string // JSON Schema's, that it may have; none if any will do
	Format string
	Values []any    // those that it is limited to
	Keys   []string // that it declares
	Closed bool     // to other keys
}

// Is reports whether the value is declared to have one of JSON Schema's types.
func (d Description) Is(name string) bool { return slices.Contains(d.Types, name) }

// IsPoint reports whether it is a location.
func (d Description) IsPoint() bool { return isPointFormat(d.Format) }

// IsTime reports whether it is a day or an instant.
func (d Description) IsTime() bool { return d.Format == "date" || d.Format == formatInstant }

// Describe returns what the type says of the value at a path, which may lead
// into a point, a sub-item or an attached object.
func (t *Type) Describe(path query.Path) (d Description) {
	if len(path) > 0 && t.Attached[path[0]] != "" {
		for _, attached := range t.catalog.Extending(t.Attached[path[0]]) {
			d.add(attached, attached.nodesAt(path[1:]))
		}
		return d
	}
	if len(path) > 1 && t.Describe(path[:len(path)-1]).IsPoint() && slices.Contains(pointKeys, path[len(path)-1]) {
		return Description{Types: []string{"number"}}
	}
	d.add(t, t.nodesAt(path))
	return d
}

var pointKeys = []string{"lon", "lat"}

func (d *Description) add(t *Type, nodes []node) {
	if t.rules == nil {
		return
	}
	for _, sub := range (Types{t}).subItemTypes(nodes) {
		nodes = append(nodes, possible([]node{sub.rules.root})...)
	}
	for _, n := range nodes {
		d.Types, d.Values = append(d.Types, n.Types...), slices.Concat(d.Values, n.Enum, n.Constant)
		d.Keys, d.Closed = append(d.Keys, slices.Sorted(maps.Keys(n.Properties))...), d.Closed || n.AdditionalProperties == false
		if n.Format != "" {
			d.Format = n.Format
		}
	}
	for i, value := range d.Values {
		d.Values[i] = fromNative(value)
	}
	if d.IsPoint() {
		d.Keys = append(d.Keys, pointKeys...)
	}
}
