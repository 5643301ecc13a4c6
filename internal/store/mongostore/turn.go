package mongostore

import (
	"cmp"
	"context"
	"errors"
	"time"

	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"
	"go.mongodb.org/mongo-driver/v2/mongo/readconcern"
	"go.mongodb.org/mongo-driver/v2/mongo/writeconcern"

	"objserver/internal/object"
	"objserver/internal/store"
)

const (
	// commitPatience is how long a commit whose outcome is unknown is repeated. It outlasts an election.
	commitPatience = 20 * time.Second
	// transactionLife is a little under the 60 s after which MongoDB ends a transaction.
	transactionLife = 55 * time.Second
	retryPause      = 10 * time.Millisecond
	// cacheFillTime is the least time in which a turn can fill MongoDB's cache.
	cacheFillTime = time.Second
)

// Turn implements [store.Store].
func (s *Store) Turn(ctx context.Context, fn func(store.Writer) error) error {
	return s.turn(ctx, false, fn)
}

// ShortTurn implements [store.Remote].
func (s *Store) ShortTurn(ctx context.Context, fn func(store.Writer) error) error {
	return s.turn(ctx, true, fn)
}

func (s *Store) turn(ctx context.Context, short bool, fn func(store.Writer) error) error {
	select {
	case own := <-s.queue.seat:
		defer func() { s.queue.seat <- own }()
		if yielded := s.queue.yield(ctx); yielded || !short {
			own.guesses = false
		}
		return s.persist(ctx, own, fn)
	case <-ctx.Done():
		return store.Unavailable(ctx.Err())
	}
}

// persist tries a turn until it is neither kept waiting nor rolled back.
func (s *Store) persist(ctx context.Context, own *seat, fn func(store.Writer) error) error {
	var watch vigil
	evictions := 0
	for grace := firstGrace; ; {
		if err := own.ready(ctx, s.db, grace); err != nil {
			return beforeTurn(ctx, err)
		}
		began := time.Now()
		silence, err := s.try(ctx, own, fn)
		if silence > 0 {
			watch = vigil{}
		}
		// No other turn can be in the way of one that has the head. MongoDB 6 also calls it a
		// conflict when it drops a transaction to make room in its cache.
		if hasCode(err, codeWriteConflict) && time.Since(began) > cacheFillTime {
			evictions++
		}
		switch {
		case errors.Is(err, errHeadMoved):
		case errors.Is(err, errHeadTaken):
			s.queue.wait(ctx)
			err = errors.Join(err, s.keepVigil(ctx, &watch, own))
		case !rolledBack(err):
			return err
		case evictions > 1:
			return errPastCache()
		case silence >= grace: // it was taken for dead, or might have been
			grace *= 2
		case time.Since(began) > transactionLife && silence > 0:
			return object.Exceeds("the change is past the limit of 60 s that MongoDB gives one transaction; make it in parts")
		default:
			time.Sleep(retryPause)
		}
		if ctx.Err() != nil {
			return store.Unavailable(err)
		}
	}
}

// try runs one transaction. If that got the head, it tells the longest time for which it showed no sign of life.
func (s *Store) try(ctx context.Context, own *seat, fn func(store.Writer) error) (silence time.Duration, err error) {
	session := own.session
	err = session.StartTransaction(options.Transaction().SetReadConcern(readconcern.Snapshot()).SetWriteConcern(writeconcern.Majority()))
	if err != nil {
		return 0, err
	}
	defer abort(ctx, session)
	left := own.left
	w := &writer{reader: reader{db: s.db, session: session, head: left.Head}, turns: left.turns, guessing: own.guesses}
	own.guesses = false
	if !w.guessing {
		if err := w.takeHead(ctx, nil); err != nil {
			return 0, err
		}
	}
	stopPulse := s.queue.pulse(ctx)
	defer func() { silence = stopPulse() }()
	err = fn(w)
	if w.guessing { // it failed or wrote nothing, but what it decided counts only if the guess was right
		err = cmp.Or(w.checkGuess(ctx, nil), err)
	}
	if err == nil {
		err = s.commit(ctx, w, own)
	}
	if err == nil {
		own.left, own.guesses = leftHead{w.next(), w.turns + 1}, w.turns == left.turns
	}
	return 0, err
}

// beforeTurn translates a failure on the way to the head. If the wait ran out, that is no request's fault.
func beforeTurn(ctx context.Context, err error) error {
	if ctx.Err() != nil || mongo.IsTimeout(err) {
		return store.Unavailable(err)
	}
	return translate(err)
}

// rolledBack reports whether a transaction was lost through no fault of its own, and can be run again.
func rolledBack(err error) bool {
	return hasLabel(err, labelTransient) || hasCode(err, codesOfKilling...)
}

// abort frees the head. It fails if the transaction has ended already, or if the
// server is out of reach, and then the next turn of any process ends it.
func abort(ctx context.Context, session *mongo.Session) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), firstGrace)
	defer cancel()
	_ = session.AbortTransaction(ctx)
}

// commit repeats only the commit while its outcome is unknown, and in the end
// looks for the turn's record.
func (s *Store) commit(ctx context.Context, w *writer, own *seat) error {
	ctx = context.WithoutCancel(ctx)
	patient, cancel := context.WithTimeout(ctx, s.commitPatience)
	defer cancel()
	for {
		err := w.session.CommitTransaction(patient)
		if !outcomeUnknown(err) {
			return translate(err)
		}
		own.abandon() // after a commit that timed out, the driver mislabels the session's later errors
		if patient.Err() == nil {
			time.Sleep(retryPause)
			continue
		}
		if w.last == nil {
			return store.Unavailable(errors.New(err.Error()))
		}
		if s.hasRecord(ctx, w.last) {
			return nil
		}
		return store.UnknownOutcome(errors.New(err.Error())) // without labels that would have the turn tried again
	}
}

// outcomeUnknown is true of every failure but those by which the server says that it rolled back.
func outcomeUnknown(err error) bool {
	if err == nil {
		return false
	}
	undone := hasCode(err, codeTooLargeForCache) || hasLabel(err, labelTransient) && !mongo.IsNetworkError(err)
	return hasLabel(err, labelUnknownCommit) || !undone
}

func (s *Store) hasRecord(ctx context.Context, record *store.Record) bool {
	ctx, cancel := context.WithTimeout(ctx, firstGrace)
	defer cancel()
	log := s.db.Collection(collLog, options.Collection().SetReadConcern(readconcern.Majority()))
	return log.FindOne(ctx, d("_id", record.Seq, "turn", value(record.Turn))).Err() == nil
}
