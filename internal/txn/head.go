package txn

import (
	"context"
	"fmt"
	"sync"
	"time"

	"objserver/internal/store"
)

// headPatience bounds one read of the head. It outlasts an election.
const headPatience = 20 * time.Second

// headReader gives each request a snapshot that was taken after it arrived, and that the
// cache has caught up with. All who arrive during one read of the head share the next.
type headReader struct {
	store store.Remote
	cache *cache // nil if there is none
	last  int64  // the highest head so far; the reading goroutine's alone

	mu      sync.Mutex
	next    *headRead // not yet begun
	reading bool
}

type headRead struct {
	done     chan struct{}
	snapshot store.Snapshot
	err      error
	lookups  lookups
}

func (h *headReader) view(ctx context.Context, fn func(store.Reader) error) error {
	read := h.join()
	select {
	case <-read.done:
	case <-ctx.Done():
		return ctx.Err()
	}
	if read.err != nil {
		return read.err
	}
	return read.snapshot.View(ctx, func(r store.Reader) error { return fn(&sharingReader{r, &read.lookups}) })
}

func (h *headReader) join() *headRead {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.next == nil {
		h.next = &headRead{done: make(chan struct{})}
	}
	if !h.reading {
		h.reading = true
		go h.readWhileWanted()
	}
	return h.next
}

func (h *headReader) readWhileWanted() {
	for read := h.take(); read != nil; read = h.take() {
		read.snapshot, read.err = h.read()
		close(read.done)
	}
}

func (h *headReader) take() (read *headRead) {
	h.mu.Lock()
	defer h.mu.Unlock()
	read, h.next, h.reading = h.next, nil, h.next != nil
	return read
}

func (h *headReader) read() (_ store.Snapshot, err error) {
	defer recoverInto(&err)
	ctx, cancel := context.WithTimeout(context.Background(), headPatience)
	defer cancel()
	snapshot, err := h.readIn(ctx)
	if err != nil && ctx.Err() != nil {
		err = store.Unavailable(err)
	}
	return snapshot, err
}

func (h *headReader) readIn(ctx context.Context) (store.Snapshot, error) {
	if h.cache != nil {
		h.last = max(h.last, h.cache.known.Load())
	}
	snapshot, err := h.store.Snapshot(ctx)
	if err != nil {
		return nil, err
	}
	seq := snapshot.Head().Seq
	if seq < h.last { // a member that has lost its place as primary, or has yet to settle in it
		return nil, fmt.Errorf("%w: its log ends at %d, and has been at %d; if the database was replaced, restart the server", store.ErrStale, seq, h.last)
	}
	if h.last = seq; h.cache != nil && h.cache.known.Load() < seq {
		err = snapshot.View(ctx, func(r store.Reader) error { return h.cache.catchUp(ctx, r) })
	}
	return snapshot, err
}
