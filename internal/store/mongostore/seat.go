package mongostore

import (
	"context"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"
)

const (
	renewalPeriod = time.Minute
	// seatLife outlasts a renewal's period and the longest transaction after it.
	seatLife = 5 * time.Minute
)

// seat is the session in which a process takes all its turns. It is listed in
// collMeta, so that others can end its transaction with no privilege beyond
// being the same user. It never returns to the driver's pool, where they would
// end some read instead.
type seat struct {
	session *mongo.Session // nil until it is needed
	grace   time.Duration  // as listed
	listed  time.Time

	left    leftHead
	guesses bool // that the head is still as it was left
}

// listedSeat is a seat's document.
type listedSeat struct {
	Session bson.Raw `bson:"_id"`
	GraceMS int64    `bson:"grace"`
}

// ready makes sure that the seat has a session, which is listed with a grace.
func (s *seat) ready(ctx context.Context, db *mongo.Database, grace time.Duration) (err error) {
	if s.session == nil {
		if s.session, err = db.Client().StartSession(options.Session().SetCausalConsistency(false)); err != nil {
			return err
		}
	}
	if s.grace == grace && time.Since(s.listed) < renewalPeriod {
		return nil
	}
	began, expired := time.Now(), d("$lt", bson.A{"$seen", d("$subtract", bson.A{"$$NOW", seatLife.Milliseconds()})})
	s.listed = time.Time{}
	_, err = db.Collection(collMeta).BulkWrite(ctx, []mongo.WriteModel{
		mongo.NewUpdateOneModel().SetFilter(byID(s.session.ID())).SetUpsert(true).
			SetUpdate(d("$set", d("grace", grace.Milliseconds()), "$currentDate", d("seen", true))),
		mongo.NewDeleteManyModel().SetFilter(d("grace", d("$exists", true), "$expr", expired)),
	})
	if err == nil {
		s.grace, s.listed = grace, began
	}
	return err
}

// abandon leaves the session, and any transaction that it still has, to be ended like a dead process's.
func (s *seat) abandon() { *s = seat{} }
