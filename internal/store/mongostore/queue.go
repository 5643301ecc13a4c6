package mongostore

import (
	"context"
	"math/rand/v2"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"
	"go.mongodb.org/mongo-driver/v2/mongo/writeconcern"

	"objserver/internal/object"
)

const (
	pollPause    = 4 * time.Millisecond   // between tries for the head, on average
	notePeriod   = 100 * time.Millisecond // between leaving notes, or looking for one
	yieldingTime = 2 * pollPause
)

// queue keeps a busy process from starving the others, since MongoDB has no
// queue for the head: a process that loses it leaves a note, and one that finds
// a note steps back. Notes are only about fairness, so their errors are ignored.
type queue struct {
	meta *mongo.Collection
	self object.ID
	seat chan *seat // whoever takes it out has the process's turn, and the times below

	noted, looked time.Time
}

func newQueue(db *mongo.Database) *queue {
	q := &queue{meta: db.Collection(collMeta, options.Collection().SetWriteConcern(writeconcern.W1())), self: object.NewID(), seat: make(chan *seat, 1)}
	q.seat <- &seat{}
	return q
}

func (q *queue) upsert(ctx context.Context, id string, update bson.D) error {
	_, err := q.meta.UpdateOne(ctx, byID(id), update, options.UpdateOne().SetUpsert(true))
	return err
}

func (q *queue) find(ctx context.Context, filter bson.D, into any) error {
	cursor, err := q.meta.Find(ctx, filter)
	if err != nil {
		return err
	}
	return cursor.All(ctx, into)
}

// due reports whether a period has passed since the time, and if so sets it to now.
func (q *queue) due(last *time.Time) bool {
	if time.Since(*last) < notePeriod {
		return false
	}
	*last = time.Now()
	return true
}

// wait passes the time until the next try for the head.
func (q *queue) wait(ctx context.Context) {
	if q.due(&q.noted) {
		_ = q.upsert(ctx, idWaiting, d("$set", d("by", value(q.self))))
	}
	time.Sleep(pollPause/2 + rand.N(pollPause))
}

// yield lets a waiting process go first, and reports whether there was one.
func (q *queue) yield(ctx context.Context) bool {
	if !q.due(&q.looked) {
		return false
	}
	ctx, cancel := context.WithTimeout(ctx, time.Second)
	defer cancel()
	taken, err := q.meta.DeleteOne(ctx, d("_id", idWaiting, "by", d("$ne", value(q.self))))
	if err != nil || taken.DeletedCount == 0 {
		return false
	}
	time.Sleep(yieldingTime)
	return true
}
