package mongostore

import (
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
	// commitPatience is how long a commit whose outcome is unknown is repeated.
	commitPatience = 30 * time.Second
	// transactionLife is a little under the 60 s after which MongoDB ends a transaction.
	transactionLife = 55 * time.Second
	retryPause      = 10 * time.Millisecond
)

// errHeadTaken says that another process has the turn.
var errHeadTaken = errors.New("the head is taken")

// Turn implements [store.Store].
func (s *Store) Turn(ctx context.Context, fn func(store.Writer) error) error {
	session, err := s.client.StartSession()
	if err != nil {
		return translate(err)
	}
	defer session.EndSession(context.WithoutCancel(ctx))
	s.queue.yield(ctx)
	for {
		began := time.Now()
		switch err = s.try(ctx, session, fn); {
		case errors.Is(err, errHeadTaken):
			s.queue.wait(ctx)
		case !hasLabel(err, labelTransient):
			return err
		case time.Since(began) > transactionLife:
			return object.Exceeds("the change is past the limit of 60 s that MongoDB gives one transaction; make it in parts")
		default:
			time.Sleep(retryPause)
		}
		if ctx.Err() != nil {
			return store.Unavailable(err)
		}
	}
}

func (s *Store) try(ctx context.Context, session *mongo.Session, fn func(store.Writer) error) error {
	err := session.StartTransaction(options.Transaction().SetReadConcern(readconcern.Snapshot()).SetWriteConcern(writeconcern.Majority()))
	if err != nil {
		return err
	}
	defer abort(ctx, session)
	w := &writer{reader: reader{db: s.db, session: session}}
	head, err := s.db.Collection(collMeta).FindOneAndUpdate(w.in(ctx), byID(idHead), d("$inc", d("turns", int64(1)))).Raw()
	switch {
	case hasCode(err, codeWriteConflict):
		return errHeadTaken
	case err != nil && ctx.Err() != nil: // the wait ran out, which is no request's fault
		return store.Unavailable(err)
	case err != nil:
		return translate(err)
	}
	w.head = store.DecodeHead(object.ElementsOf(head))
	if err := fn(w); err != nil {
		return err
	}
	return s.commit(ctx, w)
}

// abort frees the head. It fails if the transaction has ended already, or if the
// server is out of reach, and then the server ends the transaction itself.
func abort(ctx context.Context, session *mongo.Session) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), selectTimeout)
	defer cancel()
	_ = session.AbortTransaction(ctx)
}

// commit repeats only the commit while its outcome is unknown, and in the end
// looks for the turn's record.
func (s *Store) commit(ctx context.Context, w *writer) error {
	ctx = context.WithoutCancel(ctx)
	patient, cancel := context.WithTimeout(ctx, s.commitPatience)
	defer cancel()
	for {
		err := w.session.CommitTransaction(patient)
		if !outcomeUnknown(err) {
			return translate(err)
		}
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
	rolledBack := hasCode(err, codeTooLargeForCache) || hasLabel(err, labelTransient) && !mongo.IsNetworkError(err)
	return hasLabel(err, labelUnknownCommit) || !rolledBack
}

func (s *Store) hasRecord(ctx context.Context, record *store.Record) bool {
	ctx, cancel := context.WithTimeout(ctx, connectTimeout)
	defer cancel()
	log := s.db.Collection(collLog, options.Collection().SetReadConcern(readconcern.Majority()))
	return log.FindOne(ctx, d("_id", record.Seq, "turn", value(record.Turn))).Err() == nil
}
