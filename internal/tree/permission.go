package tree

import (
	"slices"

	"objserver/internal/access"
	"objserver/internal/object"
)

func (s *Session) may(permission access.Permission, node *Node) bool {
	return s.caller.Decide(node.chain(), permission).Allowed
}

// require refuses a caller who lacks a permission, in the way that tells them no
// more than they may see. Asked is the path that they gave.
func (s *Session) require(permission access.Permission, node *Node, asked object.Path) error {
	switch {
	case s.may(permission, node):
		return nil
	case s.caller.Anonymous() || !s.may(access.View, node):
		return s.missing(node, permission, "at "+asked.String())
	}
	return object.Errorf(object.Forbidden, "forbidden", "this needs the permission %s on %s", permission, node.Path())
}

// missing is the error for an object that is not there, or not for this caller.
// An anonymous one is told so only where the nearest object would have let them in.
func (s *Session) missing(nearest *Node, permission access.Permission, where string) error {
	if s.caller.Anonymous() && !s.may(permission, nearest) {
		return object.Errorf(object.Unauthenticated, "unauthenticated", "this needs credentials; with curl, add -u USER")
	}
	return object.Errorf(object.NotFound, "not_found", "there is no object %s", where)
}

// RequireManager refuses a caller who may not manage the root, and so the server.
func (s *Session) RequireManager() error {
	root, err := s.root()
	switch {
	case err != nil || s.may(access.Manage, root):
		return err
	case s.caller.Anonymous():
		return s.missing(root, access.Manage, "")
	}
	return object.Errorf(object.Forbidden, "forbidden", "this needs the permission %s on the root", access.Manage)
}

// Grant adds a grant to an object.
func (s *Session) Grant(path object.Path, grant access.Grant) error {
	node, err := s.resolve(path, access.Manage, nil)
	if err != nil {
		return err
	}
	sharing := access.SharingOf(node.object)
	sharing.Grants = append(slices.DeleteFunc(sharing.Grants, func(old access.Grant) bool { return old.Principal == grant.Principal }), grant)
	shared := node.object.Clone()
	shared.Sharing = sharing.Encode()
	_, err = s.tx.Update(shared)
	return err
}
