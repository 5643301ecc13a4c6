package tree

import (
	"context"
	"time"

	"objserver/internal/access"
	"objserver/internal/object"
)

// Listener follows the commits that touch a subtree, each once and in order. It reads
// the log itself until it has caught up, and is then served by the process's feed. One
// that falls behind goes back to reading for itself, so it holds up nobody.
type Listener struct {
	tree      *Tree
	top       object.ID
	needsView bool // of the top, to go on
	start     int64

	// These are the feed's for as long as events is open.
	caller access.Caller
	cursor int64 // the last record that it has been told of

	caughtUp bool
	events   chan []Transaction // nil while it reads for itself
}

// Listen returns a listener for the commits after a transaction, or from now on if that is nil. The caller closes it.
func (s *Session) Listen(path object.Path, after *int64) (*Listener, error) {
	top, err := s.listable(path)
	if err != nil {
		return nil, err
	}
	head := s.tx.Head()
	l := &Listener{tree: s.tree, top: top.ID(), needsView: s.may(access.View, top), caller: s.caller, cursor: head.Seq}
	if after != nil {
		l.cursor = *after
	}
	switch l.start, l.caughtUp = l.cursor, l.cursor == head.Seq; {
	case l.cursor < head.Packed:
		return nil, errTooOld(l.cursor)
	case l.cursor > head.Seq: // as after an older backup was restored
		return nil, object.Errorf(object.Gone, "gone", "there is no transaction %d yet; read the tree again, and listen from now", l.cursor)
	}
	return l, nil
}

// Start returns the transaction after which the listener began.
func (l *Listener) Start() int64 { return l.start }

func errTooOld(seq int64) error {
	return object.Errorf(object.Gone, "gone", "the log does not reach back to the transaction %d; read the tree again, and listen from now", seq)
}

// Next returns the next transactions, or none if there were none for so long. After an error the listener has ended.
func (l *Listener) Next(ctx context.Context, patience time.Duration) ([]Transaction, error) {
	deadline, timer := time.Now().Add(patience), time.NewTimer(patience)
	defer timer.Stop()
	for {
		if l.events == nil && (!l.caughtUp || !l.tree.feed.join(l)) {
			// Catching up can go on for long without finding anything.
			if transactions, err := l.read(ctx); len(transactions) > 0 || err != nil || !time.Now().Before(deadline) {
				return transactions, err
			}
			continue
		}
		select {
		case transactions, served := <-l.events:
			if served {
				return transactions, nil
			}
			l.events, l.caughtUp = nil, false
		case <-timer.C:
			return nil, nil
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

// read takes the next stretch of the log.
func (l *Listener) read(ctx context.Context) (transactions []Transaction, err error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	err = l.tree.View(ctx, System(), func(s *Session) error {
		part, err := s.readStretch(l.cursor)
		if err != nil {
			return err
		}
		caller, seen, err := part.relay(l, true)
		if err == nil { // or else this may run again, and must find the listener as it was
			transactions, l.caller, l.cursor, l.caughtUp = seen, caller, part.end, part.end >= s.tx.Head().Seq
		}
		return err
	})
	return transactions, err
}

// Close ends the listener.
func (l *Listener) Close() { l.tree.feed.leave(l) }
