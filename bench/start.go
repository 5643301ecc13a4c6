package main

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"time"
)

// start measures the time from starting the process to its first answer, and its memory when idle.
func (r *run) start() {
	t := newTable("Start")
	for _, kind := range r.stores() {
		store := r.newStore(kind)
		began := time.Now()
		first := r.serveObjects(store...)
		t.set("to ready, the first time", titleOf(kind), span(time.Since(began)))
		t.set("resident when idle after that", titleOf(kind), first.idleMemory())

		s := r.objserver(store)
		s.fill(newDice(0).people(r.objects))
		s.stop()
		var times []time.Duration
		for range 5 {
			began = time.Now()
			again := r.serveObjects(store...)
			times = append(times, time.Since(began))
			again.stop()
		}
		t.set("to ready with "+rounded(float64(r.objects))+" objects, the slowest of 5", titleOf(kind), span(slices.Max(times)))
		t.set("resident when idle with those", titleOf(kind), r.serveObjects(store...).idleMemory())
	}
	t.print()
}

// idleMemory stops the server. It does not ask for the figure, since checking a password takes 19 MiB.
func (s *server) idleMemory() string {
	defer s.stop()
	time.Sleep(2 * time.Second)
	_, line, _ := strings.Cut(string(must(os.ReadFile(fmt.Sprintf("/proc/%d/status", s.cmd.Process.Pid)))), "VmRSS:")
	var kibibytes float64
	must(fmt.Sscan(line, &kibibytes))
	return mebibytes(kibibytes * 1024)
}
