package faults

import (
	"syscall"
	"testing"
	"time"

	"objserver/internal/mongotest"
)

func TestThePrimaryIsLost(t *testing.T) {
	t.Parallel()
	set, random := mongotest.NewReplicaSet(t), dice(t, 0)
	servers := []*server{startServer(t, set.URI()), startServer(t, set.URI())}
	w := startWorkload(t, servers...)
	stepDown := func(int) { set.StepDown() }
	kill := func(primary int) {
		set.Kill(primary)
		w.awaitProgress(servers...)
		set.Revive(primary)
	}
	// Only here does a member wake up deposed, so only here may a read be old.
	freeze := func(primary int) {
		from := w.now()
		set.Signal(primary, syscall.SIGSTOP)
		set.AwaitSuccessor(primary)
		pause(random, 2*time.Second)
		set.Signal(primary, syscall.SIGCONT)
		set.AwaitWhole()
		w.record(func(h *history) { h.deposed = append(h.deposed, span{from, w.now()}) })
	}
	for range rounds(1, 10) {
		for _, fault := range []func(primary int){stepDown, freeze, kill} {
			primary := set.AwaitWhole()
			pause(random, 300*time.Millisecond)
			fault(primary)
			w.awaitProgress(servers...)
		}
	}
	w.finish()
}
