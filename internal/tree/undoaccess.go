package tree

import (
	"bytes"
	"cmp"

	"objserver/internal/access"
	"objserver/internal/object"
	"objserver/internal/store"
)

// An undo needs the permissions that doing the same by hand would.

// checkOwnPermissions checks what each step needs on its object as it is now.
func (u *undoing) checkOwnPermissions() error {
	for _, st := range u.steps {
		var err error
		switch node := st.current; {
		case node == nil || u.sight.all || st.Action == store.Deleted:
		case st.Before == nil && node.IsAttached() && u.byID[node.parent.ID()] == nil:
			err = u.require(access.Edit, node, node.Path())
		case st.Before == nil && !node.IsAttached():
			err = u.require(access.Delete, node, node.Path())
		case st.Before != nil:
			err = u.requireChange(node, st.Before)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// requireChange refuses to give a node other fields, bytes or grants than the caller could.
func (u *undoing) requireChange(node *Node, to *object.Object) (err error) {
	if !bytes.Equal(node.object.Fields, to.Fields) || node.object.Blob != to.Blob {
		err = cmp.Or(u.require(access.Edit, node, node.Path()), u.requireFields(node, to))
	}
	if err == nil && !bytes.Equal(node.object.Sharing, to.Sharing) {
		err = u.requireGrants(node, to)
	}
	return err
}

func (u *undoing) requireFields(node *Node, to *object.Object) error {
	g := u.guarded(node)
	for _, field := range g.locked {
		if !sameField(node.object.Fields, to.Fields, field) {
			return g.errLocked(field)
		}
	}
	return nil
}

func (u *undoing) requireGrants(node *Node, to *object.Object) error {
	if !u.granted(access.Share, node) {
		return u.forbidden("that would change the grants on %s, which needs the permission %s", node.Path(), access.Share)
	}
	return u.checkGranting(node, access.SharingOf(to))
}

// checkPlacedPermissions checks what each step needs where its object lands.
func (u *undoing) checkPlacedPermissions() error {
	for _, st := range u.steps {
		var err error
		switch {
		case u.sight.all:
		case st.Action == store.Deleted:
			err = u.requireRestore(st)
		case st.Action == store.Moved:
			container := u.placed[st.ID].parent
			err = cmp.Or(u.requireAdd(container), u.requireMove(st.current, container))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// requireAdd does not name the container, which the caller may not be able to see.
func (u *undoing) requireAdd(container *Node) error {
	if !u.may(access.Add, container) {
		return u.forbidden("that needs the permission %s where an object was", access.Add)
	}
	return nil
}

func (u *undoing) requireRestore(st *step) (err error) {
	landed := u.placed[st.ID]
	blank := landed.object.Clone()
	blank.Fields, blank.Sharing = nil, nil
	fresh := landed.holding(blank)
	if landed.IsAttached() {
		err = u.require(access.Edit, fresh, fresh.Path())
	} else {
		err = u.requireAdd(landed.parent)
	}
	if err == nil && len(st.Before.Sharing) > 0 {
		err = u.requireGrants(fresh, st.Before)
	}
	return cmp.Or(err, u.requireFields(fresh, st.Before))
}
