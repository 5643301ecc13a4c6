package boltstore

import (
	bolt "go.etcd.io/bbolt"

	"objserver/internal/object"
	"objserver/internal/store"
)

// commit tells the two ways to fail apart. A full disk stops a commit before its
// last page, which leaves nothing. If only the last sync fails, readers see the
// commit, and a restart may not.
func (s *Store) commit(tx *bolt.Tx) error {
	id := tx.ID()
	err := tx.Commit()
	if err == nil {
		return nil
	}
	visible := true
	_ = s.db.View(func(after *bolt.Tx) error { // a store that cannot be read cannot tell
		visible = after.ID() >= id
		return nil
	})
	if visible {
		return store.UnknownOutcome(err)
	}
	return errDisk(err)
}

func errDisk(cause error) error {
	return object.Errorf(object.Unavailable, "unavailable", "the data folder cannot be written to, as when its disk is full; nothing was changed").Because(cause)
}
