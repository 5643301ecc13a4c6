package mongostore

import (
	"context"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo/options"

	"objserver/internal/store"
)

// snapshot implements [store.Snapshot]. It holds nothing on the server: it is a
// time, which MongoDB can read at for five minutes.
type snapshot struct {
	store *Store
	head  store.Head
	time  bson.Timestamp
}

// Snapshot implements [store.Snapshotter].
func (s *Store) Snapshot(ctx context.Context) (store.Snapshot, error) {
	head, at, err := s.latestHead(ctx)
	if err != nil {
		return nil, err
	}
	return &snapshot{store: s, head: head, time: at}, nil
}

// View implements [store.Store].
func (s *Store) View(ctx context.Context, fn func(store.Reader) error) error {
	latest, err := s.Snapshot(ctx)
	if err != nil {
		return err
	}
	return latest.View(ctx, fn)
}

func (s *snapshot) Head() store.Head { return s.head }

func (s *snapshot) View(ctx context.Context, fn func(store.Reader) error) error {
	session, err := s.store.client.StartSession(options.Session().SetSnapshot(true).SetSnapshotTime(s.time))
	if err != nil {
		return translate(err)
	}
	defer session.EndSession(ctx)
	return fn(&reader{db: s.store.db, session: session, head: s.head})
}
