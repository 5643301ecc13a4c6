package boltstore

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"slices"

	bolt "go.etcd.io/bbolt"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/store"
)

// Verify implements [store.Store]. It checks the file's pages, and that each index
// holds exactly the entries of the stored objects, records and rows.
func (s *Store) Verify(ctx context.Context, indexes []query.Index) (faults []error, err error) {
	err = s.db.View(func(tx *bolt.Tx) error {
		for fault := range tx.Check() {
			faults = append(faults, fmt.Errorf("in %s, %w", FileName, fault))
		}
		if len(faults) > 0 { // what such pages hold cannot be trusted
			return nil
		}
		for _, spec := range indexes {
			if ix := findIndex(tx, spec.Name); spec.Name != query.IndexIDs && (ix == nil || !ix.ready) {
				faults = append(faults, fmt.Errorf("the index %s is missing", spec.Name))
			}
		}
		for _, ix := range allIndexes(tx) {
			if ix.ready && ctx.Err() == nil {
				faults = append(faults, ix.verify(tx))
			}
		}
		faults = append(faults, verifyLogIndex(tx))
		return ctx.Err()
	})
	return slices.DeleteFunc(faults, func(fault error) bool { return fault == nil }), err
}

func verifyLogIndex(tx *bolt.Tx) error {
	bucket, wanted := tx.Bucket([]byte(bucketLogIndex)), 0
	cursor := bucket.Cursor()
	holds := func(seq int64, entries []entry) error {
		slices.SortFunc(entries, compareEntries)
		for _, e := range slices.CompactFunc(entries, func(a, b entry) bool { return compareEntries(a, b) == 0 }) {
			if key, _ := cursor.Seek(e.key); !bytes.Equal(key, e.key) {
				return fmt.Errorf("the log's index lacks an entry of the record %d", seq)
			}
			wanted++
		}
		return nil
	}
	err := cmp.Or(tx.Bucket([]byte(bucketLog)).ForEach(func(_, stored []byte) error {
		record := store.DecodeRecord(stored)
		return holds(record.Seq, listed(nil, []store.Record{record}, nil))
	}), tx.Bucket([]byte(bucketChanges)).ForEach(func(_, stored []byte) error {
		row, err := store.DecodeRow(stored, false)
		return cmp.Or(err, holds(row.Seq, listed(nil, nil, []store.Row{row})))
	}))
	if held := bucket.Stats().KeyN; err == nil && held != wanted {
		return fmt.Errorf("the log's index holds %d entries, and the log has %d", held, wanted)
	}
	return err
}

func (ix *index) verify(tx *bolt.Tx) error {
	bucket, known, wanted := tx.Bucket(indexBucket(ix.Name)), *ix, 0
	if bucket == nil {
		return fmt.Errorf("the index %s is missing", ix.Name)
	}
	err := tx.Bucket([]byte(bucketObjects)).ForEach(func(key, document []byte) error {
		id := object.ID(key[1:])
		entries, err := ix.entries(id, object.ElementsOf(document))
		for _, e := range slices.CompactFunc(entries, func(a, b entry) bool { return compareEntries(a, b) == 0 }) {
			if wanted++; !bytes.Equal(bucket.Get(e.key), e.value) {
				return fmt.Errorf("the index %s lacks an entry of the object %s", ix.Name, id)
			}
		}
		return err
	})
	switch held := bucket.Stats().KeyN; {
	case err != nil:
		return err
	case held != wanted:
		return fmt.Errorf("the index %s holds %d entries, and the objects have %d", ix.Name, held, wanted)
	case ix.arrays != known.arrays || ix.clipped != known.clipped:
		return fmt.Errorf("the index %s does not know of an array or a long value in it", ix.Name)
	}
	return nil
}
