package tree

import (
	"slices"

	"objserver/internal/access"
	"objserver/internal/object"
)

// Copy copies the object at a path with its subtree, but without their grants.
func (s *Session) Copy(path object.Path, destination Destination, precondition Precondition) (*Node, error) {
	node, err := s.resolve(path, access.View, precondition)
	if err != nil {
		return nil, err
	}
	container, err := s.landing(node, destination)
	if err != nil {
		return nil, err
	}
	top, err := s.sealIn(container, s.duplicate(node.object, container, destination.Name))
	if err != nil {
		return nil, err
	}
	below, err := s.copiesBelow(node, container.child(top.Object))
	if err != nil {
		return nil, err
	}
	if _, err := s.loadClaims(below...); err != nil {
		return nil, err
	}
	created, err := s.create(top)
	for i := 0; i < len(below) && err == nil; i++ {
		_, err = s.create(below[i])
	}
	return container.child(created), err
}

func (s *Session) duplicate(original *object.Object, container *Node, name object.Name) *object.Object {
	return s.landed(&object.Object{ID: object.NewID(), Name: original.Name, Type: original.Type, Fields: original.Fields, Blob: original.Blob}, container, name)
}

// copiesBelow returns copies of a node's descendants, and of all that is attached
// to any of them, for the node's copy.
func (s *Session) copiesBelow(original, top *Node) ([]sealed, error) {
	originals, err := s.contents(original)
	if err != nil {
		return nil, err
	}
	copyOf := map[object.ID]*Node{original.ID(): top}
	copies := make([]sealed, len(originals))
	for i, o := range originals {
		container := copyOf[o.Container()]
		duplicate := s.duplicate(o, container, "")
		if o.IsAttached() {
			duplicate.Ancestors, duplicate.Name = []object.ID{container.ID().Slot()}, o.Name
		}
		if err := s.checkPlace(container.object, duplicate); err != nil {
			return nil, err
		}
		if copies[i], err = s.reseal(duplicate); err != nil {
			return nil, err
		}
		copyOf[o.ID] = container.child(duplicate)
	}
	return copies, nil
}

// contents returns all that goes along with a node, each after its container or owner.
func (s *Session) contents(node *Node) (below []*object.Object, err error) {
	full, err := s.hasChildren(node)
	if full {
		below, err = s.descendants(node.object)
	}
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(below, func(a, b *object.Object) int { return len(a.Ancestors) - len(b.Ancestors) })
	attached, err := s.attachedTo(append(slices.Clip(below), node.object)...)
	return append(below, attached...), err
}
