package mongostore

import (
	"context"
	"errors"
	"sync"
	"testing"
	"time"

	"objserver/internal/mongotest"
	"objserver/internal/store"
)

func openStore(t *testing.T, uri string) *Store {
	t.Helper()
	s, err := Open(t.Context(), uri)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = s.Close() })
	return s
}

// longTurn takes a turn that outlasts the first grace, while a rival keeps asking for the head. It returns how often it ran.
func longTurn(t *testing.T, holder, rival *Store) (runs int) {
	ctx, stopRival := context.WithCancel(t.Context())
	var rivalry sync.WaitGroup
	contend := sync.OnceFunc(func() {
		rivalry.Go(func() {
			for ; ctx.Err() == nil; time.Sleep(lookPeriod) {
				_ = rival.Turn(ctx, func(store.Writer) error { return nil }) // it fails when it is stopped
			}
		})
	})
	patient, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	err := holder.Turn(patient, func(w store.Writer) error {
		runs++
		contend()
		time.Sleep(2*firstGrace - pulsePeriod)
		return w.Append(t.Context(), store.Head{Seq: 1}, []store.Record{{Seq: 1}})
	})
	stopRival()
	rivalry.Wait()
	err = errors.Join(err, rival.View(t.Context(), func(r store.Reader) error {
		if r.Head().Seq != 1 {
			t.Errorf("the head is %d", r.Head().Seq)
		}
		return nil
	}))
	if err != nil {
		t.Fatal(err)
	}
	return runs
}

func TestALongTurnWithAPulseIsLeftAlone(t *testing.T) {
	t.Parallel()
	uri := mongotest.URI(t)
	if runs := longTurn(t, openStore(t, uri), openStore(t, uri)); runs != 1 {
		t.Errorf("it ran %d times", runs)
	}
}

func TestALongTurnWhosePulseIsLostGetsThroughInTheEnd(t *testing.T) {
	t.Parallel()
	uri := mongotest.URI(t)
	holder, closed := openStore(t, uri), openStore(t, uri)
	if err := closed.Close(); err != nil {
		t.Fatal(err)
	}
	holder.queue.meta = closed.queue.meta
	if runs := longTurn(t, holder, openStore(t, uri)); runs < 2 {
		t.Errorf("it ran %d times, so it was never taken for dead", runs)
	}
}
