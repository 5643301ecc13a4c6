package backup_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"testing"

	"objserver/internal/apitest"
	"objserver/internal/object"
	"objserver/internal/store"
	"objserver/internal/store/storetest"
	"objserver/internal/transfer/archive"
	"objserver/internal/transfer/backup"
	"objserver/internal/transfer/fill"
	"objserver/internal/tree"
)

// furnish adds to the demo something of all that a store keeps. It returns a user's client, and a deletion's transaction.
func furnish(s *apitest.Server) (ann *apitest.Client, deletion string) {
	ann = s.User("ann", "staff")
	s.Define("Account", `{"indexes": [{"fields": ["iban"], "unique": true}], "schema": {"properties": {"card": {"x-attached": "Object"}}}}`)
	s.Batch("/@batch", `PUT /@roles/Clerk {"permissions": ["view"]}`, `PUT /bank {}`, `PUT /bank/@sharing {"inherit": false, "grants": {"group:staff": ["Clerk"]}}`,
		`PUT /bank/a {"_type": "Account", "iban": "A", "n": 0}`, `PUT /bank/b {"_type": "Account", "iban": "B", "n": 0}`,
		`PUT /bank/a/@fields/card {"big": 9007199254740993, "a.$": null}`, `PUT /old {}`, `PUT /log {"_type": "Storage"}`).Is(200)
	s.Post("/old/@move", `{"name": "new"}`).Is(200)
	s.With("Idempotency-Key", "once").Post("/new", `{}`).Is(201)
	s.Put("/kept/@file", strings.Repeat("several chunks ", 20_000)).Is(201)
	s.Put("/gone/@file", "only the past links these").Is(201)
	return ann, s.Delete("/gone").Is(204).Header.Get("Transaction-Id")
}

// backUpWhileWriting takes a backup while each of many commits adds 1 to two accounts and an entry to a log.
func backUpWhileWriting(s *apitest.Server) (file string) {
	commit := func() {
		s.Batch("/@batch", `POST /bank/a/@update {"$inc": {"n": 1}}`, `POST /log {}`, `POST /bank/b/@update {"$inc": {"n": 1}}`).Is(200)
	}
	commit()
	var writers sync.WaitGroup
	done := make(chan struct{})
	for range 2 {
		writers.Go(func() {
			for range 500 {
				select {
				case <-done:
					return
				default:
					commit()
				}
			}
		})
	}
	commit()
	file = s.Get("/@backup").Is(200).HasHeader("Cache-Control", "no-store").Body
	close(done)
	writers.Wait()
	return file
}

func restore(t *testing.T, file, kind string) *apitest.Server {
	t.Helper()
	backend := storetest.New(t, kind)
	st := backend.Open(t)
	if _, err := backup.Restore(t.Context(), st, strings.NewReader(file)); err != nil {
		t.Fatal(err)
	}
	if storetest.Check(t, st); st.Close() != nil {
		t.Fatal("the store does not close")
	}
	return apitest.Start(t, backend, apitest.Options{})
}

