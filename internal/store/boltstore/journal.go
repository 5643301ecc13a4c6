package boltstore

import (
	"encoding/binary"
	"errors"
	"slices"

	"github.com/tidwall/btree"
	bolt "go.etcd.io/bbolt"
)

// The journal makes the backlog durable. It has a bucket for the sweep's current lap, and one
// for the lap before, whose edits have all been settled when the current one ends. Making its
// edits again in their order does no harm, so it need not tell which are settled.
//
// A record is the name of a bucket, and then keys and values in turn. Each has one more than its
// length before it, as a varint, or just 0 if it is a deletion's value. A record with no keys says
// that the bucket has all the edits before it, and later ones that are not in the journal.

// recordBytes lets several records share a page. Large ones would be rewritten with their neighbours.
const recordBytes = 900

var errJournal = errors.New("the journal of index entries is damaged")

func appendPart(record, part []byte) []byte {
	if part == nil {
		return append(record, 0)
	}
	return append(binary.AppendUvarint(record, uint64(len(part))+1), part...)
}

func cutPart(record []byte) (part, rest []byte, ok bool) {
	length, n := binary.Uvarint(record)
	switch {
	case n <= 0 || length > uint64(len(record)-n)+1:
		return nil, nil, false
	case length == 0:
		return nil, record[n:], true
	}
	end := n + int(length) - 1
	return record[n:end:end], record[end:], true
}

func nextKey(bucket *bolt.Bucket) []byte {
	n, _ := bucket.NextSequence() // which fails only where the write that follows does
	return number(int64(n))
}

func currentLap(tx *bolt.Tx) (*bolt.Bucket, error) {
	journal := tx.Bucket([]byte(bucketJournal))
	return journal.CreateBucketIfNotExists(number(int64(journal.Sequence())))
}

func appendToJournal(tx *bolt.Tx, next batch) error {
	lap, err := currentLap(tx)
	for edits, first := next.edits, true; (first || len(edits) > 0) && err == nil; first = false {
		record := appendPart(make([]byte, 0, min(recordBytes+128, 128*len(edits))), []byte(next.bucket))
		for start := len(record); len(edits) > 0 && len(record)-start < recordBytes; edits = edits[1:] {
			record = appendPart(appendPart(record, edits[0].key), edits[0].value)
		}
		lap.FillPercent = 1
		err = lap.Put(nextKey(lap), record)
	}
	return err
}

// turnJournalOver drops the lap before the current one, and starts another.
func turnJournalOver(tx *bolt.Tx) error {
	journal := tx.Bucket([]byte(bucketJournal))
	if before := number(int64(journal.Sequence()) - 1); journal.Bucket(before) != nil {
		if err := journal.DeleteBucket(before); err != nil {
			return err
		}
	}
	_, err := journal.NextSequence()
	return err
}

func clearJournal(tx *bolt.Tx) error { return errors.Join(turnJournalOver(tx), turnJournalOver(tx)) }

// readJournal returns the backlog that a process has left.
func readJournal(tx *bolt.Tx, limit int) (*backlog, error) {
	b := (&backlog{limit: limit, byBucket: map[string]*btree.BTreeG[entry]{}}).fork()
	journal := tx.Bucket([]byte(bucketJournal))
	if journal == nil {
		return nil, errJournal
	}
	return b, journal.ForEachBucket(func(lap []byte) error {
		return journal.Bucket(lap).ForEach(func(_, record []byte) error {
			bucket, edits, ok := decodeEdits(slices.Clone(record))
			if !ok || tx.Bucket(bucket) == nil {
				return errJournal
			}
			b.bytes += max(entryBytes, batch{edits: edits}.size())
			if len(edits) == 0 {
				delete(b.byBucket, string(bucket))
			} else {
				hold(b.own(string(bucket)), edits)
			}
			return nil
		})
	})
}

func decodeEdits(record []byte) (bucket []byte, edits []entry, ok bool) {
	for bucket, record, ok = cutPart(record); ok && len(record) > 0; {
		var e entry
		e.key, record, _ = cutPart(record)
		e.value, record, ok = cutPart(record)
		edits, ok = append(edits, e), ok && len(e.key) > 0
	}
	return bucket, edits, ok
}
