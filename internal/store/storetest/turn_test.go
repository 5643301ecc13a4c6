package storetest_test

import (
	"context"
	"errors"
	"sync"
	"testing"

	"objserver/internal/object"
	"objserver/internal/store"
)

var counter = store.SettingKey{Kind: "test", Name: "counter"}

func TestViewIsASnapshot(t *testing.T) {
	onEachStore(t, func(t *testing.T, f fixture) {
		old, peer := child(f.root, "old"), f.peer()
		f.apply(creating(old)...)
		f.view(func(ctx context.Context, r store.Reader) {
			// So small a turn does not grow the embedded store's map, and need not wait for the view.
			must(t, peer.commit(func(ctx context.Context, w store.Writer) error {
				return errors.Join(w.Apply(ctx, append(creating(child(f.root, "new")), store.Change{Before: old})), w.PutSetting(ctx, counter, object.D("n", true)))
			}))
			f.wantIn(r, childrenOf(f.root), "old")
			value, err := r.Setting(ctx, counter)
			records, err2 := r.Records(ctx, 0, 10)
			if must(t, errors.Join(err, err2)); value != nil || len(records) != 2 || r.Head().Seq != 2 {
				t.Errorf("the view has the setting %v, %d records and the head %d", value, len(records), r.Head().Seq)
			}
		})
		f.want(childrenOf(f.root), "new")
	})
}

func TestOnlyATurnSeesItsWritesBeforeTheCommit(t *testing.T) {
	onEachStore(t, func(t *testing.T, f fixture) {
		must(t, f.commit(func(ctx context.Context, w store.Writer) error {
			must(t, w.Apply(ctx, creating(child(f.root, "a"))))
			must(t, w.PutSetting(ctx, counter, object.D("n", true)))
			f.wantIn(w, childrenOf(f.root), "a")
			if value, err := w.Setting(ctx, counter); err != nil || value == nil {
				t.Errorf("the turn reads its setting as %v, %v", value, err)
			}
			f.want(childrenOf(f.root))
			return nil
		}))
		f.reopened().want(childrenOf(f.root), "a")
	})
}

func TestFailedTurnLeavesNothing(t *testing.T) {
	refusal := errors.New("refused")
	for name, fail := range map[string]func() error{"error": func() error { return refusal }, "panic": func() error { panic(refusal) }} {
		t.Run(name, func(t *testing.T) {
			onEachStore(t, func(t *testing.T, f fixture) {
				if err := f.failAfterWriting(fail); !errors.Is(err, refusal) {
					t.Errorf("the turn ended with %v", err)
				}
				f.view(func(ctx context.Context, r store.Reader) {
					if value, err := r.Setting(ctx, counter); err != nil || value != nil || r.Head().Seq != 1 {
						t.Errorf("left the setting %v (%v) and the head %d", value, err, r.Head().Seq)
					}
				})
				f.peer().apply(creating(child(f.root, "next"))...)
				f.want(childrenOf(f.root), "next")
			})
		})
	}
}

func (f fixture) failAfterWriting(fail func() error) (err error) {
	defer func() {
		if recovered, ok := recover().(error); ok {
			err = recovered
		}
	}()
	ctx := f.t.Context()
	return f.Turn(ctx, func(w store.Writer) error {
		must(f.t, w.Apply(ctx, creating(child(f.root, "lost"))))
		must(f.t, w.PutSetting(ctx, counter, object.D("n", true)))
		must(f.t, appendRecord(ctx, w))
		return fail()
	})
}

func TestWritersTakeTurns(t *testing.T) {
	const writers, turns = 4, 10
	increment := func(ctx context.Context, w store.Writer) error {
		value, err := w.Setting(ctx, counter)
		if err != nil {
			return err
		}
		return w.PutSetting(ctx, counter, object.D("n", object.At[int64](value, "n")+1))
	}
	onEachStore(t, func(t *testing.T, f fixture) {
		var running sync.WaitGroup
		for range writers {
			peer := f.peer()
			running.Go(func() {
				for range turns {
					if err := peer.commit(increment); err != nil {
						t.Error(err)
					}
				}
			})
		}
		running.Wait()
		f.view(func(ctx context.Context, r store.Reader) {
			if value, err := r.Setting(ctx, counter); err != nil || object.At[int64](value, "n") != writers*turns {
				t.Errorf("the counter is %v, %v", value, err)
			}
		})
	})
}

func TestClosedStoreIsUnavailable(t *testing.T) {
	onEachStore(t, func(t *testing.T, f fixture) {
		if must(t, f.Ping(t.Context())); f.Shared() != f.backend.Shared {
			t.Errorf("Shared is %v", f.Shared())
		}
		must(t, f.Close())
		must(t, f.Close())
		for call, err := range map[string]error{
			"Ping": f.Ping(t.Context()),
			"View": f.View(t.Context(), func(store.Reader) error { return nil }),
			"Turn": f.Turn(t.Context(), func(store.Writer) error { return nil }),
		} {
			if !object.Is(err, object.Unavailable) {
				t.Errorf("%s gave %v", call, err)
			}
		}
	})
}
