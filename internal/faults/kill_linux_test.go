package faults

import (
	"syscall"
	"testing"
	"time"

	"objserver/internal/mongotest"
	"objserver/internal/store/storetest"
)

func TestAKilledServerLosesNothing(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, b storetest.Backend) {
		s, random := startServer(t, b.Location), dice(t, 0)
		w := startWorkload(t, s)
		for range rounds(5, 100) {
			pause(random, 300*time.Millisecond)
			s.kill()
			s.start()
			w.awaitProgress(s)
		}
		w.finish()
	})
}

// The commit is held on its way, so the server has the head when it is struck.
// It arrives once the other has taken over. MongoDB's user has only readWrite.
func TestTheOtherServerTakesOverInTime(t *testing.T) {
	t.Parallel()
	const promise = 5 * time.Second
	uri := mongotest.Guarded(t)
	l := newLink(t, uri)
	other, victim := startServer(t, uri), startServer(t, l.uri)
	w := startWorkload(t, other, victim)
	for range rounds(1, 15) {
		for _, fault := range []struct {
			name         string
			strike, mend func()
		}{
			{"killed", victim.kill, victim.start},
			{"frozen", func() { victim.signal(syscall.SIGSTOP) }, func() { victim.signal(syscall.SIGCONT) }},
		} {
			l.arm(holdCommit)
			l.awaitSprung()
			fault.strike()
			struck := time.Now()
			other.expect(201, request{method: "POST", path: "/", body: `{}`})
			if took := time.Since(struck); took > promise {
				t.Errorf("with one server %s, the other took a write after %v", fault.name, took)
			} else {
				t.Logf("%s: %v", fault.name, took)
			}
			w.awaitProgress(other)
			l.release()
			fault.mend()
			w.awaitProgress(other, victim)
		}
	}
	w.finish()
}
