package mongostore

import (
	"context"
	"math/rand/v2"
	"sync"
	"time"

	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"

	"objserver/internal/object"
)

const (
	pollPause    = 2 * time.Millisecond  // between tries for the head, on average
	notePeriod   = 20 * time.Millisecond // between leaving notes, or looking for one
	yieldingTime = 3 * pollPause
)

// queue keeps a busy process from starving the others, since MongoDB has no
// queue for the head: a process that loses it leaves a note, and one that finds
// a note steps back. It is only about fairness, so its errors are ignored.
type queue struct {
	meta *mongo.Collection
	self object.ID

	mu            sync.Mutex
	noted, looked time.Time
}

// due reports whether a period has passed since the time, and if so sets it to now.
func (q *queue) due(last *time.Time) bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	if time.Since(*last) < notePeriod {
		return false
	}
	*last = time.Now()
	return true
}

// wait passes the time until the next try for the head.
func (q *queue) wait(ctx context.Context) {
	if q.due(&q.noted) {
		_, _ = q.meta.UpdateOne(ctx, byID(idWaiting), d("$set", d("by", value(q.self))), options.UpdateOne().SetUpsert(true))
	}
	time.Sleep(pollPause/2 + rand.N(pollPause))
}

// yield lets a waiting process go first.
func (q *queue) yield(ctx context.Context) {
	if !q.due(&q.looked) {
		return
	}
	ctx, cancel := context.WithTimeout(ctx, time.Second)
	defer cancel()
	if taken, err := q.meta.DeleteOne(ctx, d("_id", idWaiting, "by", d("$ne", value(q.self)))); err == nil && taken.DeletedCount > 0 {
		time.Sleep(yieldingTime)
	}
}
