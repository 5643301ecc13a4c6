package check

import (
	"context"
	"slices"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/store"
)

// node is what the check keeps of an object, which may be large.
type node struct {
	*object.Object // without its fields
	claims         []object.Claim
	content        content
}

func find(ctx context.Context, r store.Reader, q *query.Query) (nodes []node, err error) {
	err = r.Find(ctx, q, func(o *object.Object) error {
		nodes = append(nodes, node{&object.Object{ID: o.ID, Name: o.Name, Ancestors: o.Ancestors}, o.Claims(), contentOf(o)})
		return nil
	})
	return nodes, err
}

// load returns those of the objects that exist.
func load(ctx context.Context, r store.Reader, ids ...object.ID) (map[object.ID]node, error) {
	if len(ids) == 0 {
		return nil, nil
	}
	nodes, err := find(ctx, r, &query.Query{Filter: query.And{query.KeyIs(object.KeyID, object.List(ids)...)}})
	byID := make(map[object.ID]node, len(nodes))
	for _, n := range nodes {
		byID[n.ID] = n
	}
	return byID, err
}

// objects checks every object, in the order of their ids.
func (c *checker) objects(ctx context.Context) error {
	for q := (&query.Query{Sort: query.By(object.KeyID), Limit: step}); ; {
		var nodes []node
		err := c.store.View(ctx, func(r store.Reader) (err error) {
			if nodes, err = find(ctx, r, q); err == nil {
				err = c.places(ctx, r, nodes)
			}
			if err == nil {
				err = c.names(ctx, r, nodes)
			}
			return err
		})
		for i := 0; i < len(nodes) && err == nil; i++ {
			err = c.bytes(ctx, nodes[i].content)
		}
		if c.Objects += len(nodes); err != nil || len(nodes) < step {
			return err
		}
		last := query.In{nodes[len(nodes)-1].ID}
		q.Filter = query.And{query.Test{Path: query.Path{object.KeyID}, Condition: query.Range{Above: true, Bounds: last}}}
	}
}

// places checks that each object can be reached from the root. Lists of ancestors
// that each extend the parent's rule out a cycle too.
func (c *checker) places(ctx context.Context, r store.Reader, nodes []node) error {
	var ids []object.ID
	for _, n := range nodes {
		if !n.IsRoot() {
			ids = append(ids, n.Container())
		}
	}
	containers, err := load(ctx, r, ids...)
	for i := 0; i < len(nodes) && err == nil; i++ {
		n := nodes[i]
		if n.IsRoot() {
			if n.ID != object.RootID() {
				c.fault("%s has no parent", describe(n.Object))
			}
			continue
		}
		switch parent, exists := containers[n.Container()]; {
		case !exists:
			c.fault("%s is an orphan: %s is missing", describe(n.Object), n.Container())
		case n.IsAttached():
			err = c.owners(ctx, r, n, parent)
		case !slices.Equal(n.Ancestors, parent.Lineage()):
			c.fault("%s has the ancestors %v, and its parent's line is %v", describe(n.Object), n.Ancestors, parent.Lineage())
		}
	}
	return err
}

// owners follows an attached object's owners up to one in the tree, since it has no list of them.
func (c *checker) owners(ctx context.Context, r store.Reader, attached, owner node) error {
	seen := map[object.ID]bool{attached.ID: true}
	for owner.Object != nil && owner.IsAttached() {
		if seen[owner.ID] {
			c.fault("%s is attached to a cycle of owners", describe(attached.Object))
			break
		}
		seen[owner.ID] = true
		next, err := load(ctx, r, owner.Container())
		if err != nil {
			return err
		}
		owner = next[owner.Container()]
	}
	return nil
}
