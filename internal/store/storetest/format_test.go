package storetest_test

import (
	"strings"
	"testing"

	bolt "go.etcd.io/bbolt"
	"go.mongodb.org/mongo-driver/v2/bson"

	"objserver/internal/object"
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

func TestNewerFormatIsRefused(t *testing.T) {
	onEachStore(t, func(t *testing.T, f fixture) {
		f.apply(creating(child(f.root, "a"))...)
		must(t, f.Close())
		f.setFormat(store.Format + 1)
		var err error
		if f.backend.Shared {
			_, err = mongostore.Open(t.Context(), f.backend.Location)
		} else {
			_, err = boltstore.Open(f.backend.Location)
		}
		if err == nil || !strings.Contains(err.Error(), "upgrade objserver") {
			t.Fatalf("opening gave %v", err)
		}
		f.setFormat(store.Format)
		f.reopened().want(childrenOf(f.root), "a")
	})
}
