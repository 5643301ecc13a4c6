package boltstore

import (
	"bytes"
	"cmp"
	"slices"

	bolt "go.etcd.io/bbolt"

	"objserver/internal/object"
	"objserver/internal/parallel"
	"objserver/internal/query"
	"objserver/internal/store"
)

// maxValueBytes is how much of one value an index key holds, since bbolt's keys
// end at 32 KiB.
const maxValueBytes = 1024

// index is an index and what is known of its entries. An entry's key is the
// ordered bytes of its values, and its value is the object's id.
type index struct {
	query.Index
	ready   bool         // every object is in it
	arrays  query.KeySet // the keys that have ever held an array
	clipped bool         // a value was cut to maxValueBytes, so order and bounds are rough
}

func indexBucket(name string) string { return "index:" + name }

func createIndex(tx *bolt.Tx, ix *index) error {
	if _, err := tx.CreateBucket([]byte(indexBucket(ix.Name))); err != nil {
		return err
	}
	return ix.save(tx)
}

func (ix *index) save(tx *bolt.Tx) error {
	var keys []any
	for _, key := range ix.Keys {
		keys = append(keys, object.D("path", object.List(key.Path), "desc", key.Desc))
	}
	doc := object.D("ready", ix.ready, "arrays", int64(ix.arrays), "clipped", ix.clipped,
		"types", object.List(ix.Types), "sparse", ix.Sparse, "keys", keys)
	if ix.Geo != nil {
		doc = doc.With("geo", object.D("path", object.List(ix.Geo.Path), "flat", ix.Geo.Flat))
	}
	return tx.Bucket([]byte(bucketIndexes)).Put([]byte(ix.Name), object.Encode(doc))
}

func decodeIndex(name string, stored object.Elements) *index {
	doc := stored.Doc()
	ix := &index{
		Index: query.Index{Name: name, Types: object.ListAt[string](doc, "types"), Sparse: object.At[bool](doc, "sparse")},
		ready: object.At[bool](doc, "ready"), arrays: query.KeySet(object.At[int64](doc, "arrays")), clipped: object.At[bool](doc, "clipped"),
	}
	for _, key := range object.ListAt[object.Doc](doc, "keys") {
		ix.Keys = append(ix.Keys, query.SortKey{Path: object.ListAt[string](key, "path"), Desc: object.At[bool](key, "desc")})
	}
	if geo := object.At[object.Doc](doc, "geo"); geo != nil {
		ix.Geo = &query.GeoField{Path: object.ListAt[string](geo, "path"), Flat: object.At[bool](geo, "flat")}
	}
	return ix
}

// findIndex returns the index of that name, or nil.
func findIndex(tx *bolt.Tx, name string) *index {
	if stored := tx.Bucket([]byte(bucketIndexes)).Get([]byte(name)); stored != nil {
		return decodeIndex(name, stored)
	}
	return nil
}

func allIndexes(tx *bolt.Tx) []*index {
	var indexes []*index
	cursor := tx.Bucket([]byte(bucketIndexes)).Cursor()
	for name, stored := cursor.First(); name != nil; name, stored = cursor.Next() {
		indexes = append(indexes, decodeIndex(string(name), stored))
	}
	return indexes
}

// updateIndexes brings indexes in line with changed objects.
func (w *writer) updateIndexes(indexes []*index, revisions []revision) error {
	known, batches, errs := make([]index, len(indexes)), make([]batch, len(indexes)), make([]error, len(indexes))
	parallel.Each(len(indexes), len(revisions), func(i int) {
		known[i], batches[i].bucket = *indexes[i], indexBucket(indexes[i].Name)
		batches[i].edits, errs[i] = indexes[i].edits(revisions)
	})
	err := cmp.Or(errs...)
	for i := 0; i < len(indexes) && err == nil; i++ {
		if ix := indexes[i]; ix.arrays != known[i].arrays || ix.clipped != known[i].clipped {
			err = ix.save(w.tx)
		}
	}
	if err != nil {
		return err
	}
	return w.backlog.edit(w.tx, batches)
}

// edits returns, in order, the edits that some revisions make to the index.
func (ix *index) edits(revisions []revision) (edits []entry, err error) {
	var before, after []entry
	for _, r := range revisions {
		if ix.unmoved(r) {
			continue
		}
		// An old form that cannot be indexed has no entries to remove.
		before, _ = ix.entries(before, r.id, r.before)
		if after, err = ix.entries(after, r.id, r.after); err != nil {
			return nil, err
		}
		if edits == nil { // most objects make as many as the first
			edits = make([]entry, 0, min(len(before)+len(after), editsPerObject)*len(revisions))
		}
		edits = appendDifference(edits, before, after)
	}
	sortEdits(edits)
	return edits, nil
}

// unmoved reports whether a revision plainly leaves the index as it is.
func (ix *index) unmoved(r revision) bool {
	if r.sameKeys {
		differs := func(key query.SortKey) bool { return r.differing.Has(key.Path[0]) }
		moves := ix.Geo != nil && (r.differing.Has(ix.Geo.Derived()[0]) || r.differing.Has(object.KeyAncestors))
		return !moves && !r.differing.Has(object.KeyType) && !slices.ContainsFunc(ix.Keys, differs)
	}
	return ix.Sparse && !r.before.Has(ix.Keys[0].Path[0]) && !r.after.Has(ix.Keys[0].Path[0])
}

// appendDifference appends the edits that turn one sorted list of entries into another.
func appendDifference(edits, before, after []entry) []entry {
	for _, old := range before {
		if _, kept := slices.BinarySearchFunc(after, old, compareEntries); !kept {
			edits = append(edits, entry{key: old.key})
		}
	}
	for _, next := range after {
		if at, had := slices.BinarySearchFunc(before, next, compareEntries); !had || !bytes.Equal(before[at].value, next.value) {
			edits = append(edits, next)
		}
	}
	return edits
}

// entries returns an object's entries, sorted, in the room of a spare list. It notes any array or long value.
func (ix *index) entries(spare []entry, id object.ID, stored object.Elements) ([]entry, error) {
	entries := spare[:0]
	if stored == nil || ix.Types != nil && !slices.Contains(ix.Types, string(stored.Text(object.KeyType))) {
		return entries, nil
	}
	if ix.Geo != nil {
		entries = appendPlaces(entries, *ix.Geo, id, stored)
		slices.SortFunc(entries, compareEntries)
		return entries, nil
	}
	tuples, arrays, err := ix.Keys.Entries(stored)
	if err != nil {
		return nil, store.Unindexable()
	}
	ix.arrays |= arrays
	for _, values := range tuples {
		if ix.Sparse && values[0] == nil {
			continue
		}
		key, clipped := appendValues(make([]byte, 0, 64), ix.Keys, values)
		if ix.Sparse { // the others end in a name or an id, which sets their entries apart
			key = append(key, id[:]...)
		}
		ix.clipped = ix.clipped || clipped
		entries = append(entries, entry{key, id[:]})
	}
	slices.SortFunc(entries, compareEntries)
	return entries, nil
}

// appendValues appends the part of an index key that some values make.
func appendValues(dst []byte, keys query.Sort, values []any) (key []byte, clipped bool) {
	for i, value := range values {
		end := len(dst) + maxValueBytes
		if dst = keys[i].AppendOrdered(dst, value); len(dst) >= end {
			dst, clipped = dst[:end], true
		}
	}
	return dst, clipped
}
