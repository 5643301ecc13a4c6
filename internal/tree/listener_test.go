package tree

import (
	"testing"
	"time"

	"objserver/internal/object"
	"objserver/internal/store/storetest"
	"objserver/internal/txn"
)

func TestListenerThatFallsBehindIsLetGoAndMissesNothing(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, backend storetest.Backend) {
		manager := txn.NewManager(backend.Open(t))
		t.Cleanup(manager.Close)
		objects := New(manager)
		if _, err := objects.Init(t.Context(), "password"); err != nil {
			t.Fatal(err)
		}
		quick, slow := joinFeed(t, objects), joinFeed(t, objects)

		var commits []int64
		for range backlog + 3 {
			seq, err := objects.Update(t.Context(), System(), func(s *Session) error {
				id := object.NewID()
				_, err := s.tx.Create(&object.Object{ID: id, Name: object.Name(id.String()), Type: "Object", Ancestors: []object.ID{object.RootID()}})
				return err
			})
			if err != nil {
				t.Fatal(err)
			}
			commits = append(commits, seq)
			wantCommits(t, quick, seq) // so that each is a stretch of its own
		}
		objects.feed.mu.Lock()
		served := objects.feed.listeners[slow]
		objects.feed.mu.Unlock()
		if served {
			t.Error("the feed still serves the listener that is behind")
		}
		wantCommits(t, slow, commits...)
		wantCommits(t, slow)
	})
}

func joinFeed(t *testing.T, objects *Tree) (l *Listener) {
	if err := objects.View(t.Context(), System(), func(s *Session) (err error) {
		l, err = s.Listen(nil, nil)
		return err
	}); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(l.Close)
	wantCommits(t, l)
	return l
}

// wantCommits checks a listener's next transactions, or that there are none.
func wantCommits(t *testing.T, l *Listener, want ...int64) {
	t.Helper()
	for patience := min(time.Duration(len(want)), 1) * time.Minute; ; {
		got, err := l.Next(t.Context(), patience)
		if err != nil || len(got) > len(want) || len(got) == 0 && len(want) > 0 {
			t.Fatalf("got %v (%v), want %v", got, err, want)
		}
		for i, transaction := range got {
			if transaction.ID != want[i] {
				t.Fatalf("got the transaction %d, want %d", transaction.ID, want[i])
			}
		}
		if want = want[len(got):]; len(want) == 0 {
			return
		}
	}
}
