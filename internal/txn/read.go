package txn

import (
	"cmp"
	"errors"
	"slices"

	"objserver/internal/object"
	"objserver/internal/query"
)

// claimStep is how many unique values go into one query.
const claimStep = 10_000

// shortcut returns the cache for a view, which changes nothing and so need not keep track of what it finds there.
func (tx *Tx) shortcut() *cachedReader {
	if cached, ok := tx.reader.(*cachedReader); ok && !tx.writing && !tx.inTurn() {
		return cached
	}
	return nil
}

// Object returns the object with an id, or nil.
func (tx *Tx) Object(id object.ID) (*object.Object, error) {
	if cached := tx.shortcut(); cached != nil {
		if o := cached.object(id); o != nil {
			return o, nil
		}
	}
	if e := tx.objects[id]; e != nil {
		tx.read(objectKey(id))
		return e.now, nil
	}
	found, err := tx.Objects([]object.ID{id})
	if err != nil {
		return nil, err
	}
	return found[0], nil
}

// Objects returns the object for each id, or nil, with one call to the store at most.
func (tx *Tx) Objects(ids []object.ID) ([]*object.Object, error) {
	var unknown []object.ID
	for _, id := range ids {
		if tx.read(objectKey(id)); tx.objects[id] == nil {
			unknown = append(unknown, id)
		}
	}
	if len(unknown) > 0 {
		err := tx.load(func(under *Tx) ([]*object.Object, error) { return under.Objects(unknown) },
			func() ([]*object.Object, error) { return tx.reader.Objects(tx.ctx, unknown) })
		if err != nil {
			return nil, err
		}
	}
	found := make([]*object.Object, len(ids))
	for i, id := range ids {
		found[i] = tx.objects[id].current()
	}
	return found, nil
}

// Child returns a container's child of that name, or nil.
func (tx *Tx) Child(parent object.ID, name object.Name) (*object.Object, error) {
	if cached := tx.shortcut(); cached != nil {
		if o := cached.child(parent, name); o != nil {
			return o, nil
		}
	}
	found, err := tx.Children(parent, []object.Name{name})
	if err != nil {
		return nil, err
	}
	return found[0], nil
}

// Children returns a container's child for each name, or nil.
func (tx *Tx) Children(parent object.ID, names []object.Name) ([]*object.Object, error) {
	keyOf := func(name object.Name) key { return nameKey(parent, name) }
	return holdersOf(tx, names, keyOf, func(unknown []object.Name) error {
		if tx.isNew(parent) {
			return nil
		}
		return tx.load(func(under *Tx) ([]*object.Object, error) { return under.Children(parent, unknown) },
			func() ([]*object.Object, error) { return tx.reader.Children(tx.ctx, parent, unknown) })
	})
}

// PresumeFree spares asking the store about a name that hardly anybody can have taken, such as a new id.
// If somebody has, the store refuses the commit, and the request runs again without presuming.
func (tx *Tx) PresumeFree(parent object.ID, name object.Name) {
	if _, known := tx.holders[nameKey(parent, name)]; tx.mayPresume && !known {
		tx.holders[nameKey(parent, name)], tx.presumed = nil, true
	}
}

// Claimants returns the object that holds each unique value, or nil.
func (tx *Tx) Claimants(claims []object.Claim) ([]*object.Object, error) {
	return holdersOf(tx, claims, claimKey, func(unknown []object.Claim) error {
		return tx.load(func(under *Tx) ([]*object.Object, error) { return under.Claimants(unknown) },
			func() ([]*object.Object, error) { return tx.storedClaimants(unknown) })
	})
}

func (tx *Tx) storedClaimants(claims []object.Claim) (found []*object.Object, err error) {
	for part := range slices.Chunk(claims, claimStep) {
		values := make([]any, len(part))
		for i, claim := range part {
			values[i] = string(claim)
		}
		q := &query.Query{Filter: query.And{query.KeyIs(object.KeyClaims, values...)}}
		if err = tx.reader.Find(tx.ctx, q, func(o *object.Object) error {
			found = append(found, o)
			return nil
		}); err != nil {
			break
		}
	}
	return found, err
}

// holdersOf returns who holds each of some names or values, loading those not known yet.
func holdersOf[T any](tx *Tx, wanted []T, keyOf func(T) key, load func(unknown []T) error) ([]*object.Object, error) {
	var unknown []T
	for _, item := range wanted {
		k := keyOf(item)
		tx.read(k)
		if _, known := tx.holders[k]; !known {
			unknown = append(unknown, item)
		}
	}
	if len(unknown) > 0 {
		if err := load(unknown); err != nil {
			return nil, err
		}
	}
	found := make([]*object.Object, len(wanted))
	for i, item := range wanted {
		holder, known := tx.holders[keyOf(item)]
		if !known { // that there is none is now known too
			tx.holders[keyOf(item)] = nil
		}
		if found[i] = holder.current(); found[i] != nil {
			tx.read(objectKey(found[i].ID))
		}
	}
	return found, nil
}

// load brings objects into the identity map, from the requests ahead or from the store.
func (tx *Tx) load(fromUnder func(*Tx) ([]*object.Object, error), fromStore func() ([]*object.Object, error)) (err error) {
	var found []*object.Object
	if tx.under != nil {
		found, err = fromUnder(tx.under)
	} else if found, err = fromStore(); err != nil {
		return tx.failed(err)
	}
	for _, o := range found {
		if o != nil && err == nil {
			err = tx.admit(o)
		}
	}
	return err
}

// admit puts a loaded object into the identity map, unless it is there.
func (tx *Tx) admit(o *object.Object) error {
	if tx.objects[o.ID] != nil {
		return nil
	}
	tx.track(o)
	return tx.weigh(o)
}

func (tx *Tx) track(o *object.Object) {
	e := &entry{first: o, stored: o, now: o}
	tx.objects[o.ID] = e
	for _, held := range heldKeys(o) {
		tx.holders[held] = e
	}
}

func (e *entry) current() *object.Object {
	if e == nil {
		return nil
	}
	return e.now
}

// isNew reports whether this request made the object, and so knows all its children.
func (tx *Tx) isNew(id object.ID) bool {
	e := tx.objects[id]
	return e != nil && e.first == nil
}

// HasChildren reports whether a container has any child.
func (tx *Tx) HasChildren(id object.ID) (bool, error) {
	tx.read(childrenKey(id))
	gained := tx.gained[id]
	if tx.under != nil {
		gained += tx.under.gained[id]
	}
	if gained > 0 || tx.isNew(id) && !tx.alone {
		return gained > 0, nil
	}
	// The store must have more children than were taken away.
	q := &query.Query{Filter: query.And{query.ChildOf(id)}, Sort: query.By(object.KeyName), Skip: -gained, Limit: 1, NamesOnly: true}
	errFound := errors.New("found")
	err := tx.reader.Find(tx.ctx, q, func(*object.Object) error { return errFound })
	if err == nil || errors.Is(err, errFound) {
		return err != nil, nil
	}
	return false, cmp.Or(tx.under, tx).failed(err)
}
