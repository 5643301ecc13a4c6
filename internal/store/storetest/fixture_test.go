package storetest_test

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"go.mongodb.org/mongo-driver/v2/mongo"

	"objserver/internal/mongotest"
	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/store"
	"objserver/internal/store/storetest"
)

// fixture is an open store that holds a root.
type fixture struct {
	store.Store
	t       *testing.T
	backend storetest.Backend
	root    *object.Object
}

func onEachStore(t *testing.T, test func(t *testing.T, f fixture)) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, b storetest.Backend) { test(t, newFixture(t, b)) })
}

func newFixture(t *testing.T, b storetest.Backend) fixture {
	f := fixture{b.Open(t), t, b, &object.Object{ID: object.RootID(), Type: "Object", Version: 1}}
	f.apply(creating(f.root)...)
	return f
}

// peer returns the store as another process has it, where there can be one.
func (f fixture) peer() fixture {
	if f.backend.Shared {
		f.Store = f.backend.Open(f.t)
	}
	return f
}

func (f fixture) reopened() fixture {
	must(f.t, f.Close())
	f.Store = f.backend.Open(f.t)
	return f
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func child(parent *object.Object, name string, fields ...any) *object.Object {
	return &object.Object{
		ID: object.NewID(), Ancestors: parent.Lineage(), Name: object.Name(name), Type: "Item",
		Version: 1, Fields: object.Encode(object.D(fields...)),
	}
}

// numbered returns children whose field n counts down from count.
func numbered(parent *object.Object, count int) []*object.Object {
	children := make([]*object.Object, count)
	for i := range children {
		children[i] = child(parent, fmt.Sprintf("%06d", i), "n", int64(count-i))
	}
	return children
}

func creating(objects ...*object.Object) (changes []store.Change) {
	for _, o := range objects {
		changes = append(changes, store.Change{After: o})
	}
	return changes
}

func moving(o, parent *object.Object, name object.Name) store.Change {
	moved := o.Clone()
	moved.Ancestors, moved.Name = parent.Lineage(), name
	return store.Change{Before: o, After: moved}
}

func setting(o *object.Object, fields ...any) store.Change {
	changed := o.Clone()
	changed.Fields = object.Encode(object.D(fields...))
	return store.Change{Before: o, After: changed}
}

// commit runs a turn, and ends it with one record.
func (f fixture) commit(write func(context.Context, store.Writer) error) error {
	ctx := f.t.Context()
	return f.Turn(ctx, func(w store.Writer) error {
		if err := write(ctx, w); err != nil {
			return err
		}
		return appendRecord(ctx, w)
	})
}

func appendRecord(ctx context.Context, w store.Writer) error {
	seq := w.Head().Seq + 1
	return w.Append(ctx, store.Head{Seq: seq}, []store.Record{{Seq: seq, Turn: object.NewID()}})
}

func (f fixture) apply(changes ...store.Change) {
	f.t.Helper()
	must(f.t, f.commit(func(ctx context.Context, w store.Writer) error { return w.Apply(ctx, changes) }))
}

func (f fixture) view(read func(context.Context, store.Reader)) {
	f.t.Helper()
	must(f.t, f.View(f.t.Context(), func(r store.Reader) error {
		read(f.t.Context(), r)
		return nil
	}))
}

func childrenOf(parent *object.Object) *query.Query {
	return &query.Query{Filter: query.And{query.ChildOf(parent.ID)}, Sort: query.By(object.KeyName)}
}

// wantIn checks the names that a query finds, and its count.
func (f fixture) wantIn(r store.Reader, q *query.Query, want ...object.Name) {
	f.t.Helper()
	var got []object.Name
	must(f.t, r.Find(f.t.Context(), q, func(o *object.Object) error {
		got = append(got, o.Name)
		return nil
	}))
	count, err := r.Count(f.t.Context(), q)
	must(f.t, err)
	if !slices.Equal(got, want) || q.Limit == 0 && count != int64(len(want)) {
		f.t.Errorf("found %v and counted %d, want %v", got, count, want)
	}
}

func (f fixture) want(q *query.Query, want ...object.Name) {
	f.t.Helper()
	f.view(func(_ context.Context, r store.Reader) { f.wantIn(r, q, want...) })
}

// database connects to MongoDB behind the store's back.
func database(t testing.TB, uri string) *mongo.Database { return mongotest.Database(t, uri) }
