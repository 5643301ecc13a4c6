package check

import (
	"context"
	"hash/maphash"
	"slices"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/store"
)

// held returns what no other object may have: its name in its container, and its unique values.
func (n node) held() (held []string) {
	if n.Object == nil || n.IsRoot() {
		return nil
	}
	for _, claim := range n.claims {
		held = append(held, string(claim))
	}
	return append(held, n.Parent().String()+"/"+string(n.Name))
}

// names checks that each name is valid, is its object's alone, and leads to it.
func (c *checker) names(ctx context.Context, r store.Reader, nodes []node) error {
	siblings := map[object.ID][]node{}
	for _, n := range nodes {
		if n.IsRoot() {
			continue
		}
		// An attached object is named by its field, which may be any key.
		if name, err := object.ParseName(string(n.Name)); !n.IsAttached() && (err != nil || name != n.Name) {
			c.fault("%s has a name that no path can hold", describe(n.Object))
		}
		for _, held := range n.held() {
			if err := c.hold(ctx, r, n, held); err != nil {
				return err
			}
		}
		siblings[n.Parent()] = append(siblings[n.Parent()], n)
	}
	for parent, children := range siblings {
		if err := c.lookUp(ctx, r, parent, children); err != nil {
			return err
		}
	}
	return nil
}

// hold notes who holds something. An earlier holder is read again, as it may have given it up since.
func (c *checker) hold(ctx context.Context, r store.Reader, n node, held string) error {
	hash := maphash.String(c.seed, held)
	earlier, taken := c.holders[hash]
	if c.holders[hash] = n.ID; !taken {
		return nil
	}
	rivals, err := load(ctx, r, earlier)
	if rival := rivals[earlier]; earlier != n.ID && slices.Contains(rival.held(), held) {
		c.fault("%s and %s both hold %q", describe(rival.Object), describe(n.Object), held)
	}
	return err
}

// lookUp finds children as a path does: by their parent's id and their names.
func (c *checker) lookUp(ctx context.Context, r store.Reader, parent object.ID, children []node) error {
	if !c.indexesHold {
		return nil
	}
	names, found := make([]any, len(children)), map[object.ID]bool{}
	for i, child := range children {
		names[i] = string(child.Name)
	}
	q := &query.Query{Filter: query.And{query.ChildOf(parent), query.KeyIs(object.KeyName, names...)}}
	err := r.Find(ctx, q, func(o *object.Object) error {
		found[o.ID] = true
		return nil
	})
	for _, child := range children {
		if err == nil && !found[child.ID] {
			c.fault("%s is not found by its name in %s", describe(child.Object), parent)
		}
	}
	return err
}
