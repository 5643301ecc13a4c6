package publish_test

import (
	"fmt"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"

	"objserver/internal/apitest"
)

// race plays several rounds on two servers that share their data, each round in
// a new container. On the embedded store the two are one.
func race(t *testing.T, play func(t *testing.T, a, b *apitest.Server, round string)) {
	t.Helper()
	apitest.Run(t, func(t *testing.T, a *apitest.Server) {
		b := a.Peer()
		for i := 0; i < 12 && !t.Failed(); i++ {
			round := fmt.Sprintf("/round%d", i)
			a.Make(round)
			b.Get(round).Is(200)
			play(t, a, b, round)
			a, b = b, a
		}
	})
}

// together starts the acts at the same moment and waits for them all.
func together(acts ...func()) {
	var group sync.WaitGroup
	start := make(chan struct{})
	for _, act := range acts {
		group.Go(func() {
			<-start
			act()
		})
	}
	close(start)
	group.Wait()
}

// whileRunning repeats step, once at least, until act has returned.
func whileRunning(act, step func()) {
	var done atomic.Bool
	together(func() {
		defer done.Store(true)
		act()
	}, func() {
		for step(); !done.Load(); {
			step()
		}
	})
}

// oneWins sends requests at once, and checks that one gets the status and the
// others are refused. It returns the winner's position.
func oneWins(t *testing.T, status int, refusals []int, requests ...func() *apitest.Answer) int {
	t.Helper()
	statuses := make([]int, len(requests))
	var acts []func()
	for i, request := range requests {
		acts = append(acts, func() { statuses[i] = request().Is(append([]int{status}, refusals...)...).Status })
	}
	together(acts...)
	winner := slices.Index(statuses, status)
	if winner < 0 || slices.Contains(statuses[winner+1:], status) {
		t.Errorf("want just one %d, got %v", status, statuses)
	}
	return winner
}

func TestAddRacesDeleteOfTheParent(t *testing.T) {
	race(t, func(t *testing.T, a, b *apitest.Server, round string) {
		a.Make(round + "/parent")
		var add, del *apitest.Answer
		together(
			func() { add = a.Put(round+"/parent/child", `{}`).Is(201, 404) },
			func() { del = b.Delete(round+"/parent").Is(204, 409) },
		)
		if (add.Status == 201) == (del.Status == 204) {
			t.Errorf("the add got %d and the delete %d", add.Status, del.Status)
		}
		a.Get(round + "/@search").Lists(map[int]string{201: "child parent", 404: ""}[add.Status])
	})
}

func TestAddRacesRecursiveDelete(t *testing.T) {
	race(t, func(_ *testing.T, a, b *apitest.Server, round string) {
		a.Make(round + "/top/parent")
		together(
			func() { a.Put(round+"/top/parent/child", `{}`).Is(201, 404) },
			func() { b.Delete(round + "/top?recursive=true").Is(204) },
		)
		a.Get("/@search?where._name=child").Lists("")
	})
}

func TestAddRacesMoveOfAnAncestor(t *testing.T) {
	race(t, func(_ *testing.T, a, b *apitest.Server, round string) {
		a.Make(round+"/from/top/parent", round+"/to")
		var add *apitest.Answer
		together(
			func() { add = a.Put(round+"/from/top/parent/child", `{}`).Is(201, 404) },
			func() { b.Post(round+"/from/top/@move", `{"to": "`+round+`/to"}`).Is(200) },
		)
		a.Get(round + "/from/@search").Lists("")
		a.Get(round + "/to/@search").Lists(map[int]string{201: "child parent top", 404: "parent top"}[add.Status])
	})
}

func TestCrossedMovesMakeNoCycle(t *testing.T) {
	race(t, func(t *testing.T, a, b *apitest.Server, round string) {
		a.Make(round+"/a/in", round+"/b/in")
		winner := oneWins(t, 200, []int{404, 409},
			func() *apitest.Answer { return a.Post(round+"/a/@move", `{"to": "`+round+`/b/in"}`) },
			func() *apitest.Answer { return b.Post(round+"/b/@move", `{"to": "`+round+`/a/in"}`) },
		)
		a.Get(round + map[int]string{0: "/b/in/a/in", 1: "/a/in/b/in"}[winner]).Is(200)
		b.Get(round + "/@search").Lists("a b in in")
	})
}

