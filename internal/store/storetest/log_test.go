package storetest_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"testing"

	"objserver/internal/object"
	"objserver/internal/store"
)

func TestLog(t *testing.T) {
	onEachStore(t, func(t *testing.T, f fixture) {
		head := store.Head{Seq: 4, Revisions: map[string]int64{"type": 3}}
		records := []store.Record{
			{Seq: 2, Turn: object.NewID(), Time: 7, User: "ann", Touched: []uint64{1, math.MaxUint64}, Count: 1},
			{Seq: 3, Settings: []string{"type/A"}},
			{Seq: 4},
		}
		written := append([]store.Record{}, records...)
		written[0].Rows = []store.Row{{Action: store.Updated, ID: f.root.ID, Version: 2, At: store.Place{Path: "/"}, Before: f.root}}
		must(t, f.Turn(t.Context(), func(w store.Writer) error { return w.Append(t.Context(), head, written) }))
		f.reopened().view(func(ctx context.Context, r store.Reader) {
			if !reflect.DeepEqual(r.Head(), head) {
				t.Errorf("the head is %+v", r.Head())
			}
			for after, want := range map[int64][]store.Record{1: records[:2], 3: records[2:], 4: nil} {
				if got, err := r.Records(ctx, after, 2); err != nil || !reflect.DeepEqual(got, want) {
					t.Errorf("after %d: got %+v, %v; want %+v", after, got, err, want)
				}
			}
		})
	})
}

func TestSettings(t *testing.T) {
	key := func(kind, name string) store.SettingKey { return store.SettingKey{Kind: kind, Name: name} }
	first, second := object.D("$ref", "a.b", "x", nil), object.D("b", 1.5)
	onEachStore(t, func(t *testing.T, f fixture) {
		for _, round := range []map[store.SettingKey]object.Doc{
			{key("user", "kept"): first, key("user", "replaced"): first, key("user", "gone"): first, key("users", "other"): first},
			{key("user", "replaced"): second, key("user", "gone"): nil, key("user", "never"): nil, key("user", "a/.*"): {}},
		} {
			must(t, f.commit(func(ctx context.Context, w store.Writer) (err error) {
				for key, value := range round {
					err = errors.Join(err, w.PutSetting(ctx, key, value))
				}
				return err
			}))
		}
		want := map[string]object.Doc{"kept": first, "replaced": second, "a/.*": {}}
		f.view(func(ctx context.Context, r store.Reader) {
			if got, err := r.Settings(ctx, "user"); err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("the settings are %v, %v", got, err)
			}
			for _, name := range []string{"kept", "a/.*", "gone"} {
				if got, err := r.Setting(ctx, key("user", name)); err != nil || !reflect.DeepEqual(got, want[name]) {
					t.Errorf("%s is %#v, %v", name, got, err)
				}
			}
		})
	})
}
