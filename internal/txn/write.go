package txn

import (
	"bytes"
	"slices"

	"objserver/internal/object"
	"objserver/internal/store"
)

// Create adds a new object, and returns it with its version and times. The
// caller has made sure that its name and unique values are free.
func (tx *Tx) Create(o *object.Object) (*object.Object, error) {
	o = o.Clone()
	o.Version, o.Created, o.Modified = 1, tx.now, tx.now
	tx.objects[o.ID] = &entry{}
	tx.set(tx.objects[o.ID], o)
	return o, tx.weigh(o)
}

// Restore brings back a deleted object, one version above its last.
func (tx *Tx) Restore(o *object.Object, lastVersion int64) (*object.Object, error) {
	o = o.Clone()
	if o.Version, o.Modified = lastVersion+1, tx.now; tx.objects[o.ID] == nil {
		tx.objects[o.ID] = &entry{}
	}
	return tx.Update(o)
}

// Update replaces an object that this Tx has loaded, and returns it with its
// version. That is one above where the request found it, however often it is
// updated, unless it ends up as it was.
func (tx *Tx) Update(o *object.Object) (*object.Object, error) {
	e := tx.objects[o.ID]
	o = o.Clone()
	switch {
	case e.first == nil && e.now != nil:
		o.Version, o.Modified = e.now.Version, e.now.Modified
	case e.first == nil:
	case e.first.SameContent(o):
		o.Version, o.Modified = e.first.Version, e.first.Modified
	default:
		o.Version, o.Modified = e.first.Version+1, max(tx.now, e.first.Modified)
	}
	tx.set(e, o)
	return o, tx.weigh(o)
}

// Restate stores another form of the same object. Its version stands, and the
// log gets no row.
func (tx *Tx) Restate(o *object.Object) {
	tx.set(tx.objects[o.ID], o)
}

// Delete removes an object that this Tx has loaded. The caller removes its descendants.
func (tx *Tx) Delete(o *object.Object) { tx.set(tx.objects[o.ID], nil) }

// Rebase gives the descendants of an object that was just moved their new ancestors.
func (tx *Tx) Rebase(moved *object.Object) error {
	if err := tx.Alone(); err != nil {
		return err
	}
	if err := tx.flush(); err != nil {
		return err
	}
	for _, e := range tx.objects {
		if e.now != nil && slices.Contains(e.now.Ancestors, moved.ID) {
			e.now = e.now.Rebased(moved)
			e.stored = e.now
		}
	}
	tx.rebased = append(tx.rebased, moved.ID)
	return tx.failed(tx.writer.Rebase(tx.ctx, moved))
}

// set makes next the state of an entry, and keeps names, values and counts in step.
func (tx *Tx) set(e *entry, next *object.Object) {
	for _, held := range heldKeys(e.now) {
		if tx.holders[held] == e { // in a swap, the other object has it already
			tx.holders[held] = nil
		}
	}
	for _, held := range heldKeys(next) {
		tx.holders[held] = e
	}
	tx.account(e.now, -1)
	tx.account(next, +1)
	if e.now = next; !e.changed {
		e.changed, tx.changed = true, append(tx.changed, e)
	}
	if !e.unsaved {
		e.unsaved, tx.unsaved = true, append(tx.unsaved, e)
	}
}

func (tx *Tx) account(o *object.Object, children int) {
	if o == nil || o.IsRoot() {
		return
	}
	tx.gained[o.Parent()] += children
	if slices.Equal(o.Ancestors, tx.lastLineage) {
		return
	}
	tx.lastLineage = o.Ancestors
	// Its place depends on every ancestor, though a move changes only one of them.
	for _, ancestor := range o.Ancestors {
		tx.read(objectKey(ancestor))
	}
}

// absorb takes over the changes of a request that saw what tx holds now.
func (tx *Tx) absorb(request *Tx) {
	// All that was held is let go first, since objects may have swapped names.
	for _, e := range request.changed {
		if e.first != nil {
			if tx.objects[e.first.ID] == nil {
				tx.track(e.first)
			}
			tx.set(tx.objects[e.first.ID], nil)
		}
	}
	for _, e := range request.changed {
		if e.now != nil {
			if e.first == nil {
				tx.objects[e.now.ID] = &entry{}
			}
			tx.set(tx.objects[e.now.ID], e.now)
		}
	}
	for key, setting := range request.settings {
		if setting.changed {
			tx.settings[key] = setting
		}
	}
}

// flush hands the changes so far to the turn's writer.
func (tx *Tx) flush() error {
	var changes []store.Change
	for _, e := range tx.unsaved {
		if !identical(e.stored, e.now) {
			changes = append(changes, store.Change{Before: e.stored, After: e.now})
		}
		e.stored, e.unsaved = e.now, false
	}
	tx.unsaved = nil
	clear(tx.gained)
	if len(changes) == 0 {
		return nil
	}
	return tx.failed(tx.writer.Apply(tx.ctx, changes))
}

func identical(a, b *object.Object) bool {
	if a == nil || b == nil {
		return a == b
	}
	return a.Version == b.Version && a.SameContent(b) && bytes.Equal(a.Derived, b.Derived) && slices.Equal(a.Ancestors, b.Ancestors)
}
