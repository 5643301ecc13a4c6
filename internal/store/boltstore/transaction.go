package boltstore

import (
	"context"
	"time"

	bolt "go.etcd.io/bbolt"

	"objserver/internal/store"
)

// quietTime is how long after the last turn the backlog is settled, which frees its memory.
const quietTime = time.Second

// state is what lies in memory beside one of bbolt's transactions. It is never changed.
type state struct {
	transaction int
	head        store.Head
	backlog     *backlog
}

// stateAt returns the state of a transaction, or nil if two more have been tried since.
func (s *Store) stateAt(transaction int) *state {
	for _, known := range s.states.Load() {
		if known.transaction == transaction {
			return known
		}
	}
	return nil
}

// View implements [store.Store].
func (s *Store) View(_ context.Context, fn func(store.Reader) error) error {
	return s.view(func(r *reader) error { return fn(r) })
}

func (s *Store) view(fn func(*reader) error) error {
	for {
		tx, err := s.db.Begin(false)
		if err != nil {
			return store.Unavailable(err)
		}
		if at := s.stateAt(tx.ID()); at != nil {
			defer rollBack(tx)
			return fn(newReader(tx, at.head, at.backlog))
		}
		rollBack(tx)
	}
}

// Turn implements [store.Store].
func (s *Store) Turn(_ context.Context, fn func(store.Writer) error) error {
	return s.work(func(w *writer) error { return fn(w) })
}

// work is [Store.update] for anything but settling, which it puts off.
func (s *Store) work(fn func(*writer) error) error {
	s.worked.Add(1)
	defer s.quiet.Reset(quietTime)
	return s.update(fn)
}

// update commits what fn writes, if it marks that as whole.
func (s *Store) update(fn func(*writer) error) error {
	tx, err := s.db.Begin(true)
	if err != nil {
		return store.Unavailable(err)
	}
	defer rollBack(tx)
	base := s.stateAt(tx.ID() - 1)
	w := &writer{reader: newReader(tx, base.head, base.backlog.fork())}
	if err := fn(w); err != nil || !w.whole {
		return err
	}
	if err := w.backlog.trim(tx); err != nil {
		return err
	}
	// A view may begin at any moment of the commit, and find either.
	s.states.Store(&[2]*state{base, {tx.ID(), readHead(tx), w.backlog}})
	return s.commit(tx)
}

// settleBacklog works it off in steps, until other work comes. If it fails, the journal still has it all.
func (s *Store) settleBacklog() {
	for worked, more := s.worked.Load(), true; more && s.worked.Load() == worked; {
		err := s.update(func(w *writer) error {
			more = w.backlog.bytes > 0
			w.whole = more
			return w.backlog.settle(w.tx, w.backlog.limit/16)
		})
		more = more && err == nil
	}
}

// rollBack fails only on a transaction that has ended already.
func rollBack(tx *bolt.Tx) { _ = tx.Rollback() }
