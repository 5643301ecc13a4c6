package boltstore

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"slices"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/store"
)

// Verify implements [store.Store]. It checks the file's pages, and that each index
// holds exactly the entries of the stored objects, records and rows.
func (s *Store) Verify(ctx context.Context, indexes []query.Index) (faults []error, err error) {
	look := s.view
	if !s.db.IsReadOnly() { // bbolt's check reads the free pages, which a commit changes
		look = func(fn func(*reader) error) error { return s.update(func(w *writer) error { return fn(w.reader) }) }
	}
	err = look(func(r *reader) error {
		tx := r.tx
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
				faults = append(faults, ix.verify(r))
			}
		}
		faults = append(faults, verifyLogIndex(r))
		return ctx.Err()
	})
	return slices.DeleteFunc(faults, func(fault error) bool { return fault == nil }), err
}

func verifyLogIndex(r *reader) error {
	index, wanted := r.table(bucketLogIndex), 0
	cursor := index.cursor()
	holds := func(seq int64, entries []entry) error {
		slices.SortFunc(entries, compareEntries)
		for _, e := range slices.CompactFunc(entries, func(a, b entry) bool { return compareEntries(a, b) == 0 }) {
			if !bytes.Equal(cursor.from(e.key).key, e.key) {
				return fmt.Errorf("the log's index lacks an entry of the record %d", seq)
			}
			wanted++
		}
		return nil
	}
	err := cmp.Or(r.bucket(bucketLog).ForEach(func(_, stored []byte) error {
		record := store.DecodeRecord(stored)
		return holds(record.Seq, listed(nil, []store.Record{record}, nil))
	}), r.bucket(bucketChanges).ForEach(func(_, stored []byte) error {
		row, err := store.DecodeRow(stored, false)
		return cmp.Or(err, holds(row.Seq, listed(nil, nil, []store.Row{row})))
	}))
	if held := index.count(); err == nil && held != wanted {
		return fmt.Errorf("the log's index holds %d entries, and the log has %d", held, wanted)
	}
	return err
}

func (ix *index) verify(r *reader) error {
	index, known, wanted := r.table(indexBucket(ix.Name)), *ix, 0
	if index.bucket == nil {
		return fmt.Errorf("the index %s is missing", ix.Name)
	}
	err := r.objects().ForEach(func(key, document []byte) error {
		id := object.ID(key[1:])
		entries, err := ix.entries(nil, id, object.ElementsOf(document))
		for _, e := range slices.CompactFunc(entries, func(a, b entry) bool { return compareEntries(a, b) == 0 }) {
			if wanted++; !bytes.Equal(index.get(e.key), e.value) {
				return fmt.Errorf("the index %s lacks an entry of the object %s", ix.Name, id)
			}
		}
		return err
	})
	switch held := index.count(); {
	case err != nil:
		return err
	case held != wanted:
		return fmt.Errorf("the index %s holds %d entries, and the objects have %d", ix.Name, held, wanted)
	case ix.arrays != known.arrays || ix.clipped != known.clipped:
		return fmt.Errorf("the index %s does not know of an array or a long value in it", ix.Name)
	}
	return nil
}
