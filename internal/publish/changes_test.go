package publish_test

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"objserver/internal/apitest"
	"objserver/internal/publish"
	"objserver/internal/store/storetest"
)

func TestFeedTellsOfEachCommitInItsSubtree(t *testing.T) {
	apitest.RunWith(t, apitest.Options{BasePath: "/api"}, func(_ *testing.T, s *apitest.Server) {
		s.Make("/api/a", "/api/b")
		feed := s.Peer().Follow("/api/a/@changes")
		feed.Head.HasHeader("Cache-Control", "no-store")

		created := s.Put("/api/a/x%20y", `{}`).Is(201)
		feed.Tells(created).Has(`{"user": "admin", "count": 1}`).
			Equals("changes", fmt.Sprintf(`[{"action": "create", "path": "/api/a/x%%20y", "id": %q}]`, created.Text("_id")))

		s.Patch("/api/b", `{"n": 1}`).Is(200)
		s.Patch("/api/a?dry_run=true", `{"n": 1}`).Is(200)
		s.Batch("/api/@batch", `PATCH a {"n": 1}`, `GET none`).Is(404)
		s.Put("/api/@groups/staff", `{}`).Is(201)
		feed.Tells(s.Batch("/api/@batch", `PATCH b {"n": 2}`, `PATCH a {"n": 2}`)).Has(`{"count": 1, "changes": [{"action": "update", "path": "/api/a"}]}`)

		feed.Tells(s.Post("/api/a/x%20y/@move", `{"to": "/b"}`)).Has(`{"changes": [{"action": "move", "path": "/api/b/x%20y", "from": "/api/a/x%20y"}]}`)
		s.Patch("/api/b/x%20y", `{"n": 1}`).Is(200)

		// It follows the object, wherever that goes.
		feed.Tells(s.Post("/api/a/@move", `{"name": "c"}`))
		feed.Tells(s.Put("/api/c/z", `{}`)).Has(`{"changes": [{"path": "/api/c/z"}]}`)
		s.Get("/api/a/@changes?after=1").Is(307).HasHeader("Location", "/api/c/@changes?after=1")
		deleted := s.Delete("/api/c?recursive=true")
		feed.Tells(deleted).Has(`{"changes": [{"action": "delete", "path": "/api/c"}, {"action": "delete", "path": "/api/c/z"}]}`)
		feed.Tells(s.Post("/api/@transactions/"+commitOf(deleted)+"/undo", "")).Has(`{"count": 2}`)
	})
}

func TestFeedResumes(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Make("/a")
		cutOff := s.Follow("/a/@changes")
		cutOff.Close()
		first, second := s.Put("/a/1", `{}`), s.Put("/a/2", `{}`)

		fromStart := s.Follow("/a/@changes?after=" + commitOf(cutOff.Head))
		fromStart.Tells(first)
		// A browser reconnects to the same URL, with the header.
		fromFirst := s.With("Last-Event-ID", commitOf(first)).Follow("/a/@changes?after=0")
		third := s.Put("/a/3", `{}`)
		for _, feed := range []*apitest.Stream{fromStart, fromFirst} {
			feed.Tells(second)
			feed.Tells(third)
		}
		s.Get("/a/@changes").Sends(200, ": listening\n\n: heartbeat\n")
		s.Do("HEAD", "/a/@changes", "").Is(200).HasHeader("Content-Type", "text/event-stream")

		s.Get("/none/@changes").Fails(404, "not_found")
		s.Anonymous().Get("/a/@changes").Fails(401, "unauthenticated")
		s.With("Last-Event-ID", "soon").Get("/a/@changes").Fails(400, "invalid_parameter", "Last-Event-ID")
		s.Get("/a/@changes?after=-1").Fails(400, "invalid_parameter")
		s.Get("/a/@changes?after=999").Fails(410, "gone", "no transaction 999")
		s.Batch("/@batch", "GET /a/@changes").Fails(400, "invalid_request", "stream")

		s.Pack(time.Hour, 2*time.Hour)
		s.With("Last-Event-ID", commitOf(second)).Get("/a/@changes").Fails(410, "gone", "does not reach back")
		s.With("Last-Event-ID", commitOf(third)).Follow("/a/@changes").Tells(s.Put("/a/4", `{}`))

		// A server that stops ends its streams, and does not wait for them.
		open := s.Follow("/a/@changes")
		s.Restart()
		open.Ends()
		open = s.Follow("/a/@changes?after=" + commitOf(open.Head))
		open.Tells(s.Put("/a/5", `{}`))

		// Nor does one that has lost its store leave them to think that nothing happens.
		s.LoseStore()
		open.Ends()
	})
}

func TestEventNamesAThousandChanges(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		s.Make("/a")
		s.Post("/a", apitest.Array(10, func(int) string { return `{}` })).Is(201)
		feed := s.Follow("/@changes")
		copies := make([]string, 91)
		for i := range copies {
			copies[i] = fmt.Sprintf(`POST /a/@copy {"name": "a%d"}`, i)
		}
		if named := feed.Tells(s.Batch("/@batch", copies...)).Has(`{"count": 1001}`).Len("changes"); named != 1000 {
			t.Errorf("%d changes are named", named)
		}
	})
}

