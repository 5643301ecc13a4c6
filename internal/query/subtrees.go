package query

import (
	"slices"

	"objserver/internal/object"
)

// Subtrees holds for the objects with these ids, which lie apart, and for all below them.
type Subtrees struct{ Tops In }

// Expanded returns the same filter in terms of the others.
func (f Subtrees) Expanded() Filter {
	return Or{Test{Path{object.KeyID}, f.Tops}, Test{Path{object.KeyAncestors}, f.Tops}}
}

// Match implements [Filter].
func (f Subtrees) Match(subject any) bool { return f.Expanded().Match(subject) }

// planSubtrees returns the plan that reads the tops by id and the rest by ancestor,
// if the query is held to some subtrees.
func (q *Query) planSubtrees() (Plan, bool) {
	at := slices.IndexFunc(q.Filter, func(filter Filter) bool {
		_, ok := filter.(Subtrees)
		return ok
	})
	if at < 0 {
		return Plan{}, false
	}
	tops := q.Filter[at].(Subtrees).Tops
	tree := builtInIndexes[slices.IndexFunc(builtInIndexes, func(ix Index) bool { return ix.Name == IndexTree })]
	return Plan{Index: tree, Next: []Condition{tops}, Tops: tops, Exact: len(q.Filter) == 1}, true
}

// Keys returns the top-level keys that a filter tests.
func Keys(filter Filter) (keys []string) {
	var parts []Filter
	switch f := filter.(type) {
	case Test:
		return f.Path[:1]
	case Not:
		return Keys(f.Filter)
	case And:
		parts = f
	case Or:
		parts = f
	}
	for _, part := range parts {
		keys = append(keys, Keys(part)...)
	}
	return keys
}
