package tree

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"sync"
	"time"

	"objserver/internal/access"
	"objserver/internal/object"
)

const (
	// pollPeriod is how often the feed looks for the commits of other processes, and for tokens that have run out.
	pollPeriod   = 50 * time.Millisecond
	feedPatience = 30 * time.Second // with the store
	// backlog is how many stretches a listener may fall behind before the feed lets it go.
	backlog = 64
)

// feed is the one reader of the log for all of a process's listeners that have caught
// up. It runs while there are any. Whenever it cannot serve one it lets it go, and the
// listener, reading for itself, catches up or finds out why.
type feed struct {
	tree *Tree

	mu        sync.Mutex
	listeners map[*Listener]bool // nil while it does not run
	position  int64              // a listener that joins gets the records after this one
}

// join takes on a listener, unless the feed has passed a record that it still lacks.
func (f *feed) join(l *Listener) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.listeners == nil {
		f.listeners, f.position = map[*Listener]bool{}, l.cursor
		go f.run()
	}
	if l.cursor < f.position {
		return false
	}
	l.events, f.listeners[l] = make(chan []Transaction, backlog), true
	return true
}

func (f *feed) leave(l *Listener) {
	f.mu.Lock()
	defer f.mu.Unlock()
	delete(f.listeners, l)
}

func (f *feed) run() {
	ticks := time.NewTicker(pollPeriod)
	defer ticks.Stop()
	for f.stillNeeded() {
		if !f.pass() {
			select {
			case <-ticks.C:
			case <-f.tree.txns.Committed():
			}
		}
	}
}

func (f *feed) stillNeeded() bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	if len(f.listeners) == 0 {
		f.listeners = nil
	}
	return f.listeners != nil
}

// pass serves the next stretch of the log, and reports whether more is waiting.
func (f *feed) pass() (more bool) {
	ctx, cancel := context.WithTimeout(context.Background(), feedPatience)
	defer cancel()
	tried := false
	err := f.tree.View(ctx, System(), func(s *Session) (err error) {
		defer func() { // nothing above would keep the process alive; a listener that meets it too reports it
			if cause := recover(); cause != nil {
				err = fmt.Errorf("panic: %v", cause)
			}
		}()
		if tried { // some listeners may have missed what the first try passed over
			return errors.New("the snapshot went stale")
		}
		tried = true
		part, err := s.readStretch(f.skipAhead())
		if err != nil {
			return err
		}
		listeners := f.advance(part.end)
		if more, err = part.end < s.tx.Head().Seq, part.prefetch(listeners); err != nil {
			return err
		}
		return f.serve(part, listeners)
	})
	if err != nil {
		for _, l := range f.advance(f.position) {
			f.letGo(l)
		}
	}
	return more && err == nil
}

// skipAhead passes over the records that every listener has, since those may be packed away by now.
func (f *feed) skipAhead() int64 {
	f.mu.Lock()
	defer f.mu.Unlock()
	if len(f.listeners) > 0 {
		f.position = math.MaxInt64
	}
	for l := range f.listeners {
		f.position = min(f.position, l.cursor)
	}
	return f.position
}

// advance returns the listeners that are to get the records up to a number.
func (f *feed) advance(end int64) []*Listener {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.position = end
	return slices.Collect(maps.Keys(f.listeners))
}

// audience is what listeners have in common who are told the same.
type audience struct {
	proof     string
	top       object.ID
	needsView bool
}

type relayed struct {
	caller       access.Caller
	transactions []Transaction
	err          error
}

func (f *feed) serve(part *stretch, listeners []*Listener) error {
	told := map[audience]relayed{}
	for _, l := range listeners {
		if l.cursor >= part.end && !l.caller.DependsOn(nil, part.session.tx.Now()) {
			continue
		}
		key := audience{l.caller.Proof(), l.top, l.needsView}
		r, done := told[key]
		if !done {
			r.caller, r.transactions, r.err = part.relay(l, false)
			told[key] = r
		}
		if r.err != nil && !object.Is(r.err, object.Unauthenticated) && !object.Is(r.err, object.Forbidden) {
			return r.err // the stretch is half loaded, and would hide changes from the rest
		}
		// One that has just joined may be ahead of the feed.
		first, _ := slices.BinarySearchFunc(r.transactions, l.cursor+1, func(t Transaction, seq int64) int { return cmp.Compare(t.ID, seq) })
		if r.err != nil || first < len(r.transactions) && len(l.events) == backlog {
			f.letGo(l)
			continue
		}
		if l.caller, l.cursor = r.caller, max(l.cursor, part.end); first < len(r.transactions) {
			l.events <- r.transactions[first:]
		}
	}
	return nil
}

func (f *feed) letGo(l *Listener) {
	f.leave(l)
	close(l.events)
}
