// Package query says which objects are wanted and in what order, and works that
// out in Go for any store that cannot.
//
// A [Request] is what a caller asked, parsed. A [Query] is what a store is
// asked. Filters and sorts mean what they mean in MongoDB, quirks included, and
// a differential test holds them to it. Both stores follow the same [Plan].
package query

import (
	"time"

	"objserver/internal/object"
)

// TimeLimit bounds one query.
const TimeLimit = 30 * time.Second

// Query selects and orders objects.
type Query struct {
	Filter And
	Geo    *Geo // if set, only objects that have such a place match

	// Indexes are those that hold every object of Types, which are all the types
	// that a match can have. Neither changes the answer.
	Types   []string
	Indexes []Index

	// Sort must leave no ties. Without one, the order is the store's choice.
	Sort Sort
	// After is a [Query.Position]: only what comes later is wanted.
	After       []any
	Skip, Limit int // a limit of 0 is none

	// NamesOnly lets the store return no more of an object than its name and
	// ancestors, which for a child of a known container can be just that container.
	NamesOnly bool

	// Bulk marks one pass over any number of matches, with no window. The store
	// holds few of them in memory at a time, and may be read from while it yields.
	Bulk bool
}

// Position returns the values by which the query orders an object.
func (q *Query) Position(o object.Source) ([]any, error) {
	position, err := q.Sort.key(o)
	if err != nil || !q.ByDistance() {
		return position, err
	}
	return append([]any{q.Geo.DistanceOf(o)}, position...), nil
}

// ByDistance reports whether the nearest come first, with Sort breaking ties.
func (q *Query) ByDistance() bool { return q.Geo != nil && q.Geo.ByDistance }

// Ordered returns bytes that sort as a position does in this query.
func (q *Query) Ordered(position []any) []byte {
	var ordered []byte
	if q.ByDistance() {
		ordered, position = object.AppendOrdered(ordered, position[0]), position[1:]
	}
	for i, key := range q.Sort {
		ordered = key.AppendOrdered(ordered, position[i])
	}
	return ordered
}

// Unordered returns the query for all of the same matches, in any order.
func (q *Query) Unordered() *Query {
	all := &Query{Filter: q.Filter, Types: q.Types, Indexes: q.Indexes}
	if q.Geo != nil {
		all.Geo = &Geo{Field: q.Geo.Field, Container: q.Geo.Container, Shapes: q.Geo.Shapes}
	}
	return all
}

// Facet is how often a value occurs.
type Facet struct {
	Value any
	Count int64
}

// NewFacet returns the facet of a value given by its ordered bytes. That way
// equal values, such as 1 and 1.0, are reported in one spelling.
func NewFacet(ordered []byte, count int64) Facet {
	values, _ := object.ReadOrdered(ordered)
	return Facet{values[0], count}
}

// MaxFacets is how many of a field's values are reported.
const MaxFacets = 100

func malformed(format string, args ...any) *object.Error {
	return object.Errorf(object.Malformed, "invalid_query", format, args...)
}
