package object

// An attached object is stored as the child of its owner's slot, under the name
// of its field. A slot is an id that no object has, and is the attached object's
// only ancestor. So no query of the tree finds it, and moving its owner leaves it
// as it is.

// FieldsView is the segment of a path behind which an object's fields lie.
const FieldsView = "@fields"

// Slot returns the parent of the objects attached to an owner. The slot of a slot is its owner.
func (id ID) Slot() ID {
	for i := range id {
		id[i] = ^id[i]
	}
	return id
}

// IsAttached reports whether o is attached to an owner, rather than in a container.
func (o *Object) IsAttached() bool { return !o.IsRoot() && o.Ancestors[0] != RootID() }

// Container returns the id of o's container or, if it is attached, of its owner.
func (o *Object) Container() ID {
	if o.IsAttached() {
		return o.Parent().Slot()
	}
	return o.Parent()
}