func TestNoTwins(t *testing.T) {
	race(t, func(t *testing.T, a, b *apitest.Server, round string) {
		a.Put(round+"/source", `{"by": 3}`).Is(201)
		winner := oneWins(t, 201, []int{409, 412},
			func() *apitest.Answer { return a.Post(round, `{"_name": "twin", "by": 0}`) },
			func() *apitest.Answer { return b.Post(round, `{"_name": "twin", "by": 1}`) },
			func() *apitest.Answer { return a.With("If-None-Match", "*").Put(round+"/twin", `{"by": 2}`) },
			func() *apitest.Answer { return b.Post(round+"/source/@copy", `{"name": "twin"}`) },
		)
		a.Get(round+"/@items").Lists("source twin").Equals("items.1.by", strconv.Itoa(winner))

		wish := func(s *apitest.Server) func() {
			return func() { s.With("Slug", "x").Post(round+"/source", `{}`).Is(201) }
		}
		together(wish(a), wish(b), wish(a), wish(b))
		b.Get(round + "/source/@items").Lists("x x-1 x-2 x-3")

		below := func(s *apitest.Server, name string) func() { return func() { s.Make(round + "/new/" + name) } }
		together(below(a, "p"), below(b, "q"))
		a.Get(round + "/new/@items").Lists("p q")
	})
}

func TestUniqueValueHasOneHolder(t *testing.T) {
	race(t, func(t *testing.T, a, b *apitest.Server, round string) {
		a.Put("/@types/User", `{"indexes": [{"fields": ["mail"], "unique": true, "scope": "tree"}]}`).Is(200, 201)
		claim := func(s *apitest.Server, container string) func() *apitest.Answer {
			return func() *apitest.Answer { return s.Post(container, `{"_type": "User", "mail": "`+round+`"}`) }
		}
		oneWins(t, 201, []int{409}, claim(a, round), claim(b, round), claim(a, "/"), claim(b, "/"))
		b.Get("/@search?where.mail="+round).Is(200).Equals("total", `1`)
	})
}

func TestConditionalWritesHaveOneWinner(t *testing.T) {
	race(t, func(t *testing.T, a, b *apitest.Server, round string) {
		tag := a.Get(round).Is(200).ETag()
		winner := oneWins(t, 200, []int{409, 412},
			func() *apitest.Answer { return a.With("If-Match", tag).Patch(round, `{"by": 0}`) },
			func() *apitest.Answer { return b.With("If-Match", tag).Put(round, `{"by": 1}`) },
			func() *apitest.Answer { return a.Patch(round, `{"_version": 1, "by": 2}`) },
			func() *apitest.Answer { return b.Put(round, `{"_version": 1, "by": 3}`) },
		)
		b.Get(round).Is(200).Has(fmt.Sprintf(`{"_version": 2, "by": %d}`, winner))
	})
}

func TestConcurrentPatchesLoseNothing(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		const writers, rounds = 8, 5
		servers := []*apitest.Server{s, s.Peer()}
		s.Put("/a", `{"list": [], "keys": {}}`).Is(201)

		var acts []func()
		for w := range writers {
			acts = append(acts, func() {
				c := servers[w%2]
				for r := range rounds {
					c.Patch("/a", fmt.Sprintf(`{"keys": {"%d-%d": true}}`, w, r)).Is(200)
					c.With("Content-Type", jsonPatch).Patch("/a", `[{"op": "add", "path": "/list/-", "value": 1}]`).Is(200)
				}
			})
		}
		together(acts...)

		final := s.Get("/a").Is(200).Equals("_version", strconv.Itoa(1+2*writers*rounds))
		if keys, _ := final.At("keys").(map[string]any); len(keys) != writers*rounds || final.Len("list") != writers*rounds {
			t.Errorf("want %d keys and as many elements, got %s", writers*rounds, final.Body)
		}
	})
}

func TestAcknowledgedWritesAreSeenEverywhere(t *testing.T) {
	race(t, func(_ *testing.T, a, b *apitest.Server, round string) {
		b.Get(round + "/x/y").Is(404)
		a.Make(round + "/x/y")
		b.Get(round + "/x/y").Is(200)
		a.Patch(round+"/x/y", `{"n": 1}`).Is(200)
		b.Get(round + "/x/y").Is(200).Fields(`{"n": 1}`)
		a.Post(round+"/x/@move", `{"name": "z"}`).Is(200)
		b.Get(round + "/z/y").Is(200).Has(`{"_path": "` + round + `/z/y"}`)
		a.Delete(round + "/z?recursive=true").Is(204)
		b.Get(round + "/z/y").Is(404)
	})
}

func TestOthersSeeABatchWholeOrNotAtAll(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		peer := s.Peer()
		s.Make("/box/n0")
		peer.Get("/box").Is(200)
		whileRunning(func() {
			for i := range 15 {
				add, list := fmt.Sprintf("PUT n%d {}", i+1), "GET @items"
				s.Batch("/box/@batch", add, list, fmt.Sprintf("DELETE n%d", i), list).Is(200).Part(3).Lists(fmt.Sprint("n", i+1))
				s.Batch("/box/@batch", "PUT undone {}", list, "GET missing").Is(404)
			}
		}, func() {
			peer.Get("/box/@items").Is(200).Has(`{"items": [{}], "total": 1}`)
		})
	})
}
