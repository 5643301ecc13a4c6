// Package storetest runs tests on every store, and holds the suite that each must pass.
package storetest

import (
	"context"
	"sync"
	"testing"

	"objserver/internal/mongotest"
	"objserver/internal/store"
	"objserver/internal/store/boltstore"
	"objserver/internal/store/mongostore"
)

// typeIndexPrefix starts the name of every index on MongoDB that a new store lacks.
const typeIndexPrefix = "type:"

// Backend is one kind of store, with data of its own that starts empty.
type Backend struct {
	Name string
	// Shared says that several stores may be open on the data at once.
	Shared bool
	// Location is the data's folder, or its URI.
	Location string

	opened *sync.Map
}

// Each runs a test on each kind of store, in parallel, and then checks the integrity of what it left.
func Each(t *testing.T, test func(t *testing.T, b Backend)) {
	t.Helper()
	each(t, New, test)
}

// EachQuick is [Each] for tests of the layers above the store. Their data is in memory where
// that can be had, and their database may be one that an earlier test has laid out.
func EachQuick(t *testing.T, test func(t *testing.T, b Backend)) {
	t.Helper()
	each(t, newQuick, test)
}

func each(t *testing.T, backend func(testing.TB, string) Backend, test func(t *testing.T, b Backend)) {
	t.Helper()
	for _, name := range []string{"bolt", "mongo"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, backend(t, name))
		})
	}
}

// Bench runs a benchmark on each kind of store.
func Bench(b *testing.B, bench func(b *testing.B, backend Backend)) {
	for _, name := range []string{"bolt", "mongo"} {
		b.Run(name, func(b *testing.B) { bench(b, New(b, name)) })
	}
}

// New returns the backend "bolt" or "mongo". Its integrity is checked when the test ends.
func New(t testing.TB, name string) Backend {
	t.Helper()
	if name == "mongo" {
		return newAt(t, name, mongotest.URI(t))
	}
	return newAt(t, name, t.TempDir())
}

func newQuick(t testing.TB, name string) Backend {
	t.Helper()
	if name == "mongo" {
		return newAt(t, name, mongotest.ReusedURI(t, typeIndexPrefix))
	}
	return newAt(t, name, mongotest.MemoryDir(t))
}

func newAt(t testing.TB, name, location string) Backend {
	b := Backend{Name: name, Shared: name == "mongo", Location: location, opened: &sync.Map{}}
	t.Cleanup(func() {
		for st := range b.opened.Range {
			closeStore(t, st.(store.Store))
		}
		st := b.open(t)
		defer closeStore(t, st)
		Check(t, st)
	})
	return b
}

// Open opens the data, again if it was open before.
func (b Backend) Open(t testing.TB) store.Store {
	t.Helper()
	st := b.open(t)
	b.opened.Store(st, true)
	t.Cleanup(func() { closeStore(t, st) })
	return st
}

func (b Backend) open(t testing.TB) (st store.Store) {
	t.Helper()
	var err error
	if b.Shared {
		st, err = mongostore.Open(context.Background(), b.Location)
	} else {
		st, err = boltstore.Open(b.Location)
	}
	if err != nil {
		t.Fatalf("opening the store: %v", err)
	}
	return st
}

func closeStore(t testing.TB, st store.Store) {
	if err := st.Close(); err != nil {
		t.Errorf("closing the store: %v", err)
	}
}
