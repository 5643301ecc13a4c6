package boltstore

import (
	"bytes"
	"cmp"
	"maps"
	"slices"

	"github.com/tidwall/btree"
	bolt "go.etcd.io/bbolt"

	"objserver/internal/parallel"
)

// An object's index entries lie all over the file, and bbolt rewrites each page that a commit
// touches. So a commit only appends its edits of the indexes to the journal, and they wait in
// memory, where readers see them. A sweep that goes round all the keys then settles them in
// their buckets, many to a page.

const (
	// backlogBytes is how much may wait. The more does, the fewer pages are written for each edit.
	backlogBytes = 32 << 20
	// entryBytes is about what an entry takes in memory beside its key and value.
	entryBytes = 80
	// editsPerPlace is how many edits must fall between two stored keys, on average, to be worth a page of their own.
	editsPerPlace = 64
	// editsPerObject is about how many an object makes.
	editsPerObject = 10
)

// backlog is the edits that wait, as of one transaction. Only a fork is ever changed.
type backlog struct {
	limit    int
	byBucket map[string]*btree.BTreeG[entry]
	// bytes counts a key again whenever it is edited again in a lap, so that the journal is bounded too.
	bytes int
	// The sweep goes on from here.
	bucket string
	key    []byte

	forked map[string]bool // the trees that are this fork's own
	added  int             // the bytes that it was given
}

func (b *backlog) fork() *backlog {
	fork := *b
	fork.byBucket, fork.forked, fork.added = maps.Clone(b.byBucket), map[string]bool{}, 0
	return &fork
}

func (b *backlog) table(tx *bolt.Tx, bucket string) table {
	return table{tx.Bucket([]byte(bucket)), b.byBucket[bucket]}
}

func (b *backlog) own(bucket string) *btree.BTreeG[entry] {
	if b.byBucket[bucket] == nil {
		less := func(a, b entry) bool { return bytes.Compare(a.key, b.key) < 0 }
		b.byBucket[bucket] = btree.NewBTreeGOptions(less, btree.Options{Degree: 8, NoLocks: true})
	} else if !b.forked[bucket] {
		b.byBucket[bucket] = b.byBucket[bucket].Copy()
	}
	b.forked[bucket] = true
	return b.byBucket[bucket]
}

func (e entry) size() int { return entryBytes + len(e.key) + len(e.value) }

// batch is edits of one bucket, in the order of [sortEdits].
type batch struct {
	bucket string
	edits  []entry
}

func (b batch) size() (bytes int) {
	for _, e := range b.edits {
		bytes += e.size()
	}
	return bytes
}

// edit makes edits to different buckets, sooner or later. It keeps their bytes.
func (b *backlog) edit(tx *bolt.Tx, batches []batch) (err error) {
	var held, direct []batch
	// Only one task can use the transaction, but the trees can take their edits meanwhile.
	tasks := []func(){func() { err = b.store(tx, held, direct) }}
	count := 0
	for _, next := range batches {
		b.added, count = b.added+next.size(), count+len(next.edits)
		switch {
		case len(next.edits) == 0:
		case b.added > b.limit/2 || b.fillsPages(tx, next):
			direct = append(direct, next)
		default:
			tree := b.own(next.bucket)
			held, b.bytes = append(held, next), b.bytes+next.size()
			tasks = append(tasks, func() { hold(tree, next.edits) })
		}
	}
	parallel.Each(len(tasks), count/editsPerObject, func(i int) { tasks[i]() })
	return err
}

func (b *backlog) store(tx *bolt.Tx, held, direct []batch) (err error) {
	for _, next := range held {
		err = cmp.Or(err, appendToJournal(tx, next))
	}
	for _, next := range direct {
		err = cmp.Or(err, b.bypass(tx, next))
	}
	return err
}

