package fill_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/store"
	"objserver/internal/store/storetest"
	"objserver/internal/transfer/fill"
	"objserver/internal/txn"
)

// plant stores something of each kind: an object, a setting, a record with a row, a blob and an index.
func plant(ctx context.Context, st store.Store) error {
	txns := txn.NewManager(st)
	defer txns.Close()
	_, err := txns.Update(ctx, func(tx *txn.Tx) error {
		tx.PutSetting(store.SettingKey{Kind: "user", Name: "ann"}, object.D("n", int64(1)))
		_, err := tx.Create(&object.Object{Type: "Object"})
		return err
	})
	return errors.Join(err, st.Blobs().Put(ctx, object.ID{1}, strings.NewReader("bytes")),
		st.BuildIndexes(ctx, []query.Index{query.TypeIndex("Object", query.By("n"), true, false)}))
}

func planting(t *testing.T) func(store.Store) error {
	return func(st store.Store) error { return plant(t.Context(), st) }
}

func isMarked(t *testing.T, st store.Store) (marked bool) {
	t.Helper()
	if err := st.View(t.Context(), func(r store.Reader) error {
		mark, err := r.Setting(t.Context(), store.FillingKey())
		marked = mark != nil
		return err
	}); err != nil {
		t.Fatal(err)
	}
	return marked
}

func TestFailedFillingLeavesAnEmptyStore(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, b storetest.Backend) {
		st := b.Open(t)
		ctx, interrupt := context.WithCancel(t.Context())
		err := fill.Store(ctx, st, func(filling store.Store) error {
			if err := plant(ctx, filling); err != nil || !isMarked(t, st) || isMarked(t, filling) {
				t.Errorf("%v; want a mark for all but the filler", err)
			}
			interrupt()
			return ctx.Err()
		})
		if !errors.Is(err, context.Canceled) || isMarked(t, st) {
			t.Fatalf("got %v, want the cause and no mark", err)
		}
		// Anything left would be refused, or clash.
		if err := fill.Store(t.Context(), st, planting(t)); err != nil || isMarked(t, st) {
			t.Fatalf("filling it again: %v", err)
		}
		if err := fill.Store(t.Context(), st, planting(t)); !errors.Is(err, fill.ErrNotEmpty) || isMarked(t, st) {
			t.Errorf("filling a full store: %v", err)
		}
	})
}

func TestLaterFillingTakesOver(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, b storetest.Backend) {
		st := b.Open(t)
		err := fill.Store(t.Context(), st, func(first store.Store) error {
			if err := errors.Join(plant(t.Context(), first), fill.Store(t.Context(), st, planting(t))); err != nil {
				t.Error(err)
			}
			return first.Turn(t.Context(), func(store.Writer) error { return nil })
		})
		if err == nil || !strings.Contains(err.Error(), "taken over") {
			t.Errorf("the first filling ended with %v", err)
		}
		if err := fill.Store(t.Context(), st, planting(t)); !errors.Is(err, fill.ErrNotEmpty) {
			t.Errorf("what the second put there is gone: %v", err)
		}
	})
}

func TestFilesAloneMakeAStoreNotEmpty(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, b storetest.Backend) {
		st := b.Open(t)
		if err := st.Blobs().Put(t.Context(), object.ID{2}, strings.NewReader("another's")); err != nil {
			t.Fatal(err)
		}
		if err := fill.Store(t.Context(), st, planting(t)); !errors.Is(err, fill.ErrNotEmpty) {
			t.Errorf("got %v", err)
		}
	})
}
