package storetest_test

import (
	"context"
	"errors"
	"os"
	"testing"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"

	"objserver/internal/mongotest"
	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/store"
	"objserver/internal/store/storetest"
)

// askEveryWay returns the error of each kind of query.
func askEveryWay(ctx context.Context, r store.Reader, q *query.Query) map[string]error {
	ignore := func(*object.Object) error { return nil }
	resumed := *q
	resumed.After = []any{"0"}
	errs := map[string]error{"Find": r.Find(ctx, q, ignore), "Find after": r.Find(ctx, &resumed, ignore)}
	_, errs["Count"] = r.Count(ctx, q)
	_, errs["Facet"] = r.Facet(ctx, q, query.Path{"n"})
	_, errs["Examined"] = r.Examined(ctx, q)
	return errs
}

func (f fixture) wantOutOfTime(ctx context.Context, r store.Reader) {
	for call, err := range askEveryWay(ctx, r, childrenOf(f.root)) {
		if !errors.Is(err, context.DeadlineExceeded) {
			f.t.Errorf("%s gave %v", call, err)
		}
	}
}

func TestQueryPastItsDeadline(t *testing.T) {
	onEachStore(t, func(_ *testing.T, f fixture) {
		f.apply(creating(numbered(f.root, 3)...)...)
		f.view(func(ctx context.Context, r store.Reader) {
			late, cancel := context.WithDeadline(ctx, time.Time{}.Add(1))
			defer cancel()
			f.wantOutOfTime(late, r)
		})
	})
}

func TestQueryStopsMidway(t *testing.T) {
	const count = 500
	onEachStore(t, func(t *testing.T, f fixture) {
		f.apply(creating(numbered(f.root, count)...)...)
		f.view(func(ctx context.Context, r store.Reader) {
			for _, sort := range []query.Sort{query.By(object.KeyName), query.By("n", object.KeyName)} {
				ctx, cancel := context.WithCancel(ctx)
				found := 0
				err := r.Find(ctx, &query.Query{Filter: query.And{query.ChildOf(f.root.ID)}, Sort: sort}, func(*object.Object) error {
					found++
					cancel()
					return nil
				})
				if cancel(); !errors.Is(err, context.Canceled) || found == count {
					t.Errorf("by %s: got %v after %d objects", sort, err, found)
				}
			}
		})
	})
}

// The fail point ends at once every operation that has a maxTimeMS, and no other.
// It holds for the whole server, so this test does not run in parallel.
func TestMongoDBIsToldTheDeadline(t *testing.T) {
	if os.Getenv(mongotest.URIVariable) != "" {
		t.Skip("a fail point would disturb the server's other users")
	}
	f := newFixture(t, storetest.New(t, "mongo"))
	f.apply(creating(numbered(f.root, 3)...)...)
	admin := database(t, f.backend.Location).Client().Database("admin")
	setFailPoint := func(mode string) {
		must(t, admin.RunCommand(t.Context(), bson.D{{Key: "configureFailPoint", Value: "maxTimeAlwaysTimeOut"}, {Key: "mode", Value: mode}}).Err())
	}
	f.view(func(ctx context.Context, r store.Reader) {
		setFailPoint("alwaysOn")
		defer setFailPoint("off")
		for call, err := range askEveryWay(ctx, r, childrenOf(f.root)) {
			if err != nil {
				t.Errorf("with no deadline, %s gave %v", call, err)
			}
		}
		distant, cancel := context.WithTimeout(ctx, time.Hour)
		defer cancel()
		f.wantOutOfTime(distant, r)
	})
}
