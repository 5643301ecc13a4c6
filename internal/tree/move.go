package tree

import (
	"cmp"

	"objserver/internal/access"
	"objserver/internal/object"
	"objserver/internal/query"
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
	if err != nil {
		return nil, err
	}
	carries := false
	if container.ID() != node.parent.ID() {
		if carries, err = s.checkCarried(node, len(o.Ancestors)); err != nil {
			return nil, err
		}
	}
	if o, err = s.update(moved); err == nil && carries {
		err = s.tx.Rebase(o)
	}
	return container.child(o), err
}

// endsOfMove returns the object and its new container, if the caller may move it there.
func (s *Session) endsOfMove(path object.Path, destination Destination, precondition Precondition) (node, container *Node, err error) {
	if node, err = s.resolve(path, access.Edit, precondition); err != nil {
		return nil, nil, err
	}
	if node.object.IsRoot() {
		return nil, nil, errRootIsFixed()
	}
	if container, err = s.landing(node, destination); err == nil && container.ID() != node.parent.ID() {
		err = s.require(access.Delete, node, path)
	}
	return node, container, err
}

// landing returns the container in which a move or a copy of a node lands.
func (s *Session) landing(node *Node, destination Destination) (container *Node, err error) {
	if container = node.parent; destination.To != nil {
		container, err = s.resolve(*destination.To, access.Add, nil)
	} else if container != nil {
		err = s.require(access.Add, container, container.Path())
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
	if _, err := s.subtrees(node.object); err != nil || depth <= node.depth() {
		return true, err
	}
	deepest := object.MaxTreeDepth - (depth - node.depth())
	found, err := s.tx.Find(&query.Query{Filter: query.And{query.Below(node.ID()), query.DeeperThan(deepest)}, Limit: 1})
	if len(found) > 0 {
		return true, errTooDeep()
	}
	return true, err
}
