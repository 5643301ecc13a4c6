package txn_test

import (
	"errors"
	"sync"
	"testing"
	"time"

	"objserver/internal/mongotest"
	"objserver/internal/object"
	"objserver/internal/store"
	"objserver/internal/store/storetest"
	"objserver/internal/txn"
)

func TestMain(m *testing.M) { mongotest.Main(m) }

// request is the callback of a transaction.
type request = func(*txn.Tx) error

// fixture is a manager on a store that holds /a, /a/kid and /b.
type fixture struct {
	*txn.Manager
	t               *testing.T
	root, a, kid, b *object.Object
}

func onEachStore(t *testing.T, test func(*testing.T, *fixture)) {
	t.Parallel()
	storetest.EachQuick(t, func(t *testing.T, b storetest.Backend) { test(t, newFixture(t, b.Open(t))) })
}

func newFixture(t *testing.T, st store.Store) *fixture {
	f := &fixture{Manager: txn.NewCachingManager(st, 1<<20), t: t, root: &object.Object{Type: "T"}}
	t.Cleanup(f.Close)
	f.a, f.b = child(f.root, "a"), child(f.root, "b")
	f.kid = child(f.a, "kid")
	f.commit(all(create(f.root), create(f.a), create(f.kid), create(f.b)))
	return f
}

func child(parent *object.Object, name object.Name) *object.Object {
	return &object.Object{ID: object.NewID(), Ancestors: parent.Lineage(), Name: name, Type: "T"}
}

func (f *fixture) commit(r request) int64 {
	f.t.Helper()
	seq, err := f.Update(f.t.Context(), r)
	if err != nil {
		f.t.Fatal(err)
	}
	return seq
}

// stored returns an object as the store has it now, or nil.
func (f *fixture) stored(o *object.Object) (found *object.Object) {
	f.t.Helper()
	err := f.View(f.t.Context(), func(tx *txn.Tx) (err error) {
		found, err = tx.Object(o.ID)
		return err
	})
	if err != nil {
		f.t.Fatal(err)
	}
	return found
}

// holdTurn keeps the committer busy until the returned function is called.
func (f *fixture) holdTurn() (release func()) {
	held, released := make(chan struct{}), make(chan struct{})
	hold := sync.OnceFunc(func() { close(held) })
	go func() {
		_, _ = f.Update(f.t.Context(), all((*txn.Tx).Alone, func(*txn.Tx) error {
			hold()
			<-released
			return nil
		}))
	}()
	<-held
	release = sync.OnceFunc(func() { close(released) })
	f.t.Cleanup(release)
	return release
}

func (f *fixture) awaitWaiting(count int) {
	f.t.Helper()
	for deadline := time.Now().Add(time.Minute); f.Waiting() < count; time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			f.t.Fatalf("%d requests are waiting, want %d", f.Waiting(), count)
		}
	}
}

// together runs requests on one snapshot, and then lets them into one turn in their order.
func (f *fixture) together(requests ...request) []error {
	release := f.holdTurn()
	errs := make([]error, len(requests))
	var group sync.WaitGroup
	for i, r := range requests {
		group.Go(func() { _, errs[i] = f.Update(f.t.Context(), r) })
		f.awaitWaiting(i + 1)
	}
	release()
	group.Wait()
	return errs
}

func all(steps ...request) request {
	return func(tx *txn.Tx) error {
		for _, step := range steps {
			if err := step(tx); err != nil {
				return err
			}
		}
		return nil
	}
}

func create(o *object.Object) request {
	return func(tx *txn.Tx) error {
		_, err := tx.Create(o)
		return err
	}
}

var errGone = errors.New("the object is gone")

func change(o *object.Object, edit func(*object.Object)) request {
	return func(tx *txn.Tx) error {
		current, err := tx.Object(o.ID)
		if current == nil {
			return errors.Join(err, errGone)
		}
		next := current.Clone()
		edit(next)
		_, err = tx.Update(next)
		return err
	}
}

func remove(o *object.Object) request {
	return func(tx *txn.Tx) error {
		current, err := tx.Object(o.ID)
		if current != nil {
			tx.Delete(current)
		}
		return err
	}
}

func rename(o *object.Object, name object.Name) request {
	return change(o, func(o *object.Object) { o.Name = name })
}

func move(o, to *object.Object) request {
	moved := o.Clone()
	moved.Ancestors = to.Lineage()
	return all(change(o, func(o *object.Object) { o.Ancestors = moved.Ancestors }), func(tx *txn.Tx) error { return tx.Rebase(moved) })
}

func claim(o *object.Object, value string) request {
	return change(o, func(o *object.Object) {
		o.Fields, o.Derived = object.Encode(object.D("key", value)), object.Encode(object.D(object.KeyClaims, []any{value}))
	})
}

func counter(o *object.Object) int64 { return object.At[int64](o.Fields, "n") }

func add(o *object.Object, amount int64) request {
	return change(o, func(o *object.Object) { o.Fields = object.Encode(object.D("n", counter(o)+amount)) })
}

var colour = store.SettingKey{Kind: "paint", Name: "colour"}

func paint(value any) request {
	return func(tx *txn.Tx) error {
		tx.PutSetting(colour, object.D("is", value))
		return nil
	}
}

func want[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}
