package faults

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"objserver/internal/store/storetest"
)

// maxMemory, in MiB, is less than the large bodies or the slow clients here would have the server hold.
const maxMemory = 1200

// watchMemory fails the test if the server ever holds too much.
func (s *server) watchMemory() {
	peak := make(chan int)
	go func() {
		most := 0
		for ; s.t.Context().Err() == nil; time.Sleep(20 * time.Millisecond) {
			most = max(most, s.memory())
		}
		peak <- most
	}()
	s.t.Cleanup(func() {
		most := <-peak
		if s.t.Logf("the server held up to %d MiB", most); most == 0 || most > maxMemory {
			s.t.Errorf("want a peak of up to %d MiB", maxMemory)
		}
	})
}

// capacity returns how often the server answers a request in a second.
func (s *server) capacity(r request) float64 {
	var answered atomic.Int64
	var running sync.WaitGroup
	began := time.Now()
	for range 8 {
		running.Go(func() {
			for time.Since(began) < time.Second/2 && s.send(r).ok() {
				answered.Add(1)
			}
		})
	}
	running.Wait()
	return float64(answered.Load()) / time.Since(began).Seconds()
}

// flood is what came of offering a server too much.
type flood struct {
	mu       sync.Mutex
	served   int
	refusals []time.Duration
	others   []answer
}

func (f *flood) note(got answer, took time.Duration) {
	f.mu.Lock()
	defer f.mu.Unlock()
	switch {
	case got.ok():
		f.served++
	case got.overloaded():
		f.refusals = append(f.refusals, took)
	case !got.unavailable(): // on a starved machine, a query can run out of time
		f.others = append(f.others, got)
	}
}

func (f *flood) refused() int {
	f.mu.Lock()
	defer f.mu.Unlock()
	return len(f.refusals)
}

// offer sends a request at a rate, whether or not the earlier ones are answered. On a busy
// machine the capacity may have been measured too low, so then it goes on, ever faster.
func (s *server) offer(r request, rate float64, span time.Duration) *flood {
	const maxOpen = 3000 // within the kernel's queue of connections
	var running sync.WaitGroup
	f, open, began := new(flood), make(chan struct{}, maxOpen), time.Now()
	for due := began; time.Since(began) < span || f.refused() == 0 && time.Since(began) < patience; {
		if time.Since(began) > span {
			rate++
		}
		due = due.Add(time.Duration(float64(time.Second) / rate))
		time.Sleep(time.Until(due))
		open <- struct{}{}
		running.Go(func() {
			sent := time.Now()
			got := s.send(r)
			f.note(got, time.Since(sent))
			<-open
		})
	}
	running.Wait()
	return f
}

// probe reads an object again and again, until the returned function is called. That tells the slowest.
func (s *server) probe(path string) (stop func() time.Duration) {
	var stopping atomic.Bool
	result := make(chan time.Duration, 1)
	go func() {
		var slowest time.Duration
		for ; !stopping.Load(); time.Sleep(100 * time.Millisecond) {
			sent := time.Now()
			if got := s.send(get(path)); !got.ok() {
				s.t.Errorf("beside too many queries, a read got %v", got)
			}
			slowest = max(slowest, time.Since(sent))
		}
		result <- slowest
	}()
	return func() time.Duration {
		stopping.Store(true)
		return <-result
	}
}

// It uses every core, so it runs before the other tests, and on one store after the other.
func TestTenTimesTheLoad(t *testing.T) {
	for _, name := range []string{"bolt", "mongo"} {
		t.Run(name, func(t *testing.T) { overload(t, storetest.New(t, name)) })
	}
}

func overload(t *testing.T, b storetest.Backend) {
	s := startServer(t, b.Location)
	s.watchMemory()
	s.expect(201, put("/many", `{}`))
	s.expect(201, request{method: "POST", path: "/many", body: "[" + strings.Repeat(`{"text": "some words to look through"},`, 2999) + "{}]"})
	scan := get("/many/@items?where.text:contains=none")
	rate, stopProbing := s.capacity(scan), s.probe("/many")
	f := s.offer(scan, 10*rate, time.Duration(rounds(4, 60))*time.Second)
	slowestRead := stopProbing()
	if f.served == 0 || len(f.refusals) == 0 || len(f.others) > 0 {
		t.Fatalf("%d were served, %d refused, and %d neither: %v", f.served, len(f.refusals), len(f.others), f.others[:min(3, len(f.others))])
	}
	slices.Sort(f.refusals)
	median, quick := f.refusals[len(f.refusals)/2], 2*time.Second
	if !*soak { // the machine may be busy with other tests, and the first refusals are those that waited
		quick = 3*time.Second + 3*slowestRead
	}
	t.Logf("at ten times %.0f a second, %d were served and %d refused, half within %v; reads took up to %v", rate, f.served, len(f.refusals), median, slowestRead)
	if median > quick {
		t.Errorf("want refusals within %v", quick)
	}
	s.expect(200, scan)
	s.expect(201, put("/after", `{}`))
	if strings.Contains(s.output("stderr"), "overloaded") {
		t.Error("refusals flood the log of errors")
	}
	if !strings.Contains(s.expect(200, get("/@metrics")).body, fmt.Sprintf("objserver_refused_total{limit=\"queries\"} %d\n", len(f.refusals))) {
		t.Error("the metrics do not count the refusals")
	}
}
