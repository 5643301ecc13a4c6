// Package txn makes each request one serialisable transaction.
//
// A request first runs against a snapshot, in a [Tx] that notes what it reads
// and collects what it changes. One committer then stores all waiting requests
// in a single turn of the store, after checking each against the log: one that
// was overtaken runs again inside the turn, where nothing can overtake it. A
// request that must see its own changes in a query gets a turn of its own.
//
// So a callback may run several times. It must have no effect but on its Tx and
// on variables that it sets anew each time, and it must return any error that
// the Tx gives it.
package txn

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"objserver/internal/object"
	"objserver/internal/store"
)

const (
	maxWait     = 60 * time.Second // for a turn
	maxWaiting  = 4096             // requests
	staleTries  = 8
	staleFactor = 5 * time.Millisecond
)

// Manager runs transactions on one store.
type Manager struct {
	store     store.Store
	waiting   chan *job
	stop      func()
	stopped   chan struct{}
	committed chan struct{}
	ledger    ledger // the committer's alone
	view      func(context.Context, func(store.Reader) error) error
	shortTurn taking
	cache     *cache // nil if there is none

	commits, turns, retries atomic.Int64
}

// Stats counts what a manager has done.
type Stats struct {
	Commits int64 // requests that changed something
	Turns   int64 // transactions of the store that they shared
	Retries int64 // requests run again because they were overtaken
	// Objects that were found in the cache, and that had to be asked of the store.
	CacheHits, CacheMisses int64
}

// NewManager is [NewCachingManager] with no cache.
func NewManager(st store.Store) *Manager { return NewCachingManager(st, 0) }

// NewCachingManager starts the committer. Close stops it. Up to so many bytes of the store are kept in memory.
func NewCachingManager(st store.Store, cacheBytes int64) *Manager {
	stopping := make(chan struct{})
	m := &Manager{
		store: st, waiting: make(chan *job, maxWaiting), committed: make(chan struct{}, 1),
		stop: sync.OnceFunc(func() { close(stopping) }), stopped: make(chan struct{}),
	}
	m.view, m.shortTurn = st.View, st.Turn
	if cacheBytes > 0 {
		m.cache = newCache(cacheBytes)
	}
	if remote, ok := st.(store.Remote); ok {
		m.view, m.shortTurn = (&headReader{store: remote, cache: m.cache}).view, remote.ShortTurn
	}
	go m.commitUntil(stopping)
	return m
}

// Close waits for the turn under way, and refuses later ones. It leaves the store open.
func (m *Manager) Close() {
	m.stop()
	<-m.stopped
	if m.cache != nil {
		m.cache.entries.StopAllGoroutines()
	}
}

// Store returns the store, for what lies outside transactions, such as building indexes.
func (m *Manager) Store() store.Store { return m.store }

// Committed signals, to one reader, that this manager has committed something since the last signal.
func (m *Manager) Committed() <-chan struct{} { return m.committed }

// Stats returns the counts so far.
func (m *Manager) Stats() Stats {
	stats := Stats{Commits: m.commits.Load(), Turns: m.turns.Load(), Retries: m.retries.Load()}
	if m.cache != nil {
		stats.CacheHits, stats.CacheMisses = m.cache.hits.Load(), m.cache.misses.Load()
	}
	return stats
}

// View runs fn on a snapshot that holds every write acknowledged before the call.
// Fn must change nothing.
func (m *Manager) View(ctx context.Context, fn func(*Tx) error) error {
	return retryStale(ctx, func() error {
		return m.view(ctx, func(r store.Reader) error {
			if m.cache == nil {
				return fn(newTx(ctx, r))
			}
			if err := m.cache.catchUp(ctx, r); err != nil {
				return err
			}
			cached := &cachedReader{Reader: r, cache: m.cache, snapshot: r.Head().Seq, durable: true}
			defer cached.report()
			return fn(newTx(ctx, cached))
		})
	})
}

// Update runs fn and, unless it fails, commits its changes durably. It returns
// the number of their record in the log, or 0 if there were none.
func (m *Manager) Update(ctx context.Context, fn func(*Tx) error) (int64, error) {
	return m.run(ctx, &job{fn: fn})
}

// DryRun does all that Update does, but commit.
func (m *Manager) DryRun(ctx context.Context, fn func(*Tx) error) error {
	_, err := m.run(ctx, &job{fn: fn, dryRun: true})
	return err
}

func (m *Manager) run(ctx context.Context, j *job) (int64, error) {
	err := m.View(ctx, func(tx *Tx) error {
		tx.mayPresume = m.store.Shared() && !j.dryRun
		tx.reads = make([]uint64, 0, 32)
		return j.runIn(tx)
	})
	if j.alone = errors.Is(err, errAlone); !j.alone && (err != nil || j.dryRun || j.record == nil) {
		return 0, err
	}
	return m.await(ctx, j)
}

// await hands a job to the committer. Once that has taken it, it is seen through.
func (m *Manager) await(ctx context.Context, j *job) (int64, error) {
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	j.done = make(chan struct{})
	select {
	case m.waiting <- j:
	default:
		return 0, errBusy("too many writes are waiting")
	}
	patience := time.NewTimer(maxWait)
	defer patience.Stop()
	var reason error
	select {
	case <-j.done:
	case <-ctx.Done():
		reason = ctx.Err()
	case <-patience.C:
		reason = errBusy("the write got no turn within 60 s")
	case <-m.stopped:
		reason = errBusy("the server is stopping")
	}
	if j.withdraw() {
		return 0, reason
	}
	<-j.done
	if j.err != nil {
		return 0, j.err
	}
	return j.seq, nil
}

func errBusy(why string) error {
	return object.Errorf(object.Unavailable, "unavailable", "%s; nothing was changed", why)
}

// retryStale tries again while a snapshot is overtaken by an index being built or dropped.
func retryStale(ctx context.Context, try func() error) error {
	for n := range staleTries {
		if err := try(); !errors.Is(err, store.ErrStale) {
			return err
		} else if n == staleTries-1 || ctx.Err() != nil {
			return store.Unavailable(err)
		}
		time.Sleep(staleFactor << n)
	}
	return nil
}
