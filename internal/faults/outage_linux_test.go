package faults

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"objserver/internal/mongotest"
)

func (s *server) wantAliveButNotReady() {
	s.t.Helper()
	s.expect(200, get("/@health"))
	if got := s.send(get("/@ready")); !got.unavailable() {
		s.t.Errorf("without its store, @ready says %v", got)
	}
}

func TestTheLinkIsCutOrSlowed(t *testing.T) {
	t.Parallel()
	uri, random := mongotest.Guarded(t), dice(t, 0)
	l := newLink(t, uri)
	near, far := startServer(t, uri), startServer(t, l.uri)
	w := startWorkload(t, near, far)
	duringCommit := func(trap int32, outage time.Duration) func() {
		return func() {
			l.arm(trap)
			l.awaitSprung()
			pause(random, 50*time.Millisecond)
			l.cut()
			time.Sleep(outage)
		}
	}
	faults := []func(){
		func() { l.cut(); far.wantAliveButNotReady() },
		func() { l.state.Store(silent); far.wantAliveButNotReady(); w.awaitProgress(near) },
		func() { l.connect(30 * time.Millisecond); far.insist(get("/@ready")); w.awaitProgress(far) },
		duringCommit(loseCommit, 100*time.Millisecond),
		duringCommit(loseAnswer, 100*time.Millisecond),
	}
	faults = slices.Repeat(faults, rounds(1, 15))
	if *soak { // for longer than anything waits
		faults = append(faults, duringCommit(loseCommit, 65*time.Second), duringCommit(loseAnswer, 65*time.Second))
	}
	for _, fault := range faults {
		pause(random, 200*time.Millisecond)
		fault()
		l.connect(0)
		w.awaitProgress(near, far)
		far.insist(get("/@ready"))
	}
	w.finish()
}

// doubt is a keyed write whose server lost MongoDB during the commit.
type doubt struct {
	trap  int32
	link  *link
	far   *server
	path  string
	write request
	told  chan answer
}

func TestAnUnknownOutcomeIsToldAndItsKeySettlesIt(t *testing.T) {
	t.Parallel()
	uri := mongotest.Guarded(t)
	near := startServer(t, uri)
	// Both are begun before either is looked at, since each takes as long as a server repeats a commit.
	for _, d := range []*doubt{raiseDoubt(t, near, loseAnswer), raiseDoubt(t, near, loseCommit)} {
		d.far.wantAliveButNotReady()
		if got := <-d.told; !got.unavailable() || !strings.Contains(got.body, `"outcome_unknown"`) {
			t.Errorf("%s: got %v", d.path, got)
		}
		settled := near.expect(200, d.write)
		if replayed := settled.header.Get("Idempotent-Replayed") != ""; replayed != (d.trap == loseAnswer) {
			t.Errorf("%s: the retry was a replay: %t", d.path, replayed)
		}
		d.link.connect(0)
		d.far.insist(get("/@ready"))
		if again := d.far.insist(d.write); again.body != settled.body {
			t.Errorf("%s: one server says %v, and the other %v", d.path, settled, again)
		}
		if n := countsIn(d.far.insist(get(d.path)).body)[0]; n != 1 {
			t.Errorf("%s was raised %d times", d.path, n)
		}
		d.far.insist(put(d.path, `{}`))
	}
	must(t, integrity(uri))
}

func raiseDoubt(t *testing.T, near *server, trap int32) *doubt {
	d := &doubt{trap: trap, link: newLink(t, near.location), path: fmt.Sprintf("/counter%d", trap), told: make(chan answer, 1)}
	d.far, d.write = startServer(t, d.link.uri), request{method: "POST", path: d.path + "/@update", body: `{"$inc": {"n": 1}}`, key: d.path}
	near.expect(201, put(d.path, `{"n": 0}`))
	d.far.expect(200, get("/@ready"))
	d.link.arm(trap)
	go func() { d.told <- d.far.send(d.write) }()
	if d.link.awaitSprung(); trap == loseAnswer {
		eventually(t, "the commit to show", func() bool { return countsIn(near.send(get(d.path)).body)[0] == 1 })
		d.link.cut() // the other stays silent, so that both ways to lose a link are tried
	}
	return d
}
