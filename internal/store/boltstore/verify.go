package boltstore

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	bolt "go.etcd.io/bbolt"

	"objserver/internal/object"
)

// Verify checks the file's pages, and that each index holds exactly the entries
// of the stored objects.
func (s *Store) Verify() error {
	return s.db.View(func(tx *bolt.Tx) error {
		var faults []error
		for fault := range tx.Check() {
			faults = append(faults, fault)
		}
		for _, ix := range allIndexes(tx) {
			if ix.ready {
				faults = append(faults, ix.verify(tx))
			}
		}
		return errors.Join(faults...)
	})
}

func (ix *index) verify(tx *bolt.Tx) error {
	bucket, known, wanted := tx.Bucket(indexBucket(ix.Name)), *ix, 0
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
