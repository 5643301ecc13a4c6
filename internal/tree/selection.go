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
	siblings  bool         // all matches are the container's children
}

// selectIn returns the query for what a request matches under a container. Grants
// hold for whole subtrees, so a caller who may see the container may see every match.
func (s *Session) selectIn(container *Node, scope Scope, r *query.Request) (*selection, error) {
	only, depth := r.Type, r.Depth
	if only != "" && s.catalog.Type(only) == nil {
		return nil, object.Errorf(object.Malformed, "invalid_parameter", "type: there is no type %s", object.Quote(only))
	}
	if scope == Children {
		depth = 1
	}
	sel := &selection{container: container}
	if container.object.Type == schema.Shared {
		if err := s.widenShared(sel, only); err != nil {
			return nil, err
		}
	} else {
		s.narrow(sel, only, depth)
	}
	sel.Types, sel.Indexes = sel.types.Names(), sel.types.Indexes()
	where, err := r.Filter(sel.types)
	if err != nil {
		return nil, err
	}
	sel.Filter = append(append(sel.Filter, where...), query.HasWords(r.Words, sel.types.Text())...)
	if scope == Places {
		return sel, s.locate(sel, r)
	}
	// Everything is below the root, but for the root, which is an Object, and attached objects.
	outside := func(t *schema.Type) bool { return t.Name == schema.Object || s.catalog.MayBeAttached(t) }
	if !sel.siblings && (!sel.container.object.IsRoot() || slices.ContainsFunc(sel.types, outside)) {
		sel.Filter = append(sel.Filter, query.Below(sel.container.ID()))
	}
	return sel, nil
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
func (s *Session) widenShared(sel *selection, only string) (err error) {
	sel.types = s.catalog.Extending(sharedType(sel.container.object.Fields))
	sel.keepOnly(only)
	sel.Filter = query.And{ofTypes(sel.types)}
	sel.container, err = s.resolve(nil, access.View, nil)
	return err
}

// nodes returns the nodes of a selection's matches.
func (s *Session) nodes(sel *selection, found []*object.Object) ([]*Node, error) {
	if !sel.siblings {
		return s.place(found...)
	}
	nodes := make([]*Node, len(found))
	for i, o := range found {
		nodes[i] = sel.container.child(o)
	}
	return nodes, nil
}
