package tree

import (
	"slices"

	"objserver/internal/access"
	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/schema"
)

// Scope is which of the objects under a container a query is about.
type Scope int

// The scopes.
const (
	Children Scope = iota
	Descendants
	Places // the descendants that have a location
)

// selection is a caller's query, made into one for the store.
type selection struct {
	query.Query
	container *Node
	types     schema.Types // that its matches may have
	visible   region
	siblings  bool // all matches are the container's children
	whole     bool // it matches all the children, or all the descendants, that are visible
}

// selectIn returns the query for what a request matches under a container, and the
// caller may see. That is a clause of the query, so pages are full and totals true.
func (s *Session) selectIn(container *Node, scope Scope, r *query.Request) (_ *selection, err error) {
	if r.Type != "" && s.catalog.Type(r.Type) == nil {
		return nil, object.Errorf(object.Malformed, "invalid_parameter", "type: there is no type %s", object.Quote(r.Type))
	}
	sel := &selection{container: container}
	switch {
	case container.object.Type == schema.Shared:
		s.widenShared(sel, r.Type)
	case scope == Children:
		s.narrow(sel, r.Type, 1)
	default:
		s.narrow(sel, r.Type, r.Depth)
	}
	sel.whole = scope != Places && container.object.Type != schema.Shared && (sel.siblings || r.Depth == 0) && r.Type == "" && !r.HasWhere() && len(r.Words) == 0
	sel.Types, sel.Indexes = sel.types.Names(), sel.types.Indexes()
	if sel.visible, err = s.regionBelow(sel.container, access.View); err != nil {
		return nil, err
	}
	sel.Filter = append(sel.Filter, sel.visible.filter(sel.siblings)...)
	// Everything is below the root, but for the root, which is an Object, and attached objects.
	outside := func(t *schema.Type) bool { return t.Name == schema.Object || s.catalog.MayBeAttached(t) }
	if scope != Places && !sel.siblings && sel.visible.inside && (!sel.container.object.IsRoot() || slices.ContainsFunc(sel.types, outside)) {
		sel.Filter = append(sel.Filter, query.Below(sel.container.ID()))
	}
	return sel, s.addClauses(sel, scope, r)
}

// addClauses adds what the caller asked to a selection of all that they may see.
func (s *Session) addClauses(sel *selection, scope Scope, r *query.Request) error {
	where, err := r.Filter(sel.types)
	if err != nil {
		return err
	}
	used := query.Keys(where)
	for _, key := range r.Sort {
		used = append(used, key.Path[0])
	}
	for _, path := range r.Facets {
		used = append(used, path[0])
	}
	if scope == Places {
		if err := s.locate(sel, r); err != nil {
			return err
		}
		used = append(used, sel.Geo.Field.Path[0])
	}
	if err := s.checkQueryable(sel, used); err != nil {
		return err
	}
	words, err := s.wordsClause(sel, r.Words)
	sel.Filter = slices.Concat(sel.Filter, where, words)
	return err
}

// narrow holds a selection to a depth below its container, and perhaps to one type or interface.
func (s *Session) narrow(sel *selection, only string, depth int) {
	container := sel.container
	if sel.siblings = depth == 1; sel.siblings {
		sel.types = s.catalog.Children(s.typeOf(container.object))
		sel.Filter = query.And{query.ChildOf(container.ID())}
	} else {
		sel.types = s.catalog.Descendants(s.typeOf(container.object))
	}
	if depth > 1 && depth < object.MaxTreeDepth {
		sel.Filter = query.And{query.Not{Filter: query.DeeperThan(container.depth() + depth)}}
	}
	if sel.keepOnly(only) {
		sel.Filter = append(sel.Filter, ofTypes(sel.types))
	}
}

// keepOnly drops the types that do not extend the named one, if any is named, and reports whether there were some.
func (sel *selection) keepOnly(name string) bool {
	before := len(sel.types)
	sel.types = slices.DeleteFunc(sel.types, func(t *schema.Type) bool { return name != "" && !t.IsA(name) })
	return len(sel.types) < before
}

func ofTypes(types schema.Types) query.Test {
	return query.KeyIs(object.KeyType, object.List(types.Names())...)
}

// widenShared makes a selection one of the shared container's type, in the whole tree.
func (s *Session) widenShared(sel *selection, only string) {
	sel.types = s.catalog.Extending(sharedType(sel.container.object.Fields))
	sel.keepOnly(only)
	sel.Filter = query.And{ofTypes(sel.types)}
	sel.container = sel.container.root()
}

// nodes returns the nodes of a selection's matches.
func (s *Session) nodes(sel *selection, found []*object.Object) ([]*Node, error) {
	if !sel.siblings {
		return s.place(found...)
	}
	nodes := make([]*Node, len(found))
	for i, o := range found {
		if sel.NamesOnly { // the store may have given just the parent
			o.Ancestors = sel.container.object.Lineage()
		}
		nodes[i] = sel.container.child(o)
	}
	return nodes, nil
}
