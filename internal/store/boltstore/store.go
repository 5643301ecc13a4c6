// Package boltstore is the embedded store: one bbolt file, for one process.
//
// Each index is a bucket of keys that sort as their values do, so that counts
// need no decoding and sorts no sorting. Two traps shape the code. bbolt splits
// no node before a commit, so a large write puts its keys in order, or it turns
// quadratic. And what bbolt hands out is valid only inside its transaction.
package boltstore

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"sync/atomic"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/store"
)

// The buckets, beside one for each index, and the keys of bucketMeta.
const (
	bucketMeta     = "meta"
	bucketObjects  = "objects"
	bucketSettings = "settings"
	bucketLog      = "log"
	bucketChanges  = "changes"
	bucketIndexes  = "indexes"
	bucketLogIndex = "log index"
	bucketJournal  = "journal"

	keyFormat = "format"
	keyHead   = "head"
)

// FileName is the database's name in the data folder.
const FileName = "objserver.db"

// Store implements [store.Store].
type Store struct {
	db     *bolt.DB
	blobs  *blobs
	states atomic.Pointer[[2]*state] // of the last commit, and of the one before or after it
	worked atomic.Int64              // counts turns
	quiet  *time.Timer
}

// Open opens the store in a folder, and makes both if need be.
func Open(dir string) (*Store, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, fmt.Errorf("cannot make the data folder: %w; choose another with --data", err)
	}
	// Opening for writing can itself write, so the format is looked at first.
	if exists(dir) {
		db, err := openFile(dir, true)
		if err == nil {
			err = db.Close()
		}
		if err != nil && !errors.Is(err, bolterrors.ErrDatabaseReadOnly) { // which says that it is not laid out yet
			return nil, err
		}
	}
	return open(dir, false)
}

// OpenReadOnly opens a store that is there already, and that no server has open.
func OpenReadOnly(dir string) (*Store, error) {
	if !exists(dir) {
		return nil, fmt.Errorf("there is no store in %s; name one with --data or --mongo-uri", dir)
	}
	return open(dir, true)
}

// exists reports whether a folder holds a database, or may but cannot be read.
func exists(dir string) bool {
	info, err := os.Stat(filepath.Join(dir, FileName))
	return err == nil && info.Size() > 0 || errors.Is(err, os.ErrPermission)
}

func openFile(dir string, readOnly bool) (*bolt.DB, error) {
	db, err := bolt.Open(filepath.Join(dir, FileName), 0o600, &bolt.Options{
		ReadOnly: readOnly, Timeout: time.Second, InitialMmapSize: mapSize(), FreelistType: bolt.FreelistMapType, NoStatistics: true,
		NoFreelistSync: true, // see Close
	})
	if errors.Is(err, bolterrors.ErrTimeout) {
		return nil, fmt.Errorf("the data folder %s is in use by another objserver; stop that one, or choose another folder with --data", dir)
	} else if err != nil {
		return nil, fmt.Errorf("cannot open %s: %w; restore it, or choose another folder with --data", filepath.Join(dir, FileName), err)
	}
	if err := prepare(db); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return db, nil
}

func open(dir string, readOnly bool) (*Store, error) {
	db, err := openFile(dir, readOnly)
	if err != nil {
		return nil, err
	}
	s := &Store{db: db, blobs: &blobs{dir: filepath.Join(dir, blobFolder)}}
	if err := db.View(s.readState); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	s.quiet = time.AfterFunc(quietTime, s.settleBacklog)
	return s, nil
}

func (s *Store) readState(tx *bolt.Tx) error {
	backlog, err := readJournal(tx, backlogBytes)
	if err != nil {
		return fmt.Errorf("in %s, %w; restore it", s.db.Path(), err)
	}
	first := &state{tx.ID(), readHead(tx), backlog}
	s.states.Store(&[2]*state{first, first})
	return nil
}

// mapSize reserves address space, since growing the map waits for every reader.
// Windows would make the file that large, and 32 bits have no room.
func mapSize() int {
	if runtime.GOOS == "windows" {
		return 0
	}
	return (strconv.IntSize / 64) << 34
}

// prepare checks the format of a store, or lays out a new one.
func prepare(db *bolt.DB) error {
	fresh := false
	err := db.View(func(tx *bolt.Tx) error {
		// As a copy that broke off leaves it. Reading a page past its end would crash the process.
		if info, err := os.Stat(db.Path()); err == nil && info.Size() < tx.Size() {
			return fmt.Errorf("%s is cut short: it has %d bytes of %d; restore it", db.Path(), info.Size(), tx.Size())
		}
		meta := tx.Bucket([]byte(bucketMeta))
		if fresh = meta == nil; fresh {
			return nil
		}
		return store.CheckFormat(object.At[int64](object.Elements(meta.Get([]byte(keyFormat))), "version"))
	})
	if err != nil || !fresh {
		return err
	}
	return db.Update(layOut)
}

func layOut(tx *bolt.Tx) error {
	for _, name := range []string{bucketMeta, bucketObjects, bucketSettings, bucketLog, bucketChanges, bucketIndexes, bucketLogIndex, bucketJournal} {
		if _, err := tx.CreateBucket([]byte(name)); err != nil {
			return err
		}
	}
	for _, spec := range query.BuiltInIndexes() {
		if spec.Name == query.IndexIDs {
			continue // that is bucketObjects itself
		}
		if err := createIndex(tx, &index{Index: spec, ready: true}); err != nil {
			return err
		}
	}
	return tx.Bucket([]byte(bucketMeta)).Put([]byte(keyFormat), object.Encode(object.D("version", int64(store.Format))))
}

// Shared implements [store.Store].
func (s *Store) Shared() bool { return false }

// Ping implements [store.Store].
func (s *Store) Ping(ctx context.Context) error {
	return s.View(ctx, func(store.Reader) error { return nil })
}

// Close implements [store.Store]. It settles the backlog and writes the list of free pages, which no
// commit spends time on. Both only make the next start quicker: after a crash, that reads the whole file.
func (s *Store) Close() error {
	s.quiet.Stop()
	s.settleBacklog()
	_ = s.update(func(w *writer) error {
		s.db.NoFreelistSync, w.whole = false, true
		return nil
	})
	return s.db.Close()
}
