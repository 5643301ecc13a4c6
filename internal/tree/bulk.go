package tree

import (
	"cmp"
	"slices"

	"objserver/internal/access"
	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/schema"
)

// MergeAll applies a merge patch to every child that a request matches, and counts them.
func (s *Session) MergeAll(path object.Path, r *query.Request, patch object.Doc, precondition Precondition) (int, error) {
	container, matches, err := s.matchAll(path, access.Edit, r, precondition)
	if err != nil {
		return 0, err
	}
	changed := make([]sealed, len(matches))
	for i, match := range matches {
		node := container.child(match)
		if changed[i], err = s.revised(node, s.merged(node, patch)); err != nil {
			return 0, aboutObject(node.Path(), err)
		}
	}
	if _, err := s.loadClaims(changed...); err != nil {
		return 0, err
	}
	for _, o := range changed {
		if _, err := s.update(o); err != nil {
			return 0, aboutObject(container.Path().Child(o.Name), err)
		}
	}
	return len(matches), nil
}

// DeleteAll deletes every child that a request matches, and counts them.
func (s *Session) DeleteAll(path object.Path, r *query.Request, recursive bool, precondition Precondition) (int, error) {
	container, matches, err := s.matchAll(path, access.Delete, r, precondition)
	if err == nil && !recursive {
		err = s.checkEmpty(matches)
	} else if err == nil {
		err = s.requireBelow(access.Delete, container, matches...)
	}
	if err != nil {
		return 0, err
	}
	return len(matches), s.deleteSubtrees(matches)
}

func (s *Session) matchAll(path object.Path, permission access.Permission, r *query.Request, precondition Precondition) (*Node, []*object.Object, error) {
	container, err := s.resolve(path, access.View, precondition)
	if err == nil {
		err = s.requireSomewhere(permission, container)
	}
	switch {
	case err != nil:
		return nil, nil, err
	case !r.HasWhere():
		return nil, nil, object.Errorf(object.Malformed, "invalid_parameter", "where: a bulk change needs it; where={} takes every child")
	case container.object.Type == schema.Shared:
		return nil, nil, object.BadRequest("a shared container has no children of its own; change them where they live")
	}
	sel, err := s.selectIn(container, Children, r)
	if err == nil {
		err = s.tx.Alone()
	}
	if err != nil {
		return nil, nil, err
	}
	if count, err := s.tx.Count(&sel.Query); err != nil {
		return nil, nil, err
	} else if count > MaxSubtree {
		return nil, nil, errTooMany()
	}
	matches, err := s.tx.Find(&sel.Query)
	slices.SortFunc(matches, func(a, b *object.Object) int { return cmp.Compare(a.Name, b.Name) }) // so every store fails on the same one
	for i := 0; i < len(matches) && err == nil; i++ {
		err = s.require(permission, container.child(matches[i]), container.Path().Child(matches[i].Name))
	}
	return container, matches, err
}

// aboutObject says which of many objects an error is about.
func aboutObject(path object.Path, err error) error {
	if object.Is(err, object.Internal) {
		return err
	}
	e := *object.AsError(err)
	e.Detail = path.String() + ": " + e.Detail
	return &e
}
