package tree

import (
	"cmp"
	"slices"

	"objserver/internal/access"
	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/store"
)

// plan works out each object's state afterwards, and refuses one that no longer fits.
func (u *undoing) plan() error {
	for _, st := range u.steps {
		if st.Before == nil {
			continue
		}
		node, err := u.placeAfter(st.ID, st)
		if err != nil {
			return err
		}
		if !node.object.IsRoot() {
			err = u.checkPlace(node.parent.object, node.object)
		}
		if err == nil {
			st.target, err = u.reseal(node.object)
		}
		if object.Is(err, object.Invalid) {
			return object.Errorf(object.Conflict, "type_not_met", "%s as it was no longer fits its type, or its container's: %v", u.nameOf(st), u.guarded(node).redact(err))
		} else if err != nil {
			return err
		}
	}
	return nil
}

// placeAfter returns an object where it will be afterwards. It is wanted for a step, which errors name.
func (u *undoing) placeAfter(id object.ID, wanting *step) (node *Node, err error) {
	if node, begun := u.placed[id]; node != nil {
		return node, nil
	} else if begun {
		return nil, object.Errorf(object.Conflict, "cycle", "%s cannot go back, since its old container is inside it now", u.nameOf(wanting))
	}
	u.placed[id] = nil
	var o *object.Object
	if st := u.byID[id]; st != nil {
		o = st.Before
	} else if o, err = u.tx.Object(id); err != nil {
		return nil, err
	}
	switch {
	case o == nil:
		return nil, object.Errorf(object.Conflict, "parent_gone", "the parent that %s had is gone; undo its deletion first", u.nameOf(wanting))
	case u.typeOf(o) == nil:
		return nil, object.Errorf(object.Conflict, "type_not_met", "the type %s, which %s had, is gone", o.Type, u.nameOf(wanting))
	case o.IsRoot():
		node = &Node{object: o, session: u.Session}
	default:
		container, err := u.placeAfter(o.Container(), wanting)
		if err != nil {
			return nil, err
		}
		if o = o.Clone(); !o.IsAttached() {
			o.Ancestors = container.object.Lineage()
		}
		node = container.child(o)
	}
	u.placed[id] = node
	return node, nil
}

// checkFree refuses to take back a name or a unique value that another object has now.
func (u *undoing) checkFree() error {
	var targets []sealed
	names := map[object.ID][]object.Name{}
	for _, st := range u.steps {
		if st.Before != nil && !st.Before.IsRoot() {
			targets = append(targets, st.target)
		}
		// What comes back into a container that does too has no rival there.
		if container := st.container(u); st.Before != nil && st.Action != store.Updated && (container == nil || container.current != nil) {
			names[st.Before.Parent()] = append(names[st.Before.Parent()], st.Before.Name)
		}
	}
	for parent, wanted := range names {
		holders, err := u.tx.Children(parent, wanted)
		if err != nil {
			return err
		}
		for _, holder := range holders {
			if holder != nil && u.byID[holder.ID] == nil {
				return object.Errorf(object.Conflict, "name_taken", "the name %s is taken now, by %s; move that away first", object.Quote(string(holder.Name)), u.pathOf(holder))
			}
		}
	}
	return u.checkClaimsFree(targets)
}

func (u *undoing) checkClaimsFree(targets []sealed) error {
	holders, err := u.loadClaims(targets...)
	if err != nil {
		return err
	}
	claimed := map[object.Claim]object.ID{} // an index may have become unique since
	for _, target := range targets {
		for _, claim := range target.claims {
			other, twice := claimed[claim.Digest]
			if twice && other != target.ID || holders[0] != nil && u.byID[holders[0].ID] == nil {
				return object.Errorf(object.Conflict, "value_taken", "another %s has %s now, which must be unique", target.Type, describeClaim(u.typeOf(target.Object), claim))
			}
			claimed[claim.Digest], holders = target.ID, holders[1:]
		}
	}
	return nil
}

// container returns the step of the container that a step's object goes back into, or nil.
func (st *step) container(u *undoing) *step {
	if st.Before == nil || st.Before.IsRoot() {
		return nil
	}
	return u.byID[st.Before.Container()]
}

// reparents reports whether the step moves its object to another container.
func (st *step) reparents() bool {
	return st.Action == store.Moved && st.Before.Parent() != st.current.object.Parent()
}

func (u *undoing) apply() (err error) {
	var carriers []*object.Object
	var removed []any
	for _, st := range u.steps {
		if st.reparents() {
			carries, err := u.checkCarried(st.current, 0)
			if err != nil {
				return err
			} else if carries {
				carriers = append(carriers, st.target.Object)
			}
		}
		if st.reparents() || st.Before != nil && len(st.Before.Sharing) > 0 || st.current != nil && len(st.current.object.Sharing) > 0 {
			u.sharingChanged()
		}
	}
	for _, st := range u.steps {
		switch {
		case st.Before == nil:
			u.tx.Delete(st.current.object)
			removed = append(removed, st.ID, st.ID.Slot())
		case st.current == nil:
			_, err = u.tx.Restore(st.target.Object, st.lastVersion)
		default:
			_, err = u.tx.Update(st.target.Object)
		}
		if err != nil {
			return err
		}
	}
	if err := cmp.Or(u.checkNoOrphans(removed), u.carry(carriers)); err != nil || u.byID[object.RootID()] == nil {
		return err
	}
	return u.checkManagerRemains()
}

// checkNoOrphans refuses to take away a container that later commits have put something into.
func (u *undoing) checkNoOrphans(removed []any) error {
	var changed []string
	for ids := range slices.Chunk(removed, idStep) {
		orphans, err := u.tx.Find(&query.Query{Filter: query.And{query.KeyIs(object.KeyParent, ids...)}, Limit: MaxListedChanges})
		if err != nil {
			return err
		}
		for _, orphan := range orphans {
			node := u.byID[orphan.Container()].current.child(orphan)
			if !u.may(access.View, node) {
				node = node.parent
			}
			changed = append(changed, node.Path().String())
		}
	}
	return errOvertaken(slices.Compact(slices.Sorted(slices.Values(changed))))
}

// carry takes the descendants of moved objects along. Those nearer the root go first,
// since what lies below one may have lain above it.
func (u *undoing) carry(moved []*object.Object) error {
	slices.SortFunc(moved, func(a, b *object.Object) int { return len(a.Ancestors) - len(b.Ancestors) })
	for _, o := range moved {
		if err := u.tx.Rebase(o); err != nil {
			return err
		}
	}
	for _, o := range moved {
		found, err := u.tx.Find(&query.Query{Filter: query.And{query.Below(o.ID), query.DeeperThan(object.MaxTreeDepth)}, Limit: 1})
		if len(found) > 0 || err != nil {
			return cmp.Or(err, errTooDeep())
		}
	}
	return nil
}
