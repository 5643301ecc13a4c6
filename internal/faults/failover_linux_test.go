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
	lateSuccessor(t, set, servers[0], servers[1])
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

// A secondary learns that a write is committed a moment after the client does. If it is
// elected in that moment, its snapshots lack the write. A fail point makes the moment last.
func lateSuccessor(t *testing.T, set *mongotest.ReplicaSet, writer, reader *server) {
	writer.insist(put("/late", `{"n": 1}`))
	primary := set.AwaitWhole()
	lag := func(on bool) {
		set.SetFailPoint((primary+1)%3, "disableSnapshotting", on)
		set.SetFailPoint((primary+2)%3, "disableSnapshotting", on)
	}
	lag(true)
	writer.insist(put("/late", `{"n": 2}`))
	set.StepDown()
	set.AwaitSuccessor(primary)
	told := make(chan answer)
	go func() { told <- reader.send(get("/late")) }()
	time.Sleep(time.Second)
	lag(false)
	writer.insist(put("/later", `{}`))
	if got := <-told; !got.unavailable() && countsIn(got.body)[0] != 2 {
		t.Errorf("a new primary lacks an acknowledged write: %v", got)
	}
}
