package storetest_test

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	bolt "go.etcd.io/bbolt"
	"go.mongodb.org/mongo-driver/v2/bson"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/store"
	"objserver/internal/store/boltstore"
	"objserver/internal/store/mongostore"
)

func (f fixture) setFormat(version int64) {
	if f.backend.Shared {
		_, err := database(f.t, f.backend.Location).Collection("meta").UpdateByID(f.t.Context(), "format", bson.M{"$set": bson.M{"version": version}})
		must(f.t, err)
		return
	}
	inBoltFile(f.t, f.backend.Location, func(tx *bolt.Tx) error {
		return tx.Bucket([]byte("meta")).Put([]byte("format"), object.Encode(object.D("version", version)))
	})
}

// state returns a text that differs after any write to the closed store.
func (f fixture) state() string {
	if !f.backend.Shared {
		file, err := os.ReadFile(filepath.Join(f.backend.Location, boltstore.FileName))
		must(f.t, err)
		return fmt.Sprintf("%x", sha256.Sum256(file))
	}
	db := database(f.t, f.backend.Location)
	hashes, err := db.RunCommand(f.t.Context(), bson.M{"dbHash": 1}).Raw()
	must(f.t, err)
	indexes, err := db.Collection("objects").Indexes().ListSpecifications(f.t.Context())
	must(f.t, err)
	return fmt.Sprint(hashes.Lookup("collections"), len(indexes))
}

// lack takes away what a later format may do without, and what opening might put back.
func (f fixture) lack() (mend func()) {
	if f.backend.Shared {
		db := database(f.t, f.backend.Location)
		must(f.t, db.Collection("settings").Drop(f.t.Context()))
		must(f.t, db.Collection("objects").Indexes().DropOne(f.t.Context(), query.IndexWords))
		return func() {
			must(f.t, db.Collection("meta").FindOneAndDelete(f.t.Context(), bson.M{"_id": "format"}).Err())
		}
	}
	db, err := bolt.Open(filepath.Join(f.backend.Location, boltstore.FileName), 0o600, &bolt.Options{NoFreelistSync: true})
	must(f.t, err)
	must(f.t, errors.Join(db.Update(func(*bolt.Tx) error { return nil }), db.Close()))
	return func() { f.setFormat(store.Format) }
}

func TestNewerFormatIsRefusedUntouched(t *testing.T) {
	onEachStore(t, func(t *testing.T, f fixture) {
		f.apply(creating(child(f.root, "a"))...)
		must(t, f.Close())
		f.setFormat(store.Format + 1)
		mend := f.lack()
		before := f.state()
		var toWrite, toRead error
		if f.backend.Shared {
			_, toWrite = mongostore.Open(t.Context(), f.backend.Location)
			_, toRead = mongostore.OpenExisting(t.Context(), f.backend.Location)
		} else {
			_, toWrite = boltstore.Open(f.backend.Location)
			_, toRead = boltstore.OpenReadOnly(f.backend.Location)
		}
		for _, err := range []error{toWrite, toRead} {
			if err == nil || !strings.Contains(err.Error(), "upgrade objserver") {
				t.Fatalf("opening gave %v", err)
			}
		}
		if after := f.state(); after != before {
			t.Errorf("the store was %s, and is now %s", before, after)
		}
		mend()
		f.reopened().want(childrenOf(f.root), "a")
	})
}
