package main

import (
	"fmt"
	"strings"
)

// cursors is how many pages are walked, to have that many different cursors to ask for.
const cursors = 2000

// scale compares a store with one that holds ten times as many objects.
func (r *run) scale() {
	t := newTable(fmt.Sprintf("Among %s objects, and against %s", rounded(float64(10*r.objects)), rounded(float64(r.objects))))
	people := newDice(0).people(10 * r.objects)
	for _, store := range r.stores() {
		var small []float64
		r.withPeople(store, people[:r.objects], func(s *subject) {
			for _, job := range r.scaledJobs(s) {
				small = append(small, job.measure().rate)
			}
		})
		r.withPeople(store, people, func(s *subject) {
			for i, job := range r.scaledJobs(s) {
				t.set(job.name, titleOf(store), against(job.measure().rate, small[i]))
			}
			t.set("reads over all of them", titleOf(store), rate(r.warmReads(s, len(people)).rate))
			t.set("live heap after that", titleOf(store), mebibytes(s.metric("go_gc_heap_live_bytes")))
		})
	}
	if listed(r.subjects, "floor") {
		s := r.floor()
		defer s.stop()
		s.fill(people)
		t.set("reads over all of them", titleOf("floor"), rate(r.warmReads(s, len(people)).rate))
	}
	t.print()
}

func (r *run) withPeople(store string, people []person, use func(*subject)) {
	s := r.objserver(r.newStore(store))
	defer s.stop()
	s.fill(people)
	use(s)
}

type job struct {
	name    string
	measure func() result
}

func (r *run) scaledJobs(s *subject) []job {
	return []job{
		{"reads over a working set of " + rounded(float64(r.objects)), func() result { return r.warmReads(s, r.objects) }},
		{"a page by cursor", func() result { return r.cursorPages(s) }},
		{jobNear, func() result { return r.nears(s) }},
		{jobCreate, func() result { return r.creates(s, connections) }},
	}
}

// cursorPages asks for pages that lie all over the index, without totals.
func (r *run) cursorPages(s *subject) result {
	d := newDice(7)
	var next []string
	for range cursors {
		city, from := d.city(), 18+d.IntN(40)
		first := s.ask(get(s.page(city, from).path + "&count=false"))
		if first.Next == "" {
			continue
		}
		if second := s.ask(get(first.Next)); second.Items[0].City != city || second.Items[0].Age < first.Items[pageSize-1].Age {
			fail("%s does not go on from the page before it", first.Next)
		}
		next = append(next, first.Next)
	}
	if len(next) == 0 {
		fail("there are too few objects for a second page")
	}
	return r.load(s.client, connections, func() request { return get(next[d.IntN(len(next))]) })
}

func (s *server) metric(name string) (value float64) {
	_, line, _ := strings.Cut(string(s.as("admin").send(get("/@metrics"))), "\n"+name+" ")
	must(fmt.Sscan(line, &value))
	return value
}
