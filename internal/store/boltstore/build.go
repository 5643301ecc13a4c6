package boltstore

import (
	"context"
	"errors"
	"math"
	"slices"

	bolt "go.etcd.io/bbolt"

	"objserver/internal/object"
	"objserver/internal/query"
)

// buildStep is how many objects an index takes in before turns may go on.
const buildStep = 10_000

// BuildIndexes implements [store.Store]. An index is kept up by every turn from
// the moment it exists, while the objects before it are added step by step.
func (s *Store) BuildIndexes(ctx context.Context, indexes []query.Index) error {
	for _, spec := range indexes {
		done := false
		err := s.db.View(func(tx *bolt.Tx) error {
			ix := findIndex(tx, spec.Name)
			done = ix != nil && ix.ready
			return nil
		})
		for next := []byte{}; !done && err == nil; done = next == nil {
			err = errors.Join(ctx.Err(), s.work(func(w *writer) (err error) {
				w.whole = true
				next, err = buildFrom(w, spec, next)
				return err
			}))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// buildFrom indexes the objects from a key on, and returns where to go on, or nil.
func buildFrom(w *writer, spec query.Index, from []byte) (next []byte, err error) {
	tx := w.tx
	ix := findIndex(tx, spec.Name)
	if ix == nil {
		ix, from = &index{Index: spec}, nil
		if err := createIndex(tx, ix); err != nil {
			return nil, err
		}
	}
	var revisions []revision
	cursor := tx.Bucket([]byte(bucketObjects)).Cursor()
	key, document := cursor.Seek(from)
	for ; key != nil && len(revisions) < buildStep; key, document = cursor.Next() {
		revisions = append(revisions, revision{id: object.ID(key[1:]), after: object.ElementsOf(document)})
	}
	if err := w.updateIndexes([]*index{ix}, revisions); err != nil {
		return nil, err
	}
	ix.ready = key == nil
	return slices.Clone(key), ix.save(tx)
}

// DropIndexesExcept implements [store.Store].
func (s *Store) DropIndexesExcept(_ context.Context, keep []query.Index) error {
	keep = append(query.BuiltInIndexes(), keep...)
	return s.work(func(w *writer) error {
		for _, ix := range allIndexes(w.tx) {
			if slices.ContainsFunc(keep, func(kept query.Index) bool { return kept.Name == ix.Name }) {
				continue
			}
			w.whole = true
			// The journal must not outlive a bucket that it names.
			err := errors.Join(w.backlog.settle(w.tx, math.MaxInt), w.tx.DeleteBucket([]byte(indexBucket(ix.Name))), w.bucket(bucketIndexes).Delete([]byte(ix.Name)))
			if err != nil {
				return err
			}
		}
		return nil
	})
}
