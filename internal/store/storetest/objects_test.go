package storetest_test

import (
	"bytes"
	"context"
	"errors"
	"math"
	"testing"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/store"
)

func TestObjectComesBackAsStored(t *testing.T) {
	onEachStore(t, func(t *testing.T, f fixture) {
		o := child(f.root, "é", "z", 1.0, "a.b", int64(math.MinInt64), "$set", object.D("", nil, "\x00", []any{}), "at", object.Instant(-1))
		o.Created, o.Modified, o.Version = 5, 6, 1<<40
		o.Sharing, o.Derived = object.Encode(object.D("inherit", false)), object.Encode(object.D(object.KeyWords, []any{"e"}))
		f.apply(creating(o)...)
		f.view(func(ctx context.Context, r store.Reader) {
			byID, err := r.Objects(ctx, []object.ID{object.NewID(), o.ID})
			must(t, err)
			byName, err := r.Children(ctx, f.root.ID, []object.Name{"e", "é", "É"})
			must(t, err)
			for _, found := range [][]*object.Object{byID, byName} {
				if len(found) != 1 || !bytes.Equal(found[0].BSON(), o.BSON()) {
					t.Errorf("found %+v, want only %+v", found, o)
				}
			}
		})
	})
}

func TestAChangedObjectComesBackAsStored(t *testing.T) {
	onEachStore(t, func(t *testing.T, f fixture) {
		o := child(f.root, "o", "1", int64(0), "$a.b", object.D("x", true, "y", true), "", nil)
		f.apply(creating(o)...)
		for _, fields := range [][]any{
			{"1", 0.0, "$a.b", object.D("y", true, "x", true), "", nil}, // equal to MongoDB, but not the same
			{"1", math.Copysign(0, -1), "$a.b", "$1", "", []any{}},
			{"", []any{}, "$a.b", "$1", "1", 0.0},
			{"", []any{}, "b", nil, "a", nil, "$a.b", "$1", "1", 0.0},
			{"", []any{}}, {"", []any{}}, {},
		} {
			change := setting(o, fields...)
			f.apply(change)
			o = change.After
			f.view(func(ctx context.Context, r store.Reader) {
				if found, err := r.Objects(ctx, []object.ID{o.ID}); len(found) != 1 || !bytes.Equal(found[0].BSON(), o.BSON()) {
					t.Errorf("found %+v and %v, want the fields %v", found, err, fields)
				}
			})
		}
	})
}

func TestChangesAreMadeAsIfAtOnce(t *testing.T) {
	a, b, c := object.Name("a"), object.Name("b"), object.Name("c")
	for name, test := range map[string]struct {
		changes func(root, a, b, c *object.Object) []store.Change
		want    []object.Name // in the order of the field n
	}{
		"swap": {func(root, a, b, _ *object.Object) []store.Change {
			return []store.Change{moving(a, root, "b"), moving(b, root, "a")}
		}, []object.Name{b, a, c}},
		"rotate": {func(root, a, b, c *object.Object) []store.Change {
			return []store.Change{moving(a, root, "b"), moving(b, root, "c"), moving(c, root, "a")}
		}, []object.Name{b, c, a}},
		"take a deleted name": {func(root, a, b, _ *object.Object) []store.Change {
			return []store.Change{moving(a, root, "b"), {Before: b}}
		}, []object.Name{b, c}},
		"take a name that is left": {func(root, a, _, _ *object.Object) []store.Change {
			return []store.Change{{After: child(root, "a", "n", 4.0)}, moving(a, root, "d")}
		}, []object.Name{"d", b, c, a}},
	} {
		t.Run(name, func(t *testing.T) {
			onEachStore(t, func(_ *testing.T, f fixture) {
				a, b, c := child(f.root, "a", "n", 1.0), child(f.root, "b", "n", 2.0), child(f.root, "c", "n", 3.0)
				f.apply(creating(a, b, c)...)
				f.apply(test.changes(f.root, a, b, c)...)
				f.want(&query.Query{Filter: query.And{query.ChildOf(f.root.ID)}, Sort: query.By("n")}, test.want...)
			})
		})
	}
}

func TestRebaseTakesTheSubtreeAlong(t *testing.T) {
	onEachStore(t, func(t *testing.T, f fixture) {
		from, to := child(f.root, "from"), child(f.root, "to")
		deeper, top, stays := child(to, "deeper"), child(from, "top"), child(from, "stays")
		middle := child(top, "middle")
		f.apply(creating(from, to, deeper, top, stays, middle, child(middle, "leaf"))...)
		move := moving(top, deeper, "top")
		must(t, f.commit(func(ctx context.Context, w store.Writer) error {
			return errors.Join(w.Apply(ctx, []store.Change{move}), w.Rebase(ctx, move.After))
		}))
		f.want(&query.Query{Filter: query.And{query.Below(from.ID)}}, "stays")
		f.want(&query.Query{Filter: query.And{query.Below(to.ID)}, Sort: query.By(object.KeyName, object.KeyID)}, "deeper", "leaf", "middle", "top")
	})
}

func TestFindStopsAtYieldsError(t *testing.T) {
	onEachStore(t, func(t *testing.T, f fixture) {
		f.apply(creating(numbered(f.root, 3)...)...)
		f.view(func(ctx context.Context, r store.Reader) {
			enough, calls := errors.New("enough"), 0
			err := r.Find(ctx, childrenOf(f.root), func(*object.Object) error {
				calls++
				return enough
			})
			if !errors.Is(err, enough) || calls != 1 {
				t.Errorf("got %v after %d calls", err, calls)
			}
		})
	})
}
