package tree

import (
	"slices"

	"objserver/internal/access"
	"objserver/internal/object"
)

// Copy copies what the caller may read of the object at a path and its subtree, without their grants.
func (s *Session) Copy(path object.Path, destination Destination, precondition Precondition) (*Node, error) {
	node, err := s.resolve(path, access.View, precondition)
	if err != nil {
		return nil, err
	}
	container, err := s.landing(node, destination)
	if err != nil {
		return nil, err
	}
	top, err := s.sealIn(container, s.duplicate(node, container, destination.Name))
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

// duplicate returns a new object with what the caller may read of another.
func (s *Session) duplicate(original *Node, container *Node, name object.Name) *object.Object {
	o := original.object
	return s.landed(&object.Object{ID: object.NewID(), Name: o.Name, Type: o.Type, Fields: object.Encode(s.copiedFields(original)), Blob: o.Blob}, container, name)
}

// copiedFields returns the fields that the caller may read, and the defaults of the others, as in any new object.
func (s *Session) copiedFields(original *Node) object.Doc {
	fields, hidden := original.Fields(), s.guarded(original).hidden
	if len(hidden) == 0 {
		return fields
	}
	filled, _ := s.typeOf(original.object).Accept(fields) // sealing the copy reports the faults
	for _, field := range filled {
		if slices.Contains(hidden, field.Key) {
			fields = append(fields, field)
		}
	}
	return fields
}

// copiesBelow returns copies of a node's descendants, and of all that is attached
// to any of them, for the node's copy.
func (s *Session) copiesBelow(original, top *Node) ([]sealed, error) {
	originals, err := s.contents(original)
	if err != nil {
		return nil, err
	}
	copyOf := map[object.ID]*Node{original.ID(): top}
	nodeOf := map[object.ID]*Node{original.ID(): original}
	var copies []sealed
	for _, o := range originals {
		container := copyOf[o.Container()]
		if container == nil { // what the caller can see inside what they cannot has no place in the copy
			continue
		}
		if nodeOf[o.ID] = nodeOf[o.Container()].child(o); o.IsAttached() && !s.may(access.View, nodeOf[o.ID]) {
			continue
		}
		duplicate := s.duplicate(nodeOf[o.ID], container, "")
		if o.IsAttached() {
			duplicate.Ancestors, duplicate.Name = []object.ID{container.ID().Slot()}, o.Name
		}
		if err := s.checkPlace(container.object, duplicate); err != nil {
			return nil, err
		}
		copied, err := s.reseal(duplicate)
		if err != nil {
			return nil, err
		}
		copies, copyOf[o.ID] = append(copies, copied), container.child(duplicate)
	}
	return copies, nil
}

// contents returns all that the caller sees go along with a node, each after its container or owner.
func (s *Session) contents(node *Node) (below []*object.Object, err error) {
	full, err := s.hasChildren(node)
	if full {
		var visible region
		if visible, err = s.regionBelow(node, access.View); err == nil {
			below, err = s.descendants(visible.filter(false), node.object)
		}
	}
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(below, func(a, b *object.Object) int { return len(a.Ancestors) - len(b.Ancestors) })
	attached, err := s.attachedTo(append(slices.Clip(below), node.object)...)
	return append(below, attached...), err
}
