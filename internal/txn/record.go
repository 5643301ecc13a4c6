package txn

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"objserver/internal/object"
	"objserver/internal/store"
)

// maxTouched is how many digests a record lists. One with more overtakes every request.
const maxTouched = 32_000

// record returns the log's account of the request, or nil if it changed nothing.
func (tx *Tx) record() (*store.Record, error) {
	record := &store.Record{User: tx.user, Rebased: tx.rebased}
	touched := map[uint64]struct{}{}
	touch := func(keys ...key) {
		for _, k := range keys {
			touched[k.digest()] = struct{}{}
		}
	}
	before, after := newPlaces(tx, true), newPlaces(tx, false)
	for _, e := range tx.changed {
		if identical(e.first, e.now) {
			continue
		}
		touch(e.touchedKeys()...)
		if row, ok := e.row(before, after); ok {
			record.Rows = append(record.Rows, row)
		}
	}
	for key, setting := range tx.settings {
		if setting.changed {
			touch(settingKey(key), kindKey(key.Kind))
			record.Settings = append(record.Settings, key.String())
		}
	}
	if err := cmp.Or(before.err, after.err); err != nil || len(touched) == 0 {
		return nil, err
	}
	if len(touched) <= maxTouched {
		record.Touched = slices.Collect(maps.Keys(touched))
	}
	slices.Sort(record.Settings)
	// Containers come first, so that a list which is cut short shows what matters most.
	slices.SortStableFunc(record.Rows, func(a, b store.Row) int { return len(a.At.Ancestors) - len(b.At.Ancestors) })
	record.Count, record.Scope = int64(len(record.Rows)), scopeOf(record.Rows)
	return record, nil
}

func scopeOf(rows []store.Row) []object.ID {
	scope := map[object.ID]bool{}
	for _, row := range rows {
		scope[object.RootID()] = true
		for _, id := range row.Ancestors() {
			if scope[id] = true; row.Action == store.Deleted {
				scope[store.TrashOf(id)] = true
			}
		}
	}
	return slices.SortedFunc(maps.Keys(scope), object.ID.Compare)
}

// touchedKeys returns what a change alters for those who read it.
func (e *entry) touchedKeys() []key {
	keys := []key{objectKey(cmp.Or(e.now, e.first).ID)}
	was, is := heldKeys(e.first), heldKeys(e.now)
	if slices.Equal(was, is) {
		return keys
	}
	if e.first == nil || e.now == nil || e.first.Parent() != e.now.Parent() {
		for _, o := range []*object.Object{e.first, e.now} {
			if o != nil {
				keys = append(keys, childrenKey(o.Parent()))
			}
		}
	}
	return slices.Concat(keys, was, is)
}

func (e *entry) row(before, after *places) (store.Row, bool) {
	latest := cmp.Or(e.now, e.first)
	row := store.Row{ID: latest.ID, Version: latest.Version, Before: e.first}
	switch {
	case e.first == nil:
		row.Action, row.At = store.Created, after.of(e.now)
	case e.now == nil:
		row.Action, row.At = store.Deleted, before.of(e.first)
	case e.first.Version == e.now.Version:
		return row, false
	case e.first.SamePlace(e.now):
		row.Action, row.At = store.Updated, after.of(e.now)
	default:
		from := before.of(e.first)
		row.Action, row.At, row.From = store.Moved, after.of(e.now), &from
	}
	return row, true
}

// places works out where objects stood before the request, or stand after it.
type places struct {
	tx     *Tx
	before bool
	inside map[object.ID]store.Place // the place of each container's children, but for their names
	err    error
}

func newPlaces(tx *Tx, before bool) *places {
	return &places{tx: tx, before: before, inside: map[object.ID]store.Place{object.RootID(): {Ancestors: []object.ID{object.RootID()}}}}
}

func (p *places) of(o *object.Object) store.Place {
	if o.IsRoot() {
		return store.Place{Path: "/"}
	}
	if o.IsAttached() {
		return p.ofAttached(o)
	}
	place, known := p.inside[o.Parent()]
	if !known {
		parent := p.load(o.Parent())
		if parent == nil {
			return place
		}
		place = p.of(parent)
		place.Ancestors = append(slices.Clip(place.Ancestors), parent.ID)
		p.inside[parent.ID] = place
	}
	place.Path += object.Path{o.Name}.String()
	return place
}

func (p *places) ofAttached(o *object.Object) store.Place {
	owner := p.load(o.Container())
	if owner == nil {
		return store.Place{}
	}
	place := p.of(owner)
	if !owner.IsAttached() {
		place.Path += "/" + object.FieldsView
	}
	return store.Place{Path: place.Path + object.Path{o.Name}.String(), Ancestors: append(slices.Clip(place.Ancestors), owner.ID)}
}

func (p *places) load(id object.ID) *object.Object {
	o, err := p.tx.Object(id)
	if e := p.tx.objects[id]; e != nil && p.before {
		o = e.first
	}
	if o == nil {
		p.err = cmp.Or(p.err, err, fmt.Errorf("the container %s is missing", id))
	}
	return o
}
