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
			shared, alone := m.gather(first)
			for _, j := range append(m.commitShared(shared), alone...) {
				m.commitAlone(j)
			}
		}
	}
}

// gather takes the waiting jobs, up to a turn's worth or one that needs its own.
func (m *Manager) gather(j *job) (shared, alone []*job) {
	for objects, bytes := 0, 0; ; {
		if j.taken.CompareAndSwap(false, true) {
			if j.alone {
				return shared, []*job{j}
			}
			shared = append(shared, j)
			objects, bytes = objects+len(j.tx.changed), bytes+j.tx.bytes
		}
		if objects >= turnObjects || bytes >= turnBytes || len(m.waiting) == 0 {
			return shared, nil
		}
		j = <-m.waiting
	}
}

// commitShared stores jobs in one turn. It returns those that need their own after all.
func (m *Manager) commitShared(jobs []*job) (alone []*job) {
	if len(jobs) == 0 {
		return nil
	}
	oldest := jobs[0].tx.snapshot
	for _, j := range jobs {
		oldest = min(oldest, j.tx.snapshot)
	}
	err := m.inTurn(func(t *turn) error {
		if err := m.ledger.catchUp(t.ctx, t.writer, oldest); err != nil {
			return err
		}
		if m.cache != nil && m.cache.known.Load() >= t.head.Seq { // a shared turn writes nothing until its end
			cached := &cachedReader{Reader: t.writer, cache: m.cache, snapshot: t.head.Seq}
			defer cached.report()
			t.layer.reader = cached
		}
		for _, j := range jobs {
			if err := m.join(t, j); err != nil {
				return err
			}
		}
		return nil
	})
	m.ledger.settled = err == nil
	for _, j := range jobs {
		switch {
		// A store has no savepoints, so one request's fault spoils the turn for all.
		case err != nil && (len(jobs) > 1 || j.tx.presumed) && !object.Is(err, object.Unavailable), err == nil && errors.Is(j.err, errAlone):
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
	err := m.inTurn(func(t *turn) error {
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
		err = m.inTurn(func(*turn) error { return nil })
	}
	if err != nil {
		j.err = err
	}
}

// inTurn calls fill with a new turn, perhaps several times, and commits the last.
func (m *Manager) inTurn(fill func(*turn) error) error {
	ctx, cancel := context.WithTimeout(context.Background(), maxWait+aloneLimit)
	defer cancel()
	waiting, stopWaiting := context.WithTimeout(ctx, maxWait)
	defer stopWaiting()
	var t *turn
	err := retryStale(ctx, func() error {
		return m.store.Turn(waiting, func(w store.Writer) (err error) {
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