// fillsPages reports whether edits fall in so few places, as those of rising names do, that waiting would gain nothing.
func (b *backlog) fillsPages(tx *bolt.Tx, next batch) bool {
	if waiting := b.byBucket[next.bucket]; len(next.edits) < editsPerPlace || waiting != nil && waiting.Len() > len(next.edits) {
		return false
	}
	cursor, rest := tx.Bucket([]byte(next.bucket)).Cursor(), next.edits
	for places := len(rest) / editsPerPlace; places > 0 && len(rest) > 0; places-- {
		following, _ := cursor.Seek(rest[0].key)
		if following == nil {
			return true
		}
		before, _ := slices.BinarySearchFunc(rest, entry{key: following}, compareEntries)
		rest = rest[max(1, before):]
	}
	return len(rest) == 0
}

// bypass makes edits at once, after all that wait for their bucket.
func (b *backlog) bypass(tx *bolt.Tx, next batch) error {
	var errs [3]error
	if waiting := b.byBucket[next.bucket]; waiting != nil {
		delete(b.byBucket, next.bucket)
		errs[0] = editIndex(tx, next.bucket, waiting.Items())
	}
	if b.bytes > 0 { // no older edit in the journal may follow these
		b.bytes += entryBytes
		errs[1] = appendToJournal(tx, batch{bucket: next.bucket})
	}
	errs[2] = editIndex(tx, next.bucket, next.edits)
	return cmp.Or(errs[:]...)
}

func hold(tree *btree.BTreeG[entry], edits []entry) {
	var hint btree.PathHint
	for _, e := range edits {
		tree.SetHint(e, &hint)
	}
}

func editIndex(tx *bolt.Tx, name string, edits []entry) error {
	bucket := tx.Bucket([]byte(name))
	bucket.FillPercent = 0.7 // between keys that only rise, and keys that fall anywhere
	return editSorted(bucket, edits)
}

// trim settles what is over the limit, and enough more that the next commits need not.
func (b *backlog) trim(tx *bolt.Tx) error {
	if b.bytes <= b.limit {
		return nil
	}
	return b.settle(tx, b.bytes-b.limit+b.limit/128)
}

// settle lets the sweep go on for so many bytes, or until nothing waits.
func (b *backlog) settle(tx *bolt.Tx, bytes int) error {
	if b.bytes == 0 {
		return nil
	}
	for bytes > 0 && len(b.byBucket) > 0 {
		buckets := slices.Sorted(maps.Keys(b.byBucket))
		at, same := slices.BinarySearch(buckets, b.bucket)
		if at == len(buckets) {
			b.startLap()
			if err := turnJournalOver(tx); err != nil {
				return err
			}
			continue
		} else if !same {
			b.bucket, b.key = buckets[at], nil
		}
		bucket := b.bucket
		edits, taken := b.take(bytes)
		if err := editIndex(tx, bucket, edits); err != nil {
			return err
		}
		bytes -= taken
	}
	if len(b.byBucket) > 0 {
		return nil
	}
	b.startLap()
	return clearJournal(tx)
}

// take takes edits out at the sweep's place, and moves that on.
func (b *backlog) take(bytes int) (edits []entry, taken int) {
	tree, from := b.own(b.bucket), b.key
	b.key = nil
	edits = make([]entry, 0, min(tree.Len(), bytes/entryBytes+1))
	tree.Ascend(entry{key: from}, func(e entry) bool {
		if taken >= bytes {
			b.key = e.key
			return false
		}
		edits, taken = append(edits, e), taken+e.size()
		return true
	})
	if b.bytes -= taken; len(edits) == tree.Len() {
		delete(b.byBucket, b.bucket)
	} else {
		var hint btree.PathHint
		for _, e := range edits {
			tree.DeleteHint(e, &hint)
		}
	}
	if b.key == nil {
		b.bucket += "\x00" // the least name after it
	}
	return edits, taken
}

func (b *backlog) startLap() {
	b.bucket, b.key, b.bytes = "", nil, 0
	for _, tree := range b.byBucket {
		tree.Scan(func(e entry) bool {
			b.bytes += e.size()
			return true
		})
	}
}
