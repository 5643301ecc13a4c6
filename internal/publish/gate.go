package publish

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"golang.org/x/sync/semaphore"

	"objserver/internal/object"
)

const (
	maxQueued = 4096 // requests at one gate
	// For sheddingTime after a wait has run out, newcomers wait only a fraction of a gate's patience.
	sheddingTime     = time.Second
	sheddingFraction = 20
)

// errShed is the cause of every refusal for load. Those come in floods, and are no fault of the server's.
var errShed = errors.New("shed")

// limit is a bound on load, which counts the requests that it turns away.
type limit struct {
	reason  string
	refused prometheus.Counter
}

func (l limit) refuse() error {
	l.refused.Inc()
	return object.Errorf(object.Unavailable, "unavailable", "the server is overloaded: %s; nothing was changed", l.reason).Because(errShed)
}

// gate lets in so much at once, in the order of arrival. A burst waits its turn.
// A queue that stands is overload, which waiting does not cure, so then refusals come quickly.
type gate struct {
	limit
	room     *semaphore.Weighted
	patience time.Duration
	queued   atomic.Int64
	ranOut   atomic.Pointer[time.Time] // when a wait last did
}

func newGate(l limit, size int64, patience time.Duration) *gate {
	return &gate{limit: l, room: semaphore.NewWeighted(size), patience: patience}
}

// enter takes some of the room. Unless it fails, the caller must leave with as much.
func (g *gate) enter(ctx context.Context, size int64) error {
	if g.room.TryAcquire(size) {
		return nil
	}
	defer g.queued.Add(-1)
	if g.queued.Add(1) > maxQueued {
		return g.refuse()
	}
	patience := g.patience
	if last := g.ranOut.Load(); last != nil && time.Since(*last) < sheddingTime {
		patience /= sheddingFraction
	}
	waiting, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	if err := g.room.Acquire(waiting, size); err == nil || ctx.Err() != nil {
		return err
	}
	g.ranOut.Store(new(time.Now()))
	return g.refuse()
}

func (g *gate) leave(size int64) { g.room.Release(size) }

// meter bounds bytes that are held at a client's pace. Nobody waits for those, since that has no bound.
type meter struct {
	limit
	size int64
	held atomic.Int64
}

// take counts bytes as held, unless the meter is full. So even what is larger than the meter can pass, alone.
func (m *meter) take(bytes int) error {
	if m.held.Add(int64(bytes))-int64(bytes) >= m.size {
		m.give(bytes)
		return m.refuse()
	}
	return nil
}

// overdraw counts bytes that cannot be refused.
func (m *meter) overdraw(bytes int) { m.held.Add(int64(bytes)) }

// overdrawn reports whether twice the meter's size is held.
func (m *meter) overdrawn() bool { return m.held.Load() >= 2*m.size }

func (m *meter) give(bytes int) { m.held.Add(-int64(bytes)) }
