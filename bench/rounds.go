package main

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"time"
)

// inRounds measures each of some subjects in turn, again and again, and returns each one's median.
// A machine's speed drifts from minute to minute, and this way that meets them all alike.
func inRounds[S any](r *run, subjects []S, measure func(S) float64) []float64 {
	figures, medians := make([][]float64, len(subjects)), make([]float64, len(subjects))
	for range r.rounds {
		for i, s := range subjects {
			figures[i] = append(figures[i], measure(s))
		}
	}
	for i := range medians {
		medians[i] = slices.Sorted(slices.Values(figures[i]))[r.rounds/2]
	}
	return medians
}

// dice returns dice that nobody has thrown yet for a subject, so that no request repeats
// an earlier one, and that are the same for every subject that does the same jobs.
func (s *subject) dice() dice {
	s.throws++
	return newDice(s.throws)
}

// sustained returns the run for jobs that write. Every store puts some of that work off, so a short burst would flatter it.
func (r *run) sustained() *run {
	longer := *r
	longer.duration, longer.most = 5*r.duration, r.most/5
	return &longer
}

// awaitQuiet waits, for a quarter of a minute at most, until no subject is catching up on the work that it put off.
func awaitQuiet() {
	const step, stepsOfQuiet = 300 * time.Millisecond, 4 // the embedded store begins after a second
	idle := func() (seconds float64) {
		must(fmt.Sscan(string(must(os.ReadFile("/proc/uptime"))), new(float64), &seconds))
		return seconds / float64(runtime.NumCPU())
	}
	for quiet, deadline := 0, time.Now().Add(15*time.Second); quiet < stepsOfQuiet && time.Now().Before(deadline); quiet++ {
		before := idle()
		time.Sleep(step)
		if idle()-before < 0.8*step.Seconds() {
			quiet = -1
		}
	}
}
