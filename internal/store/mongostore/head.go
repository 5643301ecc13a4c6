package mongostore

import (
	"context"
	"errors"

	"go.mongodb.org/mongo-driver/v2/bson"

	"objserver/internal/object"
	"objserver/internal/store"
)

// A turn has the store to itself from when it writes the head, whose count of turns it raises.
// Mostly a process finds the head as it left it. Then its next short turn guesses so, and holds
// back its writes until one round trip has checked that, taken the head and set it.

var (
	errHeadTaken = errors.New("the head is taken")
	errHeadMoved = errors.New("the head is not as it was guessed")
)

// leftHead is the head as a process's last turn left it.
type leftHead struct {
	store.Head
	turns int64
}

// takeHead counts the turn, with any further update, and notes the head as it was.
func (w *writer) takeHead(ctx context.Context, update bson.D) error {
	update = append(d("$inc", d("turns", int64(1))), update...)
	stored, err := w.db.Collection(collMeta).FindOneAndUpdate(w.in(ctx), byID(idHead), update).Raw()
	if hasCode(err, codeWriteConflict) {
		return errHeadTaken
	} else if err != nil {
		return beforeTurn(ctx, err)
	}
	w.head, w.turns = store.DecodeHead(object.ElementsOf(stored)), object.At[int64](object.ElementsOf(stored), "turns")
	return nil
}

func (w *writer) setHead(ctx context.Context, head store.Head) error {
	w.set = &head
	set := d("$set", raw(head.Doc()))
	if !w.guessing {
		_, err := w.db.Collection(collMeta).UpdateOne(w.in(ctx), byID(idHead), set)
		return translate(err)
	}
	err := w.checkGuess(ctx, set)
	for i := 0; i < len(w.held) && err == nil; i++ {
		err = w.write(ctx, w.held[i].collection, w.held[i].models)
	}
	return err
}

// checkGuess takes the head, with any further update, and fails if it was not as guessed.
func (w *writer) checkGuess(ctx context.Context, update bson.D) error {
	seq, turns := w.head.Seq, w.turns
	w.guessing = false
	if err := w.takeHead(ctx, update); err != nil {
		return err
	}
	if w.head.Seq != seq || w.turns != turns {
		return errHeadMoved
	}
	return nil
}

// next returns the head as the turn leaves it.
func (w *writer) next() store.Head {
	if w.set != nil {
		return *w.set
	}
	return w.head
}
