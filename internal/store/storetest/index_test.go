package storetest_test

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	bolt "go.etcd.io/bbolt"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/store"
	"objserver/internal/store/boltstore"
)

var (
	byN     = query.TypeIndex("Item", query.By("n"), true, false)
	byNAndM = query.TypeIndex("Item", query.By("n", "m"), true, false)
)

// leastN asks for the root's children with the least n, by way of the index.
func (f fixture) leastN(limit int) *query.Query {
	return &query.Query{Filter: query.And{query.ChildOf(f.root.ID)}, Types: []string{"Item"}, Indexes: []query.Index{byN}, Sort: query.By("n", object.KeyName), Limit: limit}
}

// storedIndexes closes the store, and asks the database itself what it holds.
func (f fixture) storedIndexes() (names []string) {
	must(f.t, f.Close())
	if f.backend.Shared {
		specs, err := database(f.t, f.backend.Location).Collection("objects").Indexes().ListSpecifications(f.t.Context())
		must(f.t, err)
		for _, spec := range specs {
			names = append(names, spec.Name)
		}
		return names
	}
	inBoltFile(f.t, f.backend.Location, func(tx *bolt.Tx) error {
		return tx.ForEach(func(name []byte, _ *bolt.Bucket) error {
			names = append(names, string(name))
			return nil
		})
	})
	return names
}

func inBoltFile(t *testing.T, dir string, use func(*bolt.Tx) error) {
	db, err := bolt.Open(filepath.Join(dir, boltstore.FileName), 0o600, nil)
	must(t, err)
	must(t, errors.Join(db.Update(use), db.Close()))
}

func TestIndexIsBuiltUsedAndFreed(t *testing.T) {
	onEachStore(t, func(t *testing.T, f fixture) {
		f.apply(creating(numbered(f.root, 200)...)...)
		before := f.storedIndexes()
		f = f.reopened()
		for range 2 {
			must(t, f.BuildIndexes(t.Context(), []query.Index{byN, byNAndM}))
		}
		must(t, f.DropIndexesExcept(t.Context(), []query.Index{byN}))
		added := slices.DeleteFunc(f.storedIndexes(), func(name string) bool { return slices.Contains(before, name) })
		if len(added) != 1 || !strings.HasSuffix(added[0], byN.Name) {
			t.Errorf("the database gained %v, want only %s", added, byN.Name)
		}

		f = f.reopened()
		f.want(f.leastN(2), "000199", "000198")
		f.view(func(ctx context.Context, r store.Reader) {
			if examined, err := r.Examined(ctx, f.leastN(2)); err != nil || examined != 2 {
				t.Errorf("examined %d, %v", examined, err)
			}
		})

		must(t, f.DropIndexesExcept(t.Context(), nil))
		f.view(func(ctx context.Context, r store.Reader) {
			if _, err := r.Examined(ctx, f.leastN(2)); !errors.Is(err, store.ErrStale) {
				t.Errorf("a query by the dropped index gave %v", err)
			}
		})
		if after := f.storedIndexes(); !slices.Equal(after, before) {
			t.Errorf("the database holds %v, and held %v", after, before)
		}
	})
}

func TestIndexIsBuiltWhileTurnsGoOn(t *testing.T) {
	const count = 12_000 // more than the embedded store indexes in one step
	onEachStore(t, func(t *testing.T, f fixture) {
		items := numbered(f.root, count)
		f.apply(creating(items...)...)
		built := make(chan error, 1)
		go func() { built <- f.BuildIndexes(t.Context(), []query.Index{byN}) }()
		var want []object.Name
		for i := 0; i < 3 || len(built) == 0 && i < 300; i++ {
			early, late, added := items[i], items[count-1-i], child(f.root, "new"+string(items[i].Name), "n", float64(3*i-count+2))
			f.apply(setting(early, "n", float64(3*i-count)), setting(late, "n", float64(3*i-count+1)), store.Change{After: added}, store.Change{Before: items[count-1000+i]})
			want = append(want, early.Name, late.Name, added.Name)
		}
		must(t, <-built)
		f.want(f.leastN(len(want)), want...)
	})
}

func TestIndexRefusesTwoArrays(t *testing.T) {
	onEachStore(t, func(t *testing.T, f fixture) {
		both := child(f.root, "both", "n", []any{1.0}, "m", []any{2.0})
		f.apply(creating(both)...)
		if err := f.BuildIndexes(t.Context(), []query.Index{byNAndM}); !object.Is(err, object.Invalid) {
			t.Errorf("the build gave %v", err)
		}
		f.apply(store.Change{Before: both})
		must(t, f.BuildIndexes(t.Context(), []query.Index{byNAndM}))
		err := f.commit(func(ctx context.Context, w store.Writer) error { return w.Apply(ctx, creating(both)) })
		if !object.Is(err, object.Invalid) {
			t.Errorf("the write gave %v", err)
		}
		both.Type = "Other"
		f.apply(creating(both)...)
	})
}
