package txn

import (
	"context"
	"errors"
	"time"

	"objserver/internal/object"
	"objserver/internal/store"
)

const (
	// A shared turn takes in no more requests once it holds this much.
	turnObjects = 5000
	turnBytes   = 16 << 20

	// aloneLimit bounds a request's own turn, below MongoDB's bound on a transaction.
	aloneLimit = 50 * time.Second
)

// errRolledBack ends a turn whose only request must leave nothing behind.
var errRolledBack = errors.New("rolled back")

func (m *Manager) commitUntil(stopping <-chan struct{}) {
	defer close(m.stopped)
	for {
		select {
		case <-stopping:
			return
		case first := <-m.waiting:
			g := &group{}
			g.add(first)
			spoilt := m.commitShared(g)
			for _, j := range append(spoilt, g.alone...) {
				m.commitAlone(j)
			}
		}
	}
}

// group is the jobs of one shared turn, and any that needs the next for itself.
type group struct {
	shared, alone  []*job
	objects, bytes int
}

func (g *group) add(j *job) {
	switch {
	case !j.taken.CompareAndSwap(false, true):
	case j.alone:
		g.alone = append(g.alone, j)
	default:
		g.shared, g.objects, g.bytes = append(g.shared, j), g.objects+len(j.tx.changed), g.bytes+j.tx.bytes
	}
}

// gather takes the waiting jobs, up to a turn's worth or one that needs its own.
func (g *group) gather(waiting <-chan *job) {
	for len(g.alone) == 0 && g.objects < turnObjects && g.bytes < turnBytes && len(waiting) > 0 {
		g.add(<-waiting)
	}
}

// commitShared stores a group in one turn. It returns the jobs that need their own after all.
func (m *Manager) commitShared(g *group) (alone []*job) {
	if g.gather(m.waiting); len(g.shared) == 0 {
		return nil
	}
	err := m.inTurn(m.shortTurn, func(t *turn) error {
		g.gather(m.waiting) // more have come, if another process had the turn
		oldest := t.head.Seq
		for _, j := range g.shared {
			oldest = min(oldest, j.tx.snapshot)
		}
		if err := m.ledger.catchUp(t.ctx, t.writer, oldest); err != nil {
			return err
		}
		if m.cache != nil && m.cache.known.Load() >= t.head.Seq { // a shared turn writes nothing until its end
			cached := &cachedReader{Reader: t.writer, cache: m.cache, snapshot: t.head.Seq}
			defer cached.report()
			t.layer.reader = cached
		}
		for _, j := range g.shared {
			if err := m.join(t, j); err != nil {
				return err
			}
		}
		return nil
	})
	m.ledger.settled = err == nil
	for _, j := range g.shared {
		switch {
		// A store has no savepoints, so one request's fault spoils the turn for all.
		case err != nil && (len(g.shared) > 1 || j.tx.presumed) && !object.Is(err, object.Unavailable), err == nil && errors.Is(j.err, errAlone):
			alone = append(alone, j)
			continue
		case err != nil:
			j.err = err
		}
		close(j.done)
	}
	return alone
}

// join adds a job to a shared turn, running it again if it was overtaken.
func (m *Manager) join(t *turn, j *job) error {
	j.seq = 0
	if j.tx.inTurn() || m.ledger.overtook(j.tx) {
		m.retries.Add(1)
		if err := j.runIn(t.layer.nested()); err != nil {
			return t.layer.broken
		}
	}
	if j.record != nil {
		t.layer.absorb(j.tx)
		j.seq = t.add(j.record)
		m.ledger.note(j.record)
	}
	return nil
}

// commitAlone runs a job in a turn of its own, where it writes as it goes.
func (m *Manager) commitAlone(j *job) {
	defer close(j.done)
	err := m.inTurn(m.store.Turn, func(t *turn) error {
		ctx, cancel := context.WithTimeout(t.ctx, aloneLimit)
		defer cancel()
		j.seq, t.layer.ctx, t.layer.alone = 0, ctx, true
		err := j.runIn(t.layer)
		t.layer.ctx = t.ctx
		switch {
		case err != nil && ctx.Err() != nil && !object.Is(t.layer.broken, object.Unavailable):
			return object.Exceeds("the change is past the limit of %v for one transaction; make it in parts", aloneLimit)
		case t.layer.broken != nil:
			return t.layer.broken
		case err != nil || j.dryRun || j.record == nil:
			return errRolledBack
		}
		j.seq = t.add(j.record)
		return nil
	})
	if errors.Is(err, errRolledBack) {
		// A turn can read what is not durable yet, and a commit waits until it is.
		err = m.inTurn(m.store.Turn, func(*turn) error { return nil })
	}
	if err != nil {
		j.err = err
	}
}

// taking is a way to take a turn of the store.
type taking func(context.Context, func(store.Writer) error) error

// inTurn calls fill with a new turn, perhaps several times, and commits the last.
func (m *Manager) inTurn(take taking, fill func(*turn) error) error {
	ctx, cancel := context.WithTimeout(context.Background(), maxWait+aloneLimit)
	defer cancel()
	waiting, stopWaiting := context.WithTimeout(ctx, maxWait)
	defer stopWaiting()
	var t *turn
	err := retryStale(ctx, func() error {
		return take(waiting, func(w store.Writer) (err error) {
			defer recoverInto(&err) // nothing above the committer would keep the process alive
			t = newTurn(ctx, w)
			if err := fill(t); err != nil {
				return err
			}
			return t.write()
		})
	})
	if err == nil && len(t.records) > 0 {
		if m.turns.Add(1); m.cache != nil {
			m.cache.learn(t)
		}
		m.commits.Add(int64(len(t.records)))
		select {
		case m.committed <- struct{}{}:
		default: // the last signal has not been taken yet
		}
	}
	return err
}
