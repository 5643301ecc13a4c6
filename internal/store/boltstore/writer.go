package boltstore

import (
	"bytes"
	"context"
	"slices"

	bolt "go.etcd.io/bbolt"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/store"
)

// writer implements [store.Writer].
type writer struct {
	*reader
	whole bool // what it wrote may be committed
}

// entry is a key and its value. Among edits, a nil value deletes the key.
type entry struct{ key, value []byte }

func compareEntries(a, b entry) int { return bytes.Compare(a.key, b.key) }

// sortEdits orders edits by their keys. Where a key is both deleted and put, it is put last.
func sortEdits(edits []entry) {
	slices.SortFunc(edits, func(a, b entry) int {
		if order := compareEntries(a, b); order != 0 {
			return order
		}
		return len(a.value) - len(b.value)
	})
}

// edit makes the edits in the order of their keys.
func edit(bucket *bolt.Bucket, edits []entry) error {
	sortEdits(edits)
	return editSorted(bucket, edits)
}

func editSorted(bucket *bolt.Bucket, edits []entry) error {
	for _, e := range edits {
		var err error
		if e.value == nil {
			err = bucket.Delete(e.key)
		} else {
			err = bucket.Put(e.key, e.value)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// editIndex makes edits by way of the backlog.
func (w *writer) editIndex(bucket string, edits []entry) error {
	sortEdits(edits)
	return w.backlog.edit(w.tx, []batch{{bucket, edits}})
}

// revision is an object's stored form before and after a change. Nil is absence.
type revision struct {
	id            object.ID
	before, after object.Elements
	sameKeys      bool
	differing     object.Elements // if the keys are the same
}

func (w *writer) Apply(_ context.Context, changes []store.Change) error {
	revisions := make([]revision, len(changes))
	edits := make([]entry, len(changes))
	for i, change := range changes {
		r := &revisions[i]
		if change.Before != nil {
			r.id = change.Before.ID
			document, err := w.document(r.id)
			if err != nil {
				return err
			}
			r.before = object.ElementsOf(document)
		}
		if change.After != nil {
			edits[i].value = change.After.BSON()
			r.id, r.after = change.After.ID, object.ElementsOf(edits[i].value)
		}
		edits[i].key = objectKey(r.id)
		r.differing, r.sameKeys = r.after.Since(r.before)
	}
	if err := w.updateIndexes(allIndexes(w.tx), revisions); err != nil {
		return err
	}
	w.objects().FillPercent = 0.9 // ids rise, so new objects come last
	return edit(w.objects(), edits)
}

func (w *writer) Rebase(ctx context.Context, moved *object.Object) error {
	var changes []store.Change
	err := w.Find(ctx, &query.Query{Filter: query.And{query.Below(moved.ID)}}, func(o *object.Object) error {
		changes = append(changes, store.Change{Before: o, After: o.Rebased(moved)})
		return nil
	})
	if err != nil {
		return err
	}
	return w.Apply(ctx, changes)
}

func (w *writer) PutSetting(_ context.Context, key store.SettingKey, value object.Doc) error {
	change := entry{key: []byte(key.String())}
	if value != nil {
		change.value = object.Encode(value).BSON()
	}
	return edit(w.bucket(bucketSettings), []entry{change})
}
