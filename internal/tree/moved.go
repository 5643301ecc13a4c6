package tree

import (
	"objserver/internal/access"
	"objserver/internal/object"
	"objserver/internal/store"
)

// MovedTo returns the object that a path, which leads nowhere now, led to before it or
// one of its ancestors was moved. It returns nil unless the caller may see it where it
// is, and could where it was: a redirect tells of both places.
func (s *Session) MovedTo(path object.Path) (*Node, error) {
	former, rest, err := s.traverse(path)
	if err != nil || len(rest) == 0 {
		return nil, err
	}
	for _, name := range rest {
		holder, err := s.lastHolder(former.ID(), name)
		if holder == nil {
			return nil, err
		}
		former = former.child(holder)
	}
	if !s.granted(access.View, former) {
		return nil, nil
	}
	return s.visibleByID(former.ID())
}

// lastHolder returns the object that has a name in a container, or else the last that
// had it. That counts even if it was deleted, since something may have been moved out of it first.
func (s *Session) lastHolder(container object.ID, name object.Name) (*object.Object, error) {
	if child, err := s.tx.Child(container, name); child != nil || err != nil {
		return child, err
	}
	left, err := s.tx.Rows(store.RowQuery{Left: store.Departure(container, name), Limit: 1})
	if len(left) == 0 {
		return nil, err
	}
	known := lastKnown{}
	if err := known.loadIDs(s, []object.ID{left[0].ID}); err != nil {
		return nil, err
	}
	return known[left[0].ID], nil
}
