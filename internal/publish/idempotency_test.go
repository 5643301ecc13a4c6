package publish_test

import (
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"

	"objserver/internal/apitest"
	"objserver/internal/object"
	"objserver/internal/store"
	"objserver/internal/txn"
)

const replayed = "Idempotent-Replayed"

func keyed(c *apitest.Client, key string) *apitest.Client { return c.With("Idempotency-Key", key) }

func wantSameAnswer(first, again *apitest.Answer) {
	again.Sends(first.Status, first.Body)
	for _, name := range []string{"Content-Type", "ETag", "Location", "Transaction-Id"} {
		again.HasHeader(name, first.Header.Get(name))
	}
}

// keyedWrite is a write that would answer otherwise, or change more, if it ran twice.
type keyedWrite struct{ method, target, contentType, body, otherBody string }

func keyedWrites() []keyedWrite {
	form := func(content string) string { return apitest.Form(apitest.FilePart("a.txt", "text/plain", content)) }
	return []keyedWrite{
		{"PUT", "/a", "", `{"n": 0}`, `{"n": 1}`},
		{"POST", "/a", "", `{"é": "\u0000"}`, `{}`},
		{"POST", "/a/@update", "", `{"$inc": {"n": 1}}`, `{"$inc": {"n": 2}}`},
		{"POST", "/a/@copy", "", `{"name": "b"}`, `{"name": "c"}`},
		{"POST", "/b/@move", "", `{"to": "/a"}`, `{"name": "c"}`},
		{"DELETE", "/a/b?recursive=true", "", "", `{}`},
		{"POST", "/@batch", "", `{"requests": [{"method": "POST", "path": "a", "body": {}}, {"method": "GET", "path": "a/@items"}]}`, `{"requests": []}`},
		{"PUT", "/a/file/@file", "", "some bytes", "other bytes"},
		{"POST", "/a", apitest.FormType, form("one"), form("two")},
		{"PUT", "/@groups/staff", "", `{}`, `{"name": "staff"}`},
		{"PUT", "/@types/Note", "", `{}`, `{"title": "Note"}`},
		{"DELETE", "/@types/Note", "", "", `{}`},
	}
}

func (w keyedWrite) send(c *apitest.Client, key int, body string) *apitest.Answer {
	return keyed(c, fmt.Sprint("key-", key)).With("Content-Type", w.contentType).Do(w.method, w.target, body)
}

func TestRepeatedWriteGetsTheFirstAnswer(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		var answers []*apitest.Answer
		for i, w := range keyedWrites() {
			answers = append(answers, w.send(s.Client, i, w.body).Is(200, 201, 204).HasHeader(replayed, ""))
		}
		s.Restart()
		head := commitOf(s.Get("/@changes"))
		for i, w := range keyedWrites() {
			wantSameAnswer(answers[i], w.send(s.Client, i, w.body).HasHeader(replayed, "true"))
			w.send(s.Client, i, w.otherBody).Fails(422, "key_reused", fmt.Sprint("key-", i))
		}
		s.Get("/@changes").HasHeader("Transaction-Id", head)
		if blobs := s.Blobs(); len(blobs) != 2 {
			t.Errorf("the store holds %d files' bytes, not those of the two first uploads", len(blobs))
		}
	})
}

func TestCopiesAtTwoServersActOnce(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		servers := []*apitest.Server{s, s.Peer()}
		for i, w := range keyedWrites() {
			answers := make([]*apitest.Answer, 4)
			var copies sync.WaitGroup
			for n := range answers {
				copies.Go(func() { answers[n] = w.send(servers[n%2].Client, i, w.body).Is(200, 201, 204) })
			}
			copies.Wait()
			acted := 0
			for _, answer := range answers {
				if wantSameAnswer(answers[0], answer); answer.Header.Get(replayed) == "" {
					acted++
				}
			}
			if acted != 1 {
				t.Errorf("%s %s acted %d times", w.method, w.target, acted)
			}
		}
		s.Get("/a").Has(`{"n": 1, "_version": 2}`)
		s.Get("/a/@items").Has(`{"total": 4}`)
		s.Get("/a/file").Sends(200, "some bytes")
		if blobs := s.Blobs(); len(blobs) != 2 {
			t.Errorf("the store holds %d files' bytes, not 2", len(blobs))
		}
	})
}

