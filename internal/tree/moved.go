package tree

import (
	"objserver/internal/object"
	"objserver/internal/store"
)

// MovedTo returns the object that a path, which leads nowhere now, led to before it or
// one of its ancestors was moved. It returns nil if there is none that the caller may see.
func (s *Session) MovedTo(path object.Path) (*Node, error) {
	node, rest, err := s.traverse(path)
	if err != nil || len(rest) == 0 {
		return nil, err
	}
	id := node.ID()
	for _, name := range rest {
		child, err := s.tx.Child(id, name)
		if err != nil {
			return nil, err
		} else if child != nil {
			id = child.ID
			continue
		}
		// The last to leave counts even if it was deleted, since something may have been moved out of it first.
		left, err := s.tx.Rows(store.RowQuery{Left: store.Departure(id, name), Limit: 1})
		if len(left) == 0 {
			return nil, err
		}
		id = left[0].ID
	}
	return s.visibleByID(id)
}
