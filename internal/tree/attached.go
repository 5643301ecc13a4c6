package tree

import (
	"cmp"
	"maps"
	"slices"

	"objserver/internal/object"
	"objserver/internal/query"
)

// attachedTo returns what is attached to some objects, at any depth, each after its owner.
func (s *Session) attachedTo(owners ...*object.Object) (all []*object.Object, err error) {
	for len(owners) > 0 && err == nil {
		owners, err = s.directlyAttached(slices.DeleteFunc(slices.Clone(owners), func(o *object.Object) bool { return len(s.typeOf(o).Attached) == 0 }))
		all = append(all, owners...)
	}
	return all, err
}

func (s *Session) directlyAttached(owners []*object.Object) (attached []*object.Object, err error) {
	if len(owners) == 1 { // by name, which needs no turn of its own
		var names []object.Name
		for _, field := range slices.Sorted(maps.Keys(s.typeOf(owners[0]).Attached)) {
			names = append(names, object.Name(field))
		}
		attached, err = s.tx.Children(owners[0].ID.Slot(), names)
		return slices.DeleteFunc(attached, func(o *object.Object) bool { return o == nil }), err
	}
	for part := range slices.Chunk(owners, idStep) {
		slots := make([]any, len(part))
		for i, owner := range part {
			slots[i] = owner.ID.Slot()
		}
		found, err := s.tx.Find(&query.Query{Filter: query.And{query.KeyIs(object.KeyParent, slots...)}})
		if err != nil {
			return nil, err
		}
		attached = append(attached, found...)
	}
	return attached, nil
}

// attach creates the attached object of an owner's field.
func (s *Session) attach(owner *Node, field string, d draft) (*Node, error) {
	attached, err := s.sealNew(owner, &object.Object{
		ID: object.NewID(), Ancestors: []object.ID{owner.ID().Slot()}, Name: object.Name(field),
		Type: cmp.Or(d.typ, s.typeOf(owner.object).Attached[field]),
	}, d)
	if err != nil {
		return nil, err
	}
	created, err := s.create(attached)
	return owner.child(created), err
}