func TestWhatSpendsAKey(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		c := keyed(s.Client, "k")
		c.Put("/a/b?parents=true&dry_run=true", `{}`).Is(201)
		c.Put("/@types/Note?dry_run=true", `{}`).Is(201)
		c.Put("/a/b", `{}`).Fails(404, "not_found")
		c.Put("/a/b/@file", "bytes").Fails(404, "not_found")
		c.Batch("/@batch", `PUT a {}`, `GET none`).Fails(404, "not_found")
		c.Get("/").Is(200)
		c.Post("/@items", `{}`).Is(200)
		c.Put("/a", `{}`).Is(201).HasHeader(replayed, "")

		c.Put("/a/", `{}`).Is(201).HasHeader(replayed, "true")
		for _, other := range []*apitest.Answer{
			c.Put("/b", `{}`), c.Patch("/a", `{}`), c.Put("/a?parents=true", `{}`), c.Put("/a/@fields/n", `{}`),
			c.With("If-None-Match", "*").Put("/a", `{}`), c.Put("/@types/Note", `{}`), c.Put("/b/@file", `{}`),
		} {
			other.Fails(422, "key_reused")
		}

		// A write that changed nothing must not change something when it is repeated later.
		idle := keyed(s.Client, "idle")
		first := idle.Put("/a", `{}`).Is(200)
		s.Patch("/a", `{"n": 1}`).Is(200)
		wantSameAnswer(first, idle.Put("/a", `{}`))
		s.Get("/a").Fields(`{"n": 1}`)

		keyed(s.Client, strings.Repeat("k", 255)).Post("/a", `{}`).Is(201)
		keyed(s.Client, strings.Repeat("k", 256)).Post("/a", `{}`).Fails(400, "invalid_request", "255")
		s.Post("/@batch", `{"requests": [{"method": "DELETE", "path": "a", "headers": {"idempotency-key": "x"}}]}`).Fails(400, "invalid_request", "as a whole")

		// An answer that holds a secret is never stored.
		keyed(s.Client, "token").Post("/@tokens", `{"name": "script"}`).Is(201)
		keyed(s.Client, "token").Post("/@tokens", `{"name": "script"}`).Is(409)
	})
}

func TestKeysBelongToTheirCaller(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		// One who may do nothing cannot have the server store anything.
		keyed(s.Anonymous(), "k").Batch("/@batch").Is(200).HasHeader("Transaction-Id", "")

		s.Make("/a")
		s.Share("/a", `{"grants": {"everybody": ["Editor"]}}`)
		ann := s.User("ann")
		for _, c := range []*apitest.Client{s.Client, ann, s.Anonymous()} {
			first := keyed(c, "k").Post("/a", `{}`).Is(201).HasHeader(replayed, "")
			wantSameAnswer(first, keyed(c, "k").Post("/a", `{}`))
		}
		keyed(s.As("ann", apitest.Password), "k").Post("/a", `{}`).HasHeader(replayed, "true")

		s.Delete("/@users/ann").Is(204)
		keyed(ann, "k").Post("/a", `{}`).Fails(401, "unauthenticated")
		keyed(s.User("ann"), "k").Post("/a", `{}`).Is(201).HasHeader(replayed, "")
		s.Get("/a/@items").Has(`{"total": 4}`)
	})
}

// ageAnswers makes the stored answers older, and returns how many there are.
func ageAnswers(t *testing.T, s *apitest.Server, by time.Duration) (count int) {
	if _, err := s.Transactions().Update(t.Context(), func(tx *txn.Tx) error {
		answers, err := tx.Settings("answer")
		for name, answer := range answers {
			older := object.At[object.Instant](answer, "time") - object.Instant(by.Milliseconds())
			tx.PutSetting(store.SettingKey{Kind: "answer", Name: name}, answer.With("time", older))
		}
		count = len(answers)
		return err
	}); err != nil {
		t.Fatal(err)
	}
	return count
}

func TestKeysLastADay(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		c := keyed(s.Client, "k")
		first := c.Post("/", `{}`).Is(201)
		ageAnswers(t, s, 24*time.Hour-time.Minute)
		wantSameAnswer(first, c.Post("/", `{}`))
		ageAnswers(t, s, time.Minute)
		second := c.Post("/", `{"n": 1}`).Is(201).HasHeader(replayed, "")

		s.Pack(time.Hour, 23*time.Hour) // a shorter history does not shorten the day
		wantSameAnswer(second, c.Post("/", `{"n": 1}`))
		s.Pack(0, 25*time.Hour)
		if left := ageAnswers(t, s, 0); left != 0 {
			t.Errorf("%d answers are still stored", left)
		}
	})
}

func TestPurgeErasesAnAnswerButKeepsItsKeySpent(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		keyed(s.Client, "k").Put("/a", `{"secret": 1}`).Is(201)
		s.Delete("/@trash/" + commitOf(s.Delete("/a"))).Is(204)
		keyed(s.Client, "k").Put("/a", `{"secret": 1}`).Fails(410, "gone", "purged")
		s.Get("/a").Is(404)
	})
}