func TestFeedShowsWhatTheCallerMaySeeNow(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		ann := s.User("ann", "staff").Via(s.Peer())
		s.Make("/a/vault", "/a/open")
		s.Share("/a", `{"grants": {"group:staff": ["Reader"]}}`)
		s.Share("/a/vault", `{"inherit": false}`)
		feed, everywhere, admins := ann.Follow("/a/@changes"), ann.Follow("/@changes"), s.Follow("/a/@changes")

		hidden := s.Put("/a/vault/x", `{}`)
		mixed := s.Batch("/@batch", `PUT /a/vault/y {}`, `PUT /a/open/y {}`)
		admins.Tells(hidden)
		admins.Tells(mixed).Has(`{"count": 2}`)
		feed.Tells(mixed).Has(`{"count": 1, "changes": [{"path": "/a/open/y"}]}`)
		everywhere.Tells(mixed).Has(`{"count": 1}`)
		arrived := s.Post("/a/vault/x/@move", `{"to": "/a"}`)
		feed.Tells(arrived).Has(`{"changes": [{"path": "/a/x"}]}`).Lacks("changes.0.from")

		s.Share("/a/open", `{"inherit": false}`)
		resumed := ann.Follow("/a/@changes?after=" + commitOf(hidden))
		resumed.Tells(arrived)

		s.Put("/@users/ann", `{"groups": []}`).Is(200)
		s.Patch("/a", `{"n": 1}`).Is(200)
		feed.Ends()
		resumed.Ends()
	})
}

func TestStreamEndsWithItsCredentials(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		peer := s.Peer()
		s.Make("/a")
		s.Share("/a", `{"grants": {"everybody": ["Reader"]}}`)
		bystander := peer.Anonymous().Follow("/a/@changes")
		ann, bob := s.User("ann"), s.User("bob")
		signedIn := s.Cookie(s.Login("ann", apitest.Password).Is(200).Text("token"))
		for _, row := range []struct {
			listener *apitest.Client
			revoke   func() *apitest.Answer
		}{
			{signedIn, func() *apitest.Answer { return signedIn.Post("/@logout", "") }},
			{s.As("ann", apitest.Password), func() *apitest.Answer { return s.Put("/@users/ann", `{"password": "another"}`) }},
			{ann, func() *apitest.Answer { return ann.Delete("/@tokens/test") }},
			{bob, func() *apitest.Answer { return s.Delete("/@users/bob") }},
		} {
			feed := row.listener.Via(peer).Follow("/a/@changes")
			before := s.Post("/a", `{}`)
			feed.Tells(before)
			row.revoke().Is(200, 204)
			after := s.Post("/a", `{}`)
			feed.Ends()
			bystander.Tells(before)
			bystander.Tells(after)
		}

		// No commit tells that a token has run out.
		brief := s.Bearer(s.Post("/@tokens", `{"name": "brief", "expires": 3}`).Is(201).Text("token"))
		brief.Follow("/a/@changes").Ends()

		s.Share("/a", `{}`)
		bystander.Ends()
	})
}

// logWatch signals each line of a log that holds a text.
type logWatch struct {
	text string
	seen chan struct{}
}

func (w logWatch) Write(line []byte) (int, error) {
	if bytes.Contains(line, []byte(w.text)) {
		w.seen <- struct{}{}
	}
	return len(line), nil
}

func TestListenerThatDoesNotReadIsDropped(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, backend storetest.Backend) {
		ended := logWatch{`"/a/@changes"`, make(chan struct{}, 1)}
		s := apitest.Start(t, backend, apitest.Options{Log: ended, Streams: publish.StreamTimes{Patience: 300 * time.Millisecond}})
		deep := "/a" + strings.Repeat("/"+strings.Repeat("%C3%A9", 127), 10)
		s.Make(deep)
		s.Post(deep, apitest.Array(20, func(int) string { return `{}` })).Is(201)
		slow := s.Follow("/a/@changes")

		// Each event is some 150 kB, and the commits go on while the stream is stuck.
		var writes []*apitest.Answer
		for began := time.Now(); len(ended.seen) == 0; {
			if writes = append(writes, s.Patch(deep+"/@items?where={}", fmt.Sprintf(`{"n": %d}`, len(writes))).Is(200)); time.Since(began) > time.Minute {
				t.Fatal("the listener is not dropped")
			}
		}
		last, received := commitOf(slow.Head), 0
		for id, _, err := slow.Read(); err == nil; id, _, err = slow.Read() {
			last, received = id, received+1
		}
		if received == len(writes) {
			t.Fatal("the stream was never stuck")
		}

		s.RestartWith(apitest.Options{})
		s.With("Last-Event-ID", last).Follow("/a/@changes").Tells(writes[received])
	})
}

func TestReconnectingListenerGetsEveryCommitOnce(t *testing.T) {
	const writers, writes = 4, 25
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		servers := []*apitest.Server{s, s.Peer()}
		last := commitOf(s.Put("/a", `{}`).Is(201))
		steady := s.Follow("/a/@changes")
		want := make([]int, writers*writes)
		var writing sync.WaitGroup
		defer writing.Wait()
		for w := range writers {
			writing.Go(func() {
				for i := range writes {
					want[w*writes+i], _ = strconv.Atoi(commitOf(servers[w%2].Post("/a", `{}`).Is(201)))
					if i%5 == 0 {
						servers[w%2].Post("/", `{}`).Is(201)
					}
				}
			})
		}
		var got, gotSteadily []int
		for round := 0; len(got) < len(want) && !t.Failed(); round++ {
			feed := servers[round%2].With("Last-Event-ID", last).Follow("/a/@changes")
			for range min(1+round%5, len(want)-len(got)) {
				last = feed.Next().Text("transaction")
				number, _ := strconv.Atoi(last)
				steadily, _ := strconv.Atoi(steady.Next().Text("transaction"))
				got, gotSteadily = append(got, number), append(gotSteadily, steadily)
			}
			feed.Close()
		}
		writing.Wait()
		if slices.Sort(want); !slices.Equal(got, want) || !slices.Equal(gotSteadily, want) {
			t.Errorf("the commits are %v\nreconnecting: %v\nstaying: %v", want, got, gotSteadily)
		}
	})
}
