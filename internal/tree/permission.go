package tree

import (
	"slices"

	"objserver/internal/access"
	"objserver/internal/object"
)

// granted reports whether the caller's roles give them a permission on a node.
func (s *Session) granted(permission access.Permission, node *Node) bool {
	return s.caller.Decide(node.chain(), permission).Allowed
}

// may reports whether the caller may do something to a node. All but adding to it
// needs sight of it too, since any answer tells of it. An attached object also
// needs what its owner's field does.
func (s *Session) may(permission access.Permission, node *Node) bool {
	if node.IsAttached() {
		return s.may(permission, node.parent) && s.guarded(node.parent).checkAttached(string(node.Name()), permission) == nil
	}
	return s.granted(permission, node) && (permission == access.View || permission == access.Add || s.granted(access.View, node))
}

// require refuses a caller who lacks a permission, in the way that tells them no
// more than they may see. Asked is the path that they gave.
func (s *Session) require(permission access.Permission, node *Node, asked object.Path) error {
	switch {
	case s.may(permission, node):
		return nil
	case !s.may(access.View, node):
		return s.missing(node, permission, "at "+asked.String())
	}
	return s.forbidden("this needs the permission %s on %s", permission, node.Path())
}

// missing is the error for an object that is not there, or not for this caller.
// An anonymous one is told so only where the nearest object would have let them in.
func (s *Session) missing(nearest *Node, permission access.Permission, where string) error {
	if s.caller.Anonymous() && (!s.may(permission, nearest) || !s.may(access.View, nearest)) {
		return errSignIn()
	}
	return object.Errorf(object.NotFound, "not_found", "there is no object %s", where)
}

// forbidden refuses a caller. One who is anonymous might be let in with credentials.
func (s *Session) forbidden(format string, args ...any) error {
	if s.caller.Anonymous() {
		return errSignIn()
	}
	return object.Errorf(object.Forbidden, "forbidden", format, args...)
}

func errSignIn() error {
	return object.Errorf(object.Unauthenticated, "unauthenticated", "this needs credentials; with curl, add -u USER")
}

// RequireManager refuses a caller who may not manage the root, and so the server.
func (s *Session) RequireManager() error {
	root, err := s.root()
	if err != nil || s.granted(access.Manage, root) {
		return err
	}
	return s.forbidden("this needs the permission %s on the root", access.Manage)
}

// requireBelow refuses a caller who lacks a permission on anything below some
// objects, on which they have it. Those are a container, or children of it.
func (s *Session) requireBelow(permission access.Permission, container *Node, tops ...*object.Object) error {
	isTop := map[object.ID]bool{}
	for _, top := range tops {
		isTop[top.ID] = true
	}
	for _, needed := range []access.Permission{permission, access.View} {
		below, err := s.regionBelow(container, needed)
		if err != nil {
			return err
		}
		for _, loss := range below.losses() {
			if slices.ContainsFunc(loss.ancestors, func(id object.ID) bool { return isTop[id] }) {
				return s.forbidden("that would take along an object on which you lack the permission %s", permission)
			}
		}
	}
	return nil
}

// requireSomewhere refuses a caller who has a permission neither on a container nor anywhere below it.
func (s *Session) requireSomewhere(permission access.Permission, container *Node) error {
	below, err := s.regionBelow(container, permission)
	if err != nil || len(below.layers) > 0 {
		return err
	}
	return s.require(permission, container, container.Path())
}
