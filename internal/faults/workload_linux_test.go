package faults

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

const (
	clients = 8
	pairs   = 3
)

// workload is concurrent clients that record what they are told.
//
// A pair is two counters, a and b. An add is one batch that raises a, leaves a
// receipt under the add's own name, and raises b. So the counters are always
// equal, each add is told another number, and the receipts say which adds happened.
type workload struct {
	t       *testing.T
	servers []*server
	began   time.Time
	added   []atomic.Int64 // by server: when the latest acknowledged add was sent
	stop    func()

	mu      sync.Mutex
	history history
}

func startWorkload(t *testing.T, servers ...*server) *workload {
	t.Helper()
	for pair := range pairs {
		for _, path := range []string{"/pairs/%d/a", "/pairs/%d/b", "/receipts/%d"} {
			servers[0].insist(put(fmt.Sprintf(path, pair)+"?parents=true", `{"n": 0}`))
		}
	}
	w := &workload{t: t, servers: servers, began: time.Now(), added: make([]atomic.Int64, len(servers))}
	var stopping atomic.Bool
	var running sync.WaitGroup
	for i := range clients {
		c := &client{workload: w, id: i, random: dice(t, 1+i), home: i % len(servers)}
		running.Go(func() {
			for !stopping.Load() && t.Context().Err() == nil {
				c.step()
			}
		})
	}
	w.stop = func() {
		stopping.Store(true)
		running.Wait()
	}
	t.Cleanup(w.stop)
	w.awaitProgress(servers...)
	return w
}

func (w *workload) now() int64 { return int64(time.Since(w.began)) }

// awaitProgress waits until each of the servers has acknowledged an add that was sent after the call.
func (w *workload) awaitProgress(servers ...*server) {
	w.t.Helper()
	since := w.now()
	for _, s := range servers {
		eventually(w.t, "a write to succeed", func() bool {
			s.wantAlive()
			return w.added[slices.Index(w.servers, s)].Load() > since
		})
	}
}

func (w *workload) record(note func(*history)) {
	w.mu.Lock()
	defer w.mu.Unlock()
	note(&w.history)
}

type client struct {
	*workload
	id, home, steps int
	random          *rand.Rand
}

func (c *client) step() {
	c.steps++
	name, pair := fmt.Sprintf("c%d-%d", c.id, c.steps), c.random.IntN(pairs)
	switch roll := c.random.IntN(20); {
	case roll < 4:
		c.add(pair, name, "")
	case roll < 8:
		c.add(pair, name, name)
	case roll < 12:
		c.read(pair, fmt.Sprintf("/pairs/%d/@items", pair))
	case roll < 17:
		c.read(pair, fmt.Sprintf("/pairs/%d/%c", pair, 'a'+c.random.IntN(2)))
	case roll < 19:
		c.reshape()
	default:
		c.upload(name)
	}
	pause(c.random, 30*time.Millisecond)
}

// ask sends a request, and notes an answer that no fault excuses.
func (c *client) ask(server int, r request, excused ...int) answer {
	got := c.servers[server].send(r)
	if !got.ok() && got.err == nil && !got.unavailable() && !slices.Contains(excused, got.status) {
		c.record(func(h *history) { h.complain("%s %s was answered %v", r.method, r.path, got) })
	}
	return got
}

func adding(pair int, name, key string) request {
	return request{method: "POST", path: "/@batch", key: key, body: fmt.Sprintf(`{"requests": [
		{"method": "POST", "path": "/pairs/%[1]d/a/@update", "body": {"$inc": {"n": 1}}},
		{"method": "PUT", "path": "/receipts/%[1]d/%[2]s", "body": {}},
		{"method": "POST", "path": "/pairs/%[1]d/b/@update", "body": {"$inc": {"n": 1}}}]}`, pair, name)}
}

// add is sent once if it has no key, and else to any server until it is acknowledged.
func (c *client) add(pair int, name, key string) {
	op := operation{client: c.id, pair: pair, receipt: name, call: c.now()}
	for server := c.home; ; server = c.random.IntN(len(c.servers)) {
		sent := c.now()
		got := c.ask(server, adding(pair, name, key))
		if op.inDoubt = op.inDoubt || got.inDoubt(); got.ok() {
			op.counts = countsIn(got.body)
			c.added[server].Store(sent)
		}
		if got.ok() || key == "" || c.t.Context().Err() != nil || time.Duration(c.now()-op.call) > patience {
			break
		}
		pause(c.random, 100*time.Millisecond)
	}
	op.done = c.now()
	c.record(func(h *history) { h.operations = append(h.operations, op) })
}

func (c *client) read(pair int, path string) {
	op := operation{client: c.id, pair: pair, call: c.now()}
	if got := c.ask(c.home, get(path)); got.ok() {
		op.counts, op.done = countsIn(got.body), c.now()
		c.record(func(h *history) { h.operations = append(h.operations, op) })
	}
}

// countsIn returns the counters in a batch's answer, a listing or an object.
func countsIn(body string) []int {
	type counter struct{ N int }
	var told struct {
		counter
		Items     []counter
		Responses []struct{ Body counter }
	}
	switch err := json.Unmarshal([]byte(body), &told); {
	case err != nil:
		return []int{-1}
	case len(told.Responses) == 3:
		return []int{told.Responses[0].Body.N, told.Responses[2].Body.N}
	case len(told.Items) == 2:
		return []int{told.Items[0].N, told.Items[1].N}
	}
	return []int{told.N}
}

// reshape makes, moves or deletes a part of a small tree that all clients fight over.
func (c *client) reshape() {
	place := func(depth int) string {
		path := "/thicket"
		for range depth {
			path += fmt.Sprintf("/%d", c.random.IntN(3))
		}
		return path
	}
	r := put(place(3)+"?parents=true", `{}`)
	if roll := c.random.IntN(6); roll < 2 {
		r = request{method: "POST", path: place(1+roll) + "/@move", body: `{"to": "` + place(c.random.IntN(3)) + `"}`}
	} else if roll == 2 {
		r = request{method: "DELETE", path: place(1+c.random.IntN(2)) + "?recursive=true"}
	}
	c.ask(c.home, r, 404, 409)
}

func contentOf(name string) string { return strings.Repeat(name+" ", 100) }

func (c *client) upload(name string) {
	if c.ask(c.home, put("/files/"+name+"/@file?parents=true", contentOf(name))).ok() {
		c.record(func(h *history) { h.files = append(h.files, name) })
	}
}
