package tree

import (
	"errors"
	"slices"

	"objserver/internal/access"
	"objserver/internal/object"
	"objserver/internal/schema"
)

// Precondition is what a caller requires of the object that a write is aimed at,
// which is nil if there is none. It is checked as part of the commit.
type Precondition func(current *Node) error

func (p Precondition) check(current *Node) error {
	if p == nil {
		return nil
	}
	return p(current)
}

// Get returns the object at a path.
func (s *Session) Get(path object.Path) (*Node, error) { return s.resolve(path, access.View, nil) }

// ByID returns the object that has an id.
func (s *Session) ByID(id object.ID) (*Node, error) {
	node, err := s.visibleByID(id)
	if node != nil || err != nil {
		return node, err
	}
	root, err := s.root()
	if err != nil {
		return nil, err
	}
	return nil, s.missing(root, access.View, "with the id "+id.String())
}

// visibleByID returns the object that has an id, or nil if the caller sees none.
func (s *Session) visibleByID(id object.ID) (*Node, error) {
	o, err := s.tx.Object(id)
	if o == nil {
		return nil, err
	}
	nodes, err := s.place(o)
	if err != nil || !s.may(access.View, nodes[0]) {
		return nil, err
	}
	return nodes[0], nil
}

// Parents returns those of a node's ancestors that the caller may see, the root first.
func (s *Session) Parents(node *Node) []*Node {
	var parents []*Node
	for parent := node.parent; parent != nil; parent = parent.parent {
		if s.may(access.View, parent) {
			parents = append(parents, parent)
		}
	}
	slices.Reverse(parents)
	return parents
}

func (s *Session) root() (*Node, error) {
	root, err := s.tx.Object(object.RootID())
	if root == nil && err == nil {
		err = errors.New("the store has no root")
	}
	return &Node{object: root, session: s}, err
}

// resolve returns the object at a path, if the caller has the permission on it
// and the precondition holds.
func (s *Session) resolve(path object.Path, permission access.Permission, precondition Precondition) (*Node, error) {
	node, rest, err := s.traverse(path)
	switch {
	case err != nil:
		return nil, err
	case len(rest) > 0:
		return nil, s.missing(node, permission, "at "+path.String())
	}
	if err := s.require(permission, node, path); err != nil {
		return nil, err
	}
	return node, precondition.check(node)
}

// traverse follows a path as far as it leads, and returns the rest of it.
func (s *Session) traverse(path object.Path) (node *Node, rest object.Path, err error) {
	if len(path) > 2*object.MaxTreeDepth { // a shared container can lead back up, but not for ever
		return nil, nil, errTooDeep()
	}
	node, err = s.root()
	for rest = path; len(rest) > 0 && err == nil; rest = rest[1:] {
		var next *Node
		if next, err = s.step(node, rest[0]); next == nil {
			break
		}
		node = next
	}
	return node, rest, err
}

func (s *Session) step(node *Node, name object.Name) (*Node, error) {
	if node.object.Type == schema.Shared {
		return s.stepShared(node, name)
	}
	child, err := s.tx.Child(node.ID(), name)
	if child == nil {
		return nil, err
	}
	return node.child(child), nil
}

func errTooDeep() error {
	return object.Exceeds("the tree would be deeper than the limit of %d levels", object.MaxTreeDepth)
}
