package tree

import (
	"bytes"
	"cmp"

	"objserver/internal/access"
	"objserver/internal/object"
	"objserver/internal/store"
)

// checkPermissions asks for the permissions that doing the same by hand would need.
func (u *undoing) checkPermissions() error {
	if u.sight.all {
		return nil
	}
	for _, st := range u.steps {
		if err := u.requireStep(st); err != nil {
			return err
		}
	}
	return nil
}

func (u *undoing) requireStep(st *step) error {
	switch st.Action {
	case store.Created:
		return u.requireRemoval(st.current)
	case store.Deleted:
		return u.requireRestore(u.placed[st.ID].holding(st.target.Object))
	case store.Moved:
		container := u.placed[st.ID].parent
		return cmp.Or(u.requireAdd(container), u.requireMove(st.current, container), u.requireChange(st.current, st.target.Object))
	default:
		return u.requireChange(st.current, st.target.Object)
	}
}

func (u *undoing) requireRemoval(node *Node) error {
	if !node.IsAttached() {
		return u.require(access.Delete, node, node.Path())
	}
	if owner := u.byID[node.parent.ID()]; owner != nil && owner.Action == store.Created {
		return nil // it goes with its owner
	}
	return u.require(access.Edit, node, node.Path())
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

// requireAdd does not name the container, which the caller may not be able to see.
func (u *undoing) requireAdd(container *Node) error {
	if !u.may(access.Add, container) {
		return u.forbidden("that needs the permission %s where an object was", access.Add)
	}
	return nil
}

// requireRestore refuses to bring back what the caller could not create and then share.
func (u *undoing) requireRestore(landed *Node) (err error) {
	unshared := landed.object.Clone()
	unshared.Sharing = nil
	fresh := landed.holding(unshared)
	if landed.IsAttached() {
		err = u.require(access.Edit, fresh, fresh.Path())
	} else {
		err = u.requireAdd(landed.parent)
	}
	if err == nil && len(landed.object.Sharing) > 0 {
		err = u.requireGrants(fresh, landed.object)
	}
	return cmp.Or(err, u.requireDefaults(fresh))
}

// requireDefaults refuses a node whose locked fields hold more than its type would fill in.
func (u *undoing) requireDefaults(node *Node) error {
	g := u.guarded(node)
	if len(g.locked) == 0 {
		return nil
	}
	fields := node.object.Fields.Doc()
	filled, _ := u.typeOf(node.object).Accept(fields.Without(g.locked...))
	for _, field := range g.locked {
		if _, has := fields.Get(field); has && !sameField(filled, fields, field) {
			return g.errLocked(field)
		}
	}
	return nil
}