// contentOf returns all that an archive holds, but for its time.
func contentOf(t *testing.T, file string) string {
	t.Helper()
	var all strings.Builder
	manifest, err := archive.Read(strings.NewReader(file), func(part archive.Part) (err error) {
		for _, o := range part.Objects {
			all.Write(o.BSON())
		}
		for _, row := range part.Rows {
			all.Write(row.BSON())
		}
		if fmt.Fprint(&all, part.Settings, part.Records, part.Blob); part.Content != nil {
			_, err = io.Copy(&all, part.Content)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return all.String() + fmt.Sprint(manifest.Head)
}

func wantAlike(t *testing.T, a, b *apitest.Server, targets ...string) {
	t.Helper()
	for _, target := range targets {
		b.Get(target).Sends(200, a.Get(target).Is(200).Body)
	}
}

func wantOneMoment(t *testing.T, s *apitest.Server) {
	t.Helper()
	n := s.Get("/bank/a").Int("n")
	got := []int{s.Get("/bank/b").Int("n"), s.Get("/log/@items").Int("total"), s.Get("/bank/b/@history?size=1000").Len("items") - 1}
	if n < 2 || !slices.Equal(got, []int{n, n, n}) {
		t.Errorf("one account has %d, but the other, the log and the history have %v", n, got)
	}
}

func TestEmbeddedToMongoDBAndBack(t *testing.T) {
	t.Parallel()
	first := apitest.Start(t, storetest.New(t, "bolt"), apitest.Options{Demo: true})
	ann, deletion := furnish(first)
	file := backUpWhileWriting(first)
	second := restore(t, file, "mongo")
	wantOneMoment(t, second)
	wantAlike(t, first, second, "/europe/@export", "/@export?type=File", "/bank/a/@fields/card", "/@types", "/@users", "/@roles", "/@trash")

	again := second.Get("/@backup").Is(200).Body
	if contentOf(t, again) != contentOf(t, file) {
		t.Error("the backup of a restored store differs from the one that it came from")
	}
	third := restore(t, again, "bolt")
	wantAlike(t, second, third, "/@export", "/@export?format=json", "/@export?format=csv", "/@export?format=geojson", "/@export?format=xlsx", "/@transactions?size=1000")

	for _, s := range []*apitest.Server{second, third} {
		ann.Via(s).Get("/bank/a").Is(200)
		s.Anonymous().Get("/bank/a").Is(401)
		s.Get("/old").Is(307)
		s.Get("/@search?q=roger").Lists("roger")
		s.Get("/@geo?near=8,47&size=1").Lists("pro")
		s.Get("/europe/pro/@items?where.age=45&explain=true").Lists("roger").Has(`{"explain": {"index": "Employee(age)"}}`)
		s.Put("/bank/c", `{"_type": "Account", "iban": "A"}`).Fails(409, "value_taken")
		s.With("Idempotency-Key", "once").Post("/new", `{}`).HasHeader("Idempotent-Replayed", "true")
		s.Post("/@transactions/"+deletion+"/undo", "").Is(200)
		s.Get("/gone/@file").Sends(200, "only the past links these")
	}
	wantOneMoment(t, restore(t, backUpWhileWriting(second), "bolt"))
}

func TestBackupNeedsManageOnTheRoot(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		ann := s.User("ann")
		s.Make("/a")
		s.Share("/", `{"grants": {"user:admin": ["Manager"], "everybody": ["Editor"]}}`)
		s.Share("/a", `{"grants": {"user:ann": ["Manager"]}}`)
		ann.Get("/@backup").Fails(403, "forbidden").HasHeader("Content-Disposition", "")
		ann.Get("/a/@backup").Is(404)
		s.Anonymous().Get("/@backup").Fails(401, "unauthenticated")
		s.Batch("/@batch", "GET /@backup").Is(400)
	})
}

func TestRestoreIsAllOrNothing(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		s.Put("/a/@file", "bytes").Is(201)
		file := s.Get("/@backup").Is(200).Body
		s.Unchanged(func() {
			if _, err := backup.Restore(t.Context(), s.Transactions().Store(), strings.NewReader(file)); !errors.Is(err, fill.ErrNotEmpty) {
				t.Errorf("into a store in use: %v", err)
			}
		})
		st := storetest.New(t, s.Backend().Name).Open(t)
		// All has gone in by the time that this shows.
		if _, err := backup.Restore(t.Context(), st, strings.NewReader(file[:len(file)-1])); !errors.Is(err, archive.ErrCutShort) {
			t.Errorf("without its last byte: %v", err)
		}
		if summary, err := backup.Restore(t.Context(), st, strings.NewReader(file)); err != nil || summary.Objects != 2 || summary.Blobs != 1 {
			t.Errorf("after that failure: %+v, %v", summary, err)
		}
	})
}

// purgingCopier has a file erased for good between the first snapshot and the copying of its bytes.
type purgingCopier struct {
	server *apitest.Server
	tries  int
	copied []object.ID
}

func (p *purgingCopier) Documents(context.Context, store.Reader) ([]object.ID, error) {
	blobs := p.server.Blobs()
	if p.tries, p.copied = p.tries+1, nil; p.tries == 1 {
		p.server.Delete("/@trash/" + p.server.Delete("/doomed").Is(204).Header.Get("Transaction-Id")).Is(204)
	}
	return blobs, nil
}

func (p *purgingCopier) Blob(id object.ID, _ int64, _ io.Reader) error {
	p.copied = append(p.copied, id)
	return nil
}

func TestBackupStartsOverIfBytesAreErasedUnderIt(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		s.Put("/kept/@file", "kept").Is(201)
		kept := s.Blobs()
		s.Put("/doomed/@file", "doomed").Is(201)
		copier := &purgingCopier{server: s}
		if err := tree.New(s.Transactions()).Backup(t.Context(), tree.System(), copier); err != nil || copier.tries != 2 || !slices.Equal(copier.copied, kept) {
			t.Errorf("got %v after %d tries, with the blobs %v", err, copier.tries, copier.copied)
		}
	})
}
