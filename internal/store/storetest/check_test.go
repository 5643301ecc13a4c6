package storetest_test

import (
	"strings"
	"testing"

	bolt "go.etcd.io/bbolt"

	"objserver/internal/mongotest"
	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/store"
	"objserver/internal/store/boltstore"
	"objserver/internal/store/mongostore"
	"objserver/internal/store/storetest"
)

// onEachDoomedStore is for tests that break the data, which no check then follows.
func onEachDoomedStore(t *testing.T, test func(fixture)) {
	t.Parallel()
	t.Run("bolt", func(t *testing.T) {
		st, err := boltstore.Open(t.TempDir())
		must(t, err)
		test(doomed(t, st, storetest.Backend{}))
	})
	t.Run("mongo", func(t *testing.T) { onDoomedMongoDB(t, test) })
}

func onDoomedMongoDB(t *testing.T, test func(fixture)) {
	uri := mongotest.URI(t)
	st, err := mongostore.Open(t.Context(), uri)
	must(t, err)
	test(doomed(t, st, storetest.Backend{Shared: true, Location: uri}))
}

func doomed(t *testing.T, st store.Store, b storetest.Backend) fixture {
	t.Cleanup(func() { must(t, st.Close()) })
	f := fixture{st, t, b, &object.Object{ID: object.RootID()}}
	f.apply(creating(f.root)...)
	must(t, storetest.Integrity(t.Context(), f.Store))
	return f
}

func TestIntegrityFinds(t *testing.T) {
	for name, test := range map[string]struct {
		damage func(fixture)
		want   string
	}{
		"an orphan": {func(f fixture) { f.apply(creating(child(child(f.root, "never stored"), "a"))...) }, "is an orphan"},
		"a twin": {func(f fixture) {
			if f.backend.Shared { // or MongoDB would not have it
				must(f.t, database(f.t, f.backend.Location).Collection("objects").Indexes().DropOne(f.t.Context(), query.IndexNames))
			}
			f.apply(creating(child(f.root, "a"), child(f.root, "a"))...)
		}, "both hold"},
		"a unique value held twice": {func(f fixture) {
			a, b := child(f.root, "a"), child(f.root, "b")
			a.Derived = object.Encode(object.D(object.KeyClaims, []any{"digest"}))
			b.Derived = a.Derived
			f.apply(creating(a, b)...)
		}, `both hold "digest"`},
		"a subtree left behind": {func(f fixture) {
			a, b := child(f.root, "a"), child(f.root, "b")
			f.apply(creating(a, b, child(a, "c"))...)
			f.apply(moving(a, b, "a"))
		}, "has the ancestors"},
		"a cycle": {func(f fixture) {
			a := child(f.root, "a")
			b := child(a, "b")
			f.apply(creating(b, moving(a, b, "a").After)...)
		}, "has the ancestors"},
		"a gap in the log": {func(f fixture) {
			must(f.t, f.Turn(f.t.Context(), func(w store.Writer) error {
				return w.Append(f.t.Context(), store.Head{Seq: 3}, []store.Record{{Seq: 3}})
			}))
		}, "lacks the record 2"},
	} {
		t.Run(name, func(t *testing.T) {
			onEachDoomedStore(t, func(f fixture) {
				test.damage(f)
				wantFault(f.t, f.Store, test.want)
			})
		})
	}
}

func TestIntegrityFindsALostIndexEntry(t *testing.T) {
	dir := t.TempDir()
	st, err := boltstore.Open(dir)
	must(t, err)
	fixture{Store: st, t: t}.apply(creating(&object.Object{ID: object.RootID()})...)
	must(t, st.Close())
	inBoltFile(t, dir, func(tx *bolt.Tx) error {
		entries := tx.Bucket([]byte("index:" + query.IndexTypes))
		first, _ := entries.Cursor().First()
		return entries.Delete(first)
	})
	st, err = boltstore.Open(dir)
	must(t, err)
	defer st.Close()
	wantFault(t, st, "lacks an entry")
}

func wantFault(t *testing.T, st store.Store, text string) {
	t.Helper()
	if err := storetest.Integrity(t.Context(), st); err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("the check gave %v, want %q", err, text)
	}
}
