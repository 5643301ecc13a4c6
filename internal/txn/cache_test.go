package txn_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"objserver/internal/object"
	"objserver/internal/store"
	"objserver/internal/store/storetest"
	"objserver/internal/txn"
)

// twoProcesses returns a fixture, and a second manager with a cache of its own on the same MongoDB.
func twoProcesses(t *testing.T) (f, other *fixture) {
	t.Parallel()
	backend := storetest.New(t, "mongo")
	f = newFixture(t, backend.Open(t))
	other = new(*f)
	other.Manager = txn.NewCachingManager(backend.Open(t), 1<<20)
	t.Cleanup(other.Close)
	return f, other
}

func (f *fixture) view(r request) {
	f.t.Helper()
	if err := f.View(f.t.Context(), r); err != nil {
		f.t.Fatal(err)
	}
}

func (f *fixture) named(parent *object.Object, name object.Name) (found *object.Object) {
	f.t.Helper()
	f.view(func(tx *txn.Tx) (err error) {
		found, err = tx.Child(parent.ID, name)
		return err
	})
	return found
}

func (f *fixture) colour() (value any) {
	f.t.Helper()
	f.view(func(tx *txn.Tx) error {
		setting, err := tx.Setting(colour)
		value, _ = setting.Get("is")
		return err
	})
	return value
}

func TestCacheAnswersUntilAnotherProcessWrites(t *testing.T) {
	withRival(t, func(t *testing.T, f, other *fixture) {
		f.named(f.a, "kid")
		other.commit(add(f.b, 1))
		misses := f.Stats().CacheMisses
		want(t, "by name", f.named(f.a, "kid").ID, f.kid.ID)
		want(t, "by id", f.stored(f.kid).Name, "kid")
		want(t, "misses after a change elsewhere", f.Stats().CacheMisses, misses)

		other.commit(add(f.kid, 7))
		want(t, "the changed field", counter(f.named(f.a, "kid")), 7)
		other.commit(rename(f.kid, "grown"))
		want(t, "the new name", f.named(f.a, "grown").ID, f.kid.ID)
		want(t, "the old name", f.named(f.a, "kid"), nil)
		other.commit(move(f.a, f.b))
		want(t, "ancestors after a move above", fmt.Sprint(f.stored(f.kid).Ancestors), fmt.Sprint([]object.ID{f.root.ID, f.b.ID, f.a.ID}))
		other.commit(remove(f.kid))
		want(t, "the deleted object", f.stored(f.kid), nil)

		for _, value := range []string{"red", "green"} {
			other.commit(paint(value))
			want[any](t, "the setting", f.colour(), value)
		}
	})
}

// withRival runs a test on each store, with a second process where there can be one, and else the same again.
func withRival(t *testing.T, test func(t *testing.T, f, other *fixture)) {
	t.Parallel()
	t.Run("mongo", func(t *testing.T) {
		f, other := twoProcesses(t)
		test(t, f, other)
	})
	t.Run("bolt", func(t *testing.T) {
		f := newFixture(t, storetest.New(t, "bolt").Open(t))
		test(t, f, f)
	})
}

func TestCacheKeepsWhatItsOwnProcessWrote(t *testing.T) {
	withRival(t, func(t *testing.T, f, _ *fixture) {
		f.commit(add(f.kid, 1))
		misses := f.Stats().CacheMisses
		want(t, "the field", counter(f.stored(f.kid)), 1)
		want(t, "misses", f.Stats().CacheMisses, misses)
	})
}

func TestCacheGivesARequestNothingNewerThanItsSnapshot(t *testing.T) {
	withRival(t, func(t *testing.T, f, other *fixture) {
		f.view(func(tx *txn.Tx) error {
			other.commit(all(add(f.kid, 1), paint("red")))
			want(t, "a later request's object", counter(f.stored(f.kid)), 1)
			want[any](t, "a later request's setting", f.colour(), "red")
			setting, _ := tx.Setting(colour)
			want(t, "keys of the earlier request's setting", len(setting), 0)
			old, err := tx.Object(f.kid.ID)
			want(t, "the earlier request's object", counter(old), 0)
			return err
		})
		want(t, "the object after the earlier request loaded it", counter(f.stored(f.kid)), 1)
	})
}

func TestCacheRefusesAnOldFillBelowAMove(t *testing.T) {
	withRival(t, func(t *testing.T, f, other *fixture) {
		f.view(func(tx *txn.Tx) error {
			other.commit(move(f.a, f.b))
			f.stored(f.b)
			_, err := tx.Object(f.kid.ID)
			return err
		})
		want(t, "depth", len(f.stored(f.kid).Ancestors), 3)
	})
}

