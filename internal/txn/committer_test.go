package txn_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/store/storetest"
	"objserver/internal/txn"
)

func TestWaitingRequestsShareOneCommit(t *testing.T) {
	onEachStore(t, func(t *testing.T, f *fixture) {
		requests := slices.Repeat([]request{add(f.b, 1)}, 5)
		for range 10 {
			requests = append(requests, create(child(f.a, object.NewID().Name())))
		}
		want(t, "errors", errors.Join(f.together(requests...)...), nil)
		want(t, "stats, with the fixture's commit", txn.Stats{Commits: f.Stats().Commits, Turns: f.Stats().Turns, Retries: f.Stats().Retries}, txn.Stats{Commits: 16, Turns: 2, Retries: 4})
		want(t, "the counter", counter(f.stored(f.b)), 5)
		want(t, "its version", f.stored(f.b).Version, 6)
	})
}

// whenRunAgain takes a step in every run but the first.
func whenRunAgain(step request) request {
	runs := 0
	return func(tx *txn.Tx) error {
		if runs++; runs == 1 {
			return nil
		}
		return step(tx)
	}
}

func TestAFailingRequestSparesItsTurn(t *testing.T) {
	onEachStore(t, func(t *testing.T, f *fixture) {
		errs := f.together(add(f.b, 1),
			all(add(f.b, 10), whenRunAgain(func(*txn.Tx) error { return errGone })),
			all(add(f.b, 100), whenRunAgain(func(*txn.Tx) error { panic("on purpose") })),
			add(f.b, 1000))
		want(t, "the others' errors", errors.Join(errs[0], errs[3]), nil)
		want(t, "the failure", errs[1], errGone)
		want(t, "the panic is reported", errs[2] != nil && strings.Contains(errs[2].Error(), "on purpose"), true)
		want(t, "the counter", counter(f.stored(f.b)), 1001)
		want(t, "turns", f.Stats().Turns, 2)
	})
}

func TestAFailingWriteSparesTheOtherRequests(t *testing.T) {
	onEachStore(t, func(t *testing.T, f *fixture) {
		index := query.TypeIndex("T", query.By("x", "y"), true, false)
		want(t, "building the index", f.Store().BuildIndexes(t.Context(), []query.Index{index}), nil)
		unindexable, pair := child(f.a, "arrays"), []any{"p", "q"}
		unindexable.Fields = object.Encode(object.D("x", pair, "y", pair))
		unencodable := paint(struct{}{})
		for kind, bad := range map[object.Kind]request{object.Invalid: create(unindexable), object.Internal: unencodable} {
			errs := f.together(add(f.b, 1), all(add(f.b, 100), bad), add(f.b, 1))
			if errs[0] != nil || !object.Is(errs[1], kind) || errs[2] != nil {
				t.Errorf("got %v, want only the second to fail, with kind %d", errs, kind)
			}
		}
		want(t, "the counter", counter(f.stored(f.b)), 4)
	})
}

func TestACancelledRequestIsNotCommitted(t *testing.T) {
	onEachStore(t, func(t *testing.T, f *fixture) {
		release := f.holdTurn()
		ctx, cancel := context.WithCancel(t.Context())
		result := make(chan error)
		go func() {
			_, err := f.Update(ctx, add(f.b, 10))
			result <- err
		}()
		f.awaitWaiting(1)
		cancel()
		want(t, "cancelled while waiting", <-result, context.Canceled)
		release()
		for range 50 {
			ctx, cancel := context.WithCancel(t.Context())
			_, err := f.Update(ctx, all(add(f.b, 100), func(*txn.Tx) error { cancel(); return nil }))
			want(t, "cancelled while running", errors.Is(err, context.Canceled), true)
		}
		f.commit(add(f.b, 1))
		want(t, "the counter", counter(f.stored(f.b)), 1)
	})
}

func TestCloseFinishesTheTurnAndRefusesLaterOnes(t *testing.T) {
	onEachStore(t, func(t *testing.T, f *fixture) {
		var closing sync.WaitGroup
		f.commit(all((*txn.Tx).Alone, func(*txn.Tx) error { closing.Go(f.Close); return nil }, add(f.b, 1)))
		closing.Wait()
		_, err := f.Update(t.Context(), add(f.b, 10))
		want(t, "a later write is unavailable", object.Is(err, object.Unavailable), true)
		want(t, "the counter", counter(f.stored(f.b)), 1)
	})
}

// Each manager writes flat out until both have done their share, so one that starved would never finish.
func TestTwoProcessesShareACounter(t *testing.T) {
	t.Parallel()
	const share = 60
	backend := storetest.New(t, "mongo")
	f, other := newFixture(t, backend.Open(t)), txn.NewManager(backend.Open(t))
	defer other.Close()
	var done [2]atomic.Int64
	var group sync.WaitGroup
	for i, m := range slices.Repeat([]*txn.Manager{f.Manager, other}, 4) {
		group.Go(func() {
			for min(done[0].Load(), done[1].Load()) < share && !t.Failed() {
				_, err := m.Update(t.Context(), add(f.b, 1))
				want(t, "a write", err, nil)
				done[i%2].Add(1)
			}
		})
	}
	group.Wait()
	want(t, "the counter", counter(f.stored(f.b)), done[0].Load()+done[1].Load())
}

func TestANameThatWasPresumedFreeIsNeverTakenTwice(t *testing.T) {
	onEachStore(t, func(t *testing.T, f *fixture) {
		errTaken := errors.New("taken")
		createIfFree := func(name object.Name) request {
			return func(tx *txn.Tx) error {
				tx.PresumeFree(f.a.ID, name)
				if holder, err := tx.Child(f.a.ID, name); holder != nil || err != nil {
					return errors.Join(err, errTaken)
				}
				return create(child(f.a, name))(tx)
			}
		}
		_, err := f.Update(t.Context(), createIfFree("kid"))
		want(t, "refused as taken", errors.Is(err, errTaken), true)
		errs := f.together(createIfFree("new"), createIfFree("new"))
		want(t, "the first of two", errs[0], nil)
		want(t, "the second is refused as taken", errors.Is(errs[1], errTaken), true)
	})
}
