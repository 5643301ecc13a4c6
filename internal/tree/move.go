package tree

import (
	"cmp"
	"maps"
	"slices"

	"objserver/internal/access"
	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/schema"
)

// Destination is where a move or a copy lands. What is left out stays as it is.
type Destination struct {
	To   *object.Path
	Name object.Name
}

// Move gives the object at a path another container or name. Its subtree goes along.
func (s *Session) Move(path object.Path, destination Destination, precondition Precondition) (*Node, error) {
	node, container, err := s.endsOfMove(path, destination, precondition)
	if err != nil {
		return nil, err
	}
	o := s.landed(node.object, container, destination.Name)
	if o.SamePlace(node.object) {
		return node, nil
	}
	moved, err := s.sealIn(container, o)
	if object.Is(err, object.Invalid) { // by a definition that its type is changing to
		err = s.guarded(node).redact(err)
	}
	if err != nil {
		return nil, err
	}
	carries := false
	if container.ID() != node.parent.ID() {
		if carries, err = s.checkCarried(node, len(o.Ancestors)); err != nil {
			return nil, err
		}
		if carries || len(o.Sharing) > 0 {
			s.sharingChanged()
		}
	}
	if o, err = s.update(moved); err == nil && carries {
		err = s.tx.Rebase(o)
	}
	return container.child(o), err
}

// endsOfMove returns the object and its new container, if the caller may move it there.
func (s *Session) endsOfMove(path object.Path, destination Destination, precondition Precondition) (node, container *Node, err error) {
	if node, err = s.resolve(path, access.View, nil); err != nil {
		return nil, nil, err
	}
	if node.object.IsRoot() {
		return nil, nil, cmp.Or(s.require(access.Edit, node, path), errRootIsFixed())
	}
	if container, err = s.landing(node, destination); err == nil {
		err = cmp.Or(s.requireMove(node, container), precondition.check(node))
	}
	return node, container, err
}

// requireMove refuses a caller who may not take a node out of its place and into a container.
func (s *Session) requireMove(node, container *Node) error {
	if container.ID() == node.parent.ID() {
		return s.require(access.Edit, node, node.Path())
	}
	if err := s.require(access.Delete, node, node.Path()); err != nil {
		return err
	}
	if err := s.requireBelow(access.Delete, node, node.object); err != nil {
		return err
	}
	return s.checkNoGain(node, container.child(node.object))
}

// checkNoGain refuses a move after which the caller could read more. What is below
// gains a permission only if the node does, and the caller can see the node already.
func (s *Session) checkNoGain(node, landed *Node) error {
	readers := s.catalog.Types().Readers("")
	for _, permission := range slices.Sorted(maps.Keys(readers)) {
		if s.granted(access.Permission(permission), node) || !s.granted(access.Permission(permission), landed) {
			continue
		}
		if gains, err := s.gainsOn(s.catalog.WithOwners(readers[permission]), access.Permission(permission), node, landed); err != nil {
			return err
		} else if gains {
			return s.forbidden("that move would give you the permission %s on what it takes along", permission)
		}
	}
	return nil
}

// gainsOn reports whether a permission that a move gives on a node is new on any object of some types in its subtree.
func (s *Session) gainsOn(types schema.Types, permission access.Permission, node, landed *Node) (bool, error) {
	if t := s.typeOf(node.object); t.IsLeaf() || slices.Contains(types, t) {
		return slices.Contains(types, t), nil
	}
	before, errBefore := s.regionBelow(node, permission)
	after, errAfter := s.regionBelow(landed, permission)
	if err := cmp.Or(errBefore, errAfter); err != nil {
		return false, err
	}
	filter := append(after.filter(false), query.Below(node.ID()), ofTypes(types), query.Not{Filter: before.filter(false)})
	found, err := s.tx.Find(&query.Query{Filter: filter, Limit: 1, NamesOnly: true})
	return len(found) > 0, err
}

// landing returns the container in which a move or a copy of a node lands.
func (s *Session) landing(node *Node, destination Destination) (container *Node, err error) {
	if container = node.parent; destination.To != nil {
		container, err = s.resolve(*destination.To, access.Add, nil)
	} else if container != nil && !s.may(access.Add, container) { // the node's path tells that it is there
		err = s.forbidden("this needs the permission %s on %s", access.Add, container.Path())
	}
	if err == nil && (container == nil || node.holds(container)) {
		err = object.Errorf(object.Conflict, "cycle", "%s cannot go into itself", node.Path())
	}
	return container, err
}

// landed returns an object as it is in a container: under a new name if one is
// given, else under its own, or under its id in a storage.
func (s *Session) landed(o *object.Object, container *Node, name object.Name) *object.Object {
	o = o.Clone()
	if s.typeOf(container.object).NamesByID {
		o.Name = o.ID.Name()
	}
	o.Ancestors, o.Name = container.object.Lineage(), cmp.Or(name, o.Name)
	return o
}

// sealIn seals an object that comes into a container, if there is a place for it.
func (s *Session) sealIn(container *Node, o *object.Object) (sealed, error) {
	if err := s.checkPlace(container.object, o); err != nil {
		return sealed{}, err
	}
	if err := s.checkFree(container, o.Name); err != nil {
		return sealed{}, err
	}
	return s.reseal(o)
}

// checkCarried reports whether a node has descendants to take along to a new
// depth, and refuses too many or too deep ones.
func (s *Session) checkCarried(node *Node, depth int) (bool, error) {
	if full, err := s.hasChildren(node); !full {
		return false, err
	}
	if _, err := s.subtrees(nil, node.object); err != nil || depth <= node.depth() {
		return true, err
	}
	deepest := object.MaxTreeDepth - (depth - node.depth())
	found, err := s.tx.Find(&query.Query{Filter: query.And{query.Below(node.ID()), query.DeeperThan(deepest)}, Limit: 1})
	if len(found) > 0 {
		return true, errTooDeep()
	}
	return true, err
}
