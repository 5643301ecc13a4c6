package mongostore

import (
	"context"
	"sync/atomic"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/event"
	"go.mongodb.org/mongo-driver/v2/mongo/options"
	"go.mongodb.org/mongo-driver/v2/mongo/readconcern"

	"objserver/internal/object"
	"objserver/internal/store"
)

// elections keeps reads from a primary that is too new. It has every acknowledged
// write, but until it has committed one of its own, its snapshots may lack the last.
type elections struct {
	seen    atomic.Int64 // counts the times that a member turned out to be primary
	settled atomic.Int64 // what seen was before the primary last committed something for us
}

// monitor is told of a primary before the driver sends it anything.
func (e *elections) monitor() *event.ServerMonitor {
	return &event.ServerMonitor{ServerDescriptionChanged: func(change *event.ServerDescriptionChangedEvent) {
		if elected := change.NewDescription.ElectionID; !elected.IsZero() && elected != change.PreviousDescription.ElectionID {
			e.seen.Add(1)
		}
	}}
}

// latestHead returns the head, and the time of a snapshot that has it and every write acknowledged before the call.
func (s *Store) latestHead(ctx context.Context) (store.Head, bson.Timestamp, error) {
	for {
		seen := s.elections.seen.Load()
		if s.elections.settled.Load() != seen {
			// To answer this, the primary commits an empty write.
			meta := s.db.Collection(collMeta, options.Collection().SetReadConcern(readconcern.Linearizable()))
			if err := meta.FindOne(ctx, byID(idHead)).Err(); err != nil {
				return store.Head{}, bson.Timestamp{}, translate(err)
			}
			s.elections.settled.Store(seen)
		}
		if head, at, err := s.snapshotHead(ctx); err != nil || s.elections.seen.Load() == seen {
			return head, at, translate(err)
		}
	}
}

func (s *Store) snapshotHead(ctx context.Context) (head store.Head, at bson.Timestamp, err error) {
	session, err := s.client.StartSession(options.Session().SetSnapshot(true))
	if err != nil {
		return head, at, err
	}
	defer session.EndSession(ctx)
	found, err := s.db.Collection(collMeta).FindOne((&reader{session: session}).in(ctx), byID(idHead)).Raw()
	if err != nil {
		return head, at, err
	}
	return store.DecodeHead(object.ElementsOf(found)), session.SnapshotTime(), nil
}
