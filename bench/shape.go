package main

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"
)

// shape measures what the depth and the size of a subtree cost.
func (r *run) shape() {
	t := newTable("Shape")
	for _, store := range r.stores() {
		set := func(row, cell string) { t.set(row, titleOf(store), cell) }
		r.withPeople(store, newDice(0).people(r.objects-1), func(s *subject) { // with its container, the most that may move
			rates := inRounds(r, []*subject{r.atDepth(s, 1), r.atDepth(s, 16)}, func(s *subject) float64 { return r.reads(s, connections, loadStep).rate })
			set("reads at depth 16, against depth 1", against(rates[1], rates[0]))

			admin, subtree := s.as("admin"), fmt.Sprintf(" a subtree of %s; a leaf", rounded(float64(r.objects)))
			admin.send(put("/europe/pro/leaf", text("{}")))
			set("renaming"+subtree, span(admin.renaming(staff))+"; "+span(admin.renaming("/europe/pro/leaf")))
			set("sharing"+subtree, span(admin.sharing(staff))+"; "+span(admin.sharing("/europe/pro/leaf")))
			set("another writer's longest wait while it moves", span(admin.longestWait(post(staff+"/@move", text(`{"to": "/europe"}`)))))
			set("and while it is deleted", span(admin.longestWait(request{method: http.MethodDelete, path: "/europe/staff?recursive=true"})))
		})
	}
	t.print()
}

// atDepth returns the subject as a container of a thousand new people.
func (r *run) atDepth(s *subject, depth int) *subject {
	path := strings.Repeat("/deep", depth-1)
	there := &subject{server: s.server, api: container{path: path}}
	people := newDice(8).people(loadStep)
	if depth > 1 {
		s.addStaff(path)
	} else {
		s.as("admin").send(put("/@sharing", text(`{"grants": {"user:admin": ["Manager"], "user:ann": ["Editor"]}}`)))
		for i := range people {
			people[i].Type = "Person"
		}
	}
	there.fill(people)
	r.warm(there, len(people))
	return there
}

// median returns the median time of some requests.
func (c client) median(nth func(int) request) time.Duration {
	times := make([]time.Duration, 100)
	for i := range times {
		times[i] = c.timed(nth(i))
	}
	slices.Sort(times)
	return times[len(times)/2]
}

// renaming renames an object back and forth.
func (c client) renaming(path string) time.Duration {
	paths := [2]string{path, path + "2"}
	return c.median(func(i int) request {
		return post(paths[i%2]+"/@move", map[string]string{"name": paths[1-i%2][strings.LastIndex(path, "/")+1:]})
	})
}

func (c client) sharing(path string) time.Duration {
	return c.median(func(i int) request {
		return put(path+"/@sharing", text(fmt.Sprintf(`{"grants": {"user:ann": [%q]}}`, [2]string{"Reader", "Editor"}[i%2])))
	})
}

// longestWait makes small writes, one after another, for as long as a large one takes.
func (c client) longestWait(large request) (longest time.Duration) {
	var group sync.WaitGroup
	defer group.Wait()
	done := make(chan error, 1)
	group.Go(func() {
		_, err := c.try(large)
		done <- err
	})
	for n := 0; len(done) == 0; n++ {
		longest = max(longest, c.timed(patch("/europe/pro/leaf", map[string]int{"n": n})))
	}
	check(<-done)
	return longest
}
