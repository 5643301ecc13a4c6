package txn_test

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"objserver/internal/object"
	"objserver/internal/store"
	"objserver/internal/store/storetest"
	"objserver/internal/txn"
)

// distant is a store whose round trips are slow enough for requests to meet.
type distant struct {
	store.Store
	store.Remote
	lookups atomic.Int64
	// gone fails the next lookup of several names, as if its caller had hung up.
	gone atomic.Bool
}

type distantSnapshot struct {
	store.Snapshot
	from *distant
}

type distantReader struct {
	store.Reader
	from *distant
}

const distance = 200 * time.Millisecond

func (d *distant) Snapshot(ctx context.Context) (store.Snapshot, error) {
	time.Sleep(distance)
	snapshot, err := d.Remote.Snapshot(ctx)
	return distantSnapshot{snapshot, d}, err
}

func (s distantSnapshot) View(ctx context.Context, fn func(store.Reader) error) error {
	return s.Snapshot.View(ctx, func(r store.Reader) error { return fn(distantReader{r, s.from}) })
}

func (r distantReader) Children(ctx context.Context, parent object.ID, names []object.Name) ([]*object.Object, error) {
	r.from.lookups.Add(1)
	time.Sleep(distance)
	if len(names) > 1 && r.from.gone.Swap(false) {
		return nil, context.Canceled
	}
	return r.Reader.Children(ctx, parent, names)
}

func TestRequestsShareLookupsButNotFailures(t *testing.T) {
	t.Parallel()
	const requests = 64
	f := newFixture(t, storetest.New(t, "mongo").Open(t))
	var creates []request
	for i := 0; i < requests; i += 2 {
		creates = append(creates, create(child(f.b, object.Name(fmt.Sprint(i)))))
	}
	f.commit(all(creates...))
	st := &distant{Store: f.Store(), Remote: f.Store().(store.Remote)}
	manager := txn.NewManager(st)
	defer manager.Close()
	askAll := func() int64 {
		var failed atomic.Int64
		var running sync.WaitGroup
		for i := range requests {
			running.Go(func() {
				err := manager.View(t.Context(), func(tx *txn.Tx) error {
					found, err := tx.Child(f.b.ID, object.Name(fmt.Sprint(i)))
					if err == nil && ((found != nil) != (i%2 == 0) || found != nil && string(found.Name) != fmt.Sprint(i)) {
						t.Errorf("asking for %d gave %v", i, found)
					}
					return err
				})
				if err != nil {
					failed.Add(1)
				}
			})
		}
		running.Wait()
		return failed.Load()
	}
	want(t, "failures", askAll(), 0)
	if lookups := st.lookups.Load(); lookups > requests/2 {
		t.Errorf("%d requests made %d lookups", requests, lookups)
	}
	st.gone.Store(true)
	want(t, "failures, when one that asks for others has gone", askAll(), 1)
}
