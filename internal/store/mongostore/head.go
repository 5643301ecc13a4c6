package mongostore

import (
	"context"
	"errors"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"

	"objserver/internal/object"
	"objserver/internal/store"
)

// A turn has the store to itself from when it writes the head, whose count of turns it raises.
// Mostly a process finds the head as it left it. Then its next short turn presumes so, and holds
// back its writes until one round trip has checked that, taken the head and set it.

var (
	errHeadTaken = errors.New("the head is taken")
	errHeadMoved = errors.New("the head is not as it was presumed")
)

// leftHead is the head as a process's last turn left it.
type leftHead struct {
	store.Head
	turns int64
}

func countTurn() bson.D { return d("$inc", d("turns", int64(1))) }

func (w *writer) takeHead(ctx context.Context) error {
	stored, err := w.db.Collection(collMeta).FindOneAndUpdate(w.in(ctx), byID(idHead), countTurn()).Raw()
	if hasCode(err, codeWriteConflict) {
		return errHeadTaken
	} else if err != nil {
		return beforeTurn(ctx, err)
	}
	w.head, w.turns = store.DecodeHead(object.ElementsOf(stored)), object.At[int64](object.ElementsOf(stored), "turns")
	return nil
}

func (w *writer) setHead(ctx context.Context, head store.Head) error {
	meta, set := w.db.Collection(collMeta), d("$set", raw(head.Doc()))
	if w.set = &head; !w.presumed {
		_, err := meta.UpdateOne(w.in(ctx), byID(idHead), set)
		return translate(err)
	}
	w.presumed = false
	// By its id alone, which needs no plan. The answer tells whether it had moved.
	stored, err := meta.FindOneAndUpdate(w.in(ctx), byID(idHead), append(countTurn(), set...)).Raw()
	switch {
	case hasCode(err, codeWriteConflict):
		return errHeadTaken
	case errors.Is(err, mongo.ErrNoDocuments):
		return errHeadMoved
	case err != nil:
		return beforeTurn(ctx, err)
	}
	if was := object.ElementsOf(stored); object.At[int64](was, "turns") != w.turns || object.At[int64](was, "seq") != w.head.Seq {
		return errHeadMoved
	}
	for i := 0; i < len(w.held) && err == nil; i++ {
		err = w.write(ctx, w.held[i].collection, w.held[i].models)
	}
	return err
}

// next returns the head as the turn leaves it.
func (w *writer) next() store.Head {
	if w.set != nil {
		return *w.set
	}
	return w.head
}
