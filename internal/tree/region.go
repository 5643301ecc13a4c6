package tree

import (
	"slices"

	"objserver/internal/access"
	"objserver/internal/object"
	"objserver/internal/query"
)

// region is where below a container a caller has some permission.
type region struct {
	container *Node
	inside    bool // on the container itself
	// layers holds the anchors at which that changes: those at which it changes
	// first, those below them at which it changes back, and so on.
	layers [][]*anchor
}

func (r region) everywhere() bool { return r.inside && len(r.layers) == 0 }

// gains reports whether the caller gains the permission at the anchors of a layer, rather than loses it.
func (r region) gains(layer int) bool { return (layer%2 == 0) != r.inside }

// losses returns the anchors at which the caller loses the permission.
func (r region) losses() (anchors []*anchor) {
	for i, layer := range r.layers {
		if !r.gains(i) {
			anchors = append(anchors, layer...)
		}
	}
	return anchors
}

// regionBelow works out a region from the anchors alone, whatever lies between them.
func (s *Session) regionBelow(container *Node, permission access.Permission) (region, error) {
	r := region{container: container, inside: s.granted(permission, container)}
	if r.inside && s.granted(access.Everything, container.root()) {
		return r, nil
	}
	principals := s.caller.Principals()
	anchors, err := s.anchorsBelow(container, access.KeyCut)
	if err != nil || r.inside && len(anchors) == 0 {
		return r, err
	}
	for _, principal := range principals {
		more, err := s.anchorsBelow(container, string(principal))
		if anchors = append(anchors, more...); err != nil {
			return r, err
		}
	}
	slices.SortStableFunc(anchors, func(a, b *anchor) int { return len(a.ancestors) - len(b.ancestors) })
	changes := make(map[object.ID]int, len(anchors)) // how often it has changed on the way down to each
	for _, a := range anchors {
		if _, seen := changes[a.id]; seen {
			continue
		}
		layer := 0
		for _, id := range a.ancestors[container.depth():] {
			layer = max(layer, changes[id])
		}
		granted := a.sharing.Decide(principals, s.caller.Roles, permission).Allowed
		if changes[a.id] = layer; r.gains(layer) && granted || !r.gains(layer) && !granted && a.sharing.Cut {
			if changes[a.id]++; layer == len(r.layers) {
				r.layers = append(r.layers, nil)
			}
			r.layers[layer] = append(r.layers[layer], a)
		}
	}
	return r, nil
}

func (s *Session) anchorsBelow(container *Node, key string) (below []*anchor, err error) {
	all, err := s.anchors(key)
	for _, a := range all {
		if len(a.ancestors) > container.depth() && a.ancestors[container.depth()] == container.ID() {
			below = append(below, a)
		}
	}
	return below, err
}

// filter returns the clause that holds for the container's descendants in the
// region. If only its children are in question, it can be simpler.
func (r region) filter(children bool) query.And {
	under := func(layer int) query.Filter { return r.under(layer, children) }
	switch {
	case r.everywhere():
		return nil
	case len(r.layers) <= 1 && !r.inside:
		return query.And{under(0)}
	}
	// Each layer lies within the one before, so the clause needs no nesting.
	var parts query.Or
	if r.inside {
		parts = query.Or{query.Not{Filter: under(0)}}
	}
	for i := range r.layers {
		if r.gains(i) {
			parts = append(parts, query.And{under(i), query.Not{Filter: under(i + 1)}})
		}
	}
	if r.inside {
		return query.And{parts}
	}
	return query.And{under(0), parts}
}

// under returns the clause for a layer's anchors and all below them.
func (r region) under(layer int, children bool) query.Filter {
	ids := r.tops(layer, children)
	if children || len(ids) == 0 {
		return query.KeyIs(object.KeyID, ids...)
	}
	return query.Subtrees{Tops: query.OneOf(ids...)}
}

// tops returns the ids of a layer's anchors, or of those that are the container's children.
func (r region) tops(layer int, children bool) (ids []any) {
	if layer < len(r.layers) {
		for _, a := range r.layers[layer] {
			if !children || len(a.ancestors) == r.container.depth()+1 {
				ids = append(ids, a.id)
			}
		}
	}
	return ids
}

// countRegion counts the children or the descendants in a region that holds its
// container. To test each against the cuts a store must load it, whereas all of
// them, and those below each layer, can be counted from an index.
func (s *Session) countRegion(r region, children bool) (int64, error) {
	count := func(filter query.Filter) (int64, error) { return s.tx.Count(&query.Query{Filter: query.And{filter}}) }
	if children {
		all, err := count(query.ChildOf(r.container.ID()))
		return all - int64(len(r.tops(0, true))), err
	}
	total, err := count(query.Below(r.container.ID()))
	for layer := 0; layer < len(r.layers) && err == nil; layer++ {
		tops := r.tops(layer, false)
		var below int64
		if below, err = count(query.KeyIs(object.KeyAncestors, tops...)); r.gains(layer) {
			total += below + int64(len(tops))
		} else {
			total -= below + int64(len(tops))
		}
	}
	return total, err
}
