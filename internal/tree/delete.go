package tree

import (
	"slices"

	"objserver/internal/access"
	"objserver/internal/object"
	"objserver/internal/query"
)

// Delete removes the object at a path: with its descendants if recursive, else only if it has none.
func (s *Session) Delete(path object.Path, recursive bool, precondition Precondition) error {
	node, err := s.resolve(path, access.Delete, precondition)
	if err != nil {
		return err
	}
	if node.object.IsRoot() {
		return errRootIsFixed()
	}
	full, err := s.hasChildren(node)
	if err == nil && full && recursive {
		err = s.requireBelow(access.Delete, node, node.object)
	}
	switch {
	case err != nil:
		return err
	case full && !recursive:
		return errNotEmpty(node.Path().String())
	case full:
		return s.deleteSubtrees([]*object.Object{node.object})
	}
	return s.deleteObjects(node.object)
}

// deleteObjects deletes objects, and what is attached to them.
func (s *Session) deleteObjects(objects ...*object.Object) error {
	attached, err := s.attachedTo(objects...)
	for _, o := range slices.Concat(objects, attached) {
		if s.tx.Delete(o); len(o.Sharing) > 0 {
			s.sharingChanged()
		}
	}
	return err
}

func (s *Session) deleteSubtrees(tops []*object.Object) error {
	below, err := s.descendants(nil, tops...)
	if err != nil {
		return err
	}
	return s.deleteObjects(slices.Concat(tops, below)...)
}

// checkEmpty refuses objects of which one has a child.
func (s *Session) checkEmpty(objects []*object.Object) error {
	for ids := range s.containerIDs(objects) {
		found, err := s.tx.Find(&query.Query{Filter: query.And{query.KeyIs(object.KeyParent, ids...)}, Limit: 1})
		if len(found) > 0 {
			at := slices.IndexFunc(objects, func(o *object.Object) bool { return o.ID == found[0].Parent() })
			return errNotEmpty(s.pathOf(objects[at]))
		} else if err != nil {
			return err
		}
	}
	return nil
}

func errNotEmpty(path string) error {
	return object.Errorf(object.Conflict, "not_empty", "%s has children; add recursive=true to delete them too", path)
}

func errRootIsFixed() error {
	return object.Errorf(object.Conflict, "root_is_fixed", "the root cannot be moved or deleted")
}