func TestCacheIsEmptiedByWhatItCannotFollow(t *testing.T) {
	for name, lose := range map[string]func(other *fixture){
		"a record that lists nothing": func(other *fixture) {
			other.commit(func(tx *txn.Tx) error {
				for i := range 17_000 {
					if err := create(child(other.b, object.Name(fmt.Sprint(i))))(tx); err != nil {
						return err
					}
				}
				return add(other.kid, 1)(tx)
			})
		},
		"a record that was packed away": func(other *fixture) {
			seq := other.commit(add(other.kid, 1))
			other.commit(add(other.b, 1))
			want(other.t, "dropping the record", nil, other.Store().Turn(other.t.Context(), func(w store.Writer) error {
				head := w.Head()
				head.Packed, head.Forgotten = seq, seq
				records, err := w.Records(other.t.Context(), 0, int(seq))
				if err == nil {
					err = w.DropRecords(other.t.Context(), records)
				}
				if err == nil {
					err = w.Append(other.t.Context(), head, nil)
				}
				return err
			}))
		},
	} {
		t.Run(name, func(t *testing.T) {
			f, other := twoProcesses(t)
			f.stored(f.kid)
			lose(other)
			want(t, "the field", counter(f.stored(f.kid)), 1)
		})
	}
}

// rewound is a store that goes back to its first snapshot when told, as a deposed primary would.
type rewound struct {
	store.Store
	store.Remote
	first store.Snapshot
	back  atomic.Bool
}

func (r *rewound) Snapshot(ctx context.Context) (store.Snapshot, error) {
	if r.back.Load() {
		return r.first, nil
	}
	return r.Remote.Snapshot(ctx)
}

func TestAProcessNeverGoesBackInTheLog(t *testing.T) {
	t.Parallel()
	st := &rewound{Store: storetest.New(t, "mongo").Open(t)}
	st.Remote = st.Store.(store.Remote)
	f := newFixture(t, st)
	st.first, _ = st.Snapshot(t.Context())
	f.commit(add(f.kid, 1))
	st.back.Store(true)
	err := f.View(t.Context(), func(*txn.Tx) error { return nil })
	want(t, "unavailable", object.Is(err, object.Unavailable), true)
	st.back.Store(false)
	want(t, "the field", counter(f.stored(f.kid)), 1)
}

// Each write moves one unit between two objects, or moves a subtree, so a read that mixes two states shows.
func TestCachedReadsAreWholeAndCurrent(t *testing.T) {
	withRival(t, func(t *testing.T, f, other *fixture) {
		var acknowledged atomic.Int64
		var writers, readers sync.WaitGroup
		done := make(chan struct{})
		for seed, process := range []*fixture{f, other} {
			writers.Go(func() {
				dice := rand.New(rand.NewPCG(uint64(seed), 0))
				for range 40 {
					to := []*object.Object{f.root, f.b}[dice.IntN(2)]
					if _, err := process.Update(t.Context(), all(add(f.kid, 1), add(f.b, -1))); err != nil {
						t.Error(err)
					}
					acknowledged.Add(1)
					if _, err := process.Update(t.Context(), move(f.a, to)); err != nil {
						t.Error(err)
					}
				}
			})
			for range 2 {
				readers.Go(func() { readUntil(process, done, &acknowledged) })
			}
		}
		writers.Wait()
		close(done)
		readers.Wait()
		want(t, "the cache was used", f.Stats().CacheHits > 0, true)
	})
}

func readUntil(f *fixture, done chan struct{}, acknowledged *atomic.Int64) {
	for {
		least := acknowledged.Load()
		want(f.t, "reading", nil, f.View(f.t.Context(), func(tx *txn.Tx) error {
			found, err := tx.Objects([]object.ID{f.kid.ID, f.a.ID, f.b.ID})
			if err != nil {
				return err
			}
			if kid, a, b := found[0], found[1], found[2]; counter(kid) < least || counter(kid) != -counter(b) || !slices.Equal(kid.Ancestors, a.Lineage()) {
				return fmt.Errorf("after %d writes: %d and %d, under %v and %v", least, counter(kid), counter(b), kid.Ancestors, a.Lineage())
			}
			return nil
		}))
		select {
		case <-done:
			return
		default:
		}
	}
}

func TestCacheStaysWithinItsSize(t *testing.T) {
	withRival(t, func(t *testing.T, f, _ *fixture) {
		large := make([]*object.Object, 40)
		for i := range large {
			large[i] = child(f.b, object.Name(fmt.Sprint(i)))
			large[i].Fields = object.Encode(object.D("text", strings.Repeat("x", 100_000)))
			f.commit(create(large[i]))
			f.stored(large[i])
		}
		if held := f.CachedBytes(); held > 1<<20 || held < 500_000 {
			t.Errorf("the cache of 1 MiB holds %d bytes, after 4 MB were read", held)
		}
	})
}
