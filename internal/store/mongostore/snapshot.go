package mongostore

import (
	"context"

	"go.mongodb.org/mongo-driver/v2/bson"

	"objserver/internal/store"
)

// snapshot implements [store.Snapshot]. It holds nothing on the server: it is a
// time, which MongoDB can read at for five minutes.
type snapshot struct {
	store *Store
	head  store.Head
	time  bson.Timestamp
}

// Snapshot implements [store.Remote].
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
	r := &reader{db: s.store.db, head: s.head, at: s.time}
	defer func() {
		if r.session != nil {
			r.session.EndSession(ctx)
		}
	}()
	return fn(r)
}
