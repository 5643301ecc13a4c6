package tree

import (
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
	if len(sel.types) == 1 {
		sel.Type, sel.Indexes = sel.types[0].Name, sel.types[0].Indexes()
	}
	where, err := r.Filter(sel.types)
	if err != nil {
		return nil, err
	}
	sel.Filter = append(append(sel.Filter, where...), query.HasWords(r.Words, sel.types.Text())...)
	if scope == Places {
		return sel, s.locate(sel, r)
	}
	// Everything but the root, which is an Object, is below the root.
	if !sel.siblings && (!sel.container.object.IsRoot() || sel.Type == "" || sel.Type == schema.Object) {
		sel.Filter = append(sel.Filter, query.Below(sel.container.ID()))
	}
	return sel, nil
}

// narrow holds a selection to a depth below its container, and perhaps to one type.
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
	if only != "" && (len(sel.types) != 1 || sel.types[0].Name != only) {
		sel.types = schema.Types{s.catalog.Type(only)}
		sel.Filter = append(sel.Filter, query.KeyIs(object.KeyType, only))
	}
}

// widenShared makes a selection one of the shared container's type, in the whole tree.
func (s *Session) widenShared(sel *selection, only string) (err error) {
	of := sharedType(sel.container.object.Fields)
	if t := s.catalog.Type(of); t != nil {
		sel.types = schema.Types{t}
	}
	if sel.Filter = (query.And{query.KeyIs(object.KeyType, of)}); only != "" && only != of {
		sel.Filter = append(sel.Filter, query.KeyIs(object.KeyType, only))
	}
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
