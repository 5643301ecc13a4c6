package main

import (
	"fmt"
	"slices"
	"strings"
)

// cursors is how many pages are walked, to have that many different cursors to ask for.
const cursors = 1000

// scale compares a store with one that holds ten times as many objects.
func (r *run) scale() {
	t := newTable(fmt.Sprintf("Among %s objects, and against %s", rounded(float64(10*r.objects)), rounded(float64(r.objects))))
	people := newDice(0).people(10 * r.objects)
	var floor []*subject
	if listed(r.subjects, "floor") {
		floor = append(floor, r.subject("floor", nil))
		defer floor[0].stop()
		floor[0].fill(people)
	}
	for _, store := range r.stores() {
		set := func(row, cell string) { t.set(row, titleOf(store), cell) }
		r.withPeople(store, people[:r.objects], func(small *subject) {
			r.withPeople(store, people, func(large *subject) {
				r.warm(small, r.objects)
				r.warm(large, r.objects)
				for _, job := range r.scaledJobs() {
					rates := inRounds(r, []*subject{small, large}, func(s *subject) float64 { return job.measure(s).rate })
					set(job.name, against(rates[1], rates[0]))
				}
				r.warm(large, len(people)/2) // more than the cache holds
				rates := inRounds(r, append(slices.Clip(floor), large), func(s *subject) float64 { return r.reads(s, connections, len(people)).rate })
				if set("reads over all of them", rate(rates[len(floor)])); len(floor) > 0 {
					set("the floor's, beside those", rate(rates[0]))
				}
				set("live heap after that", mebibytes(large.metric("go_gc_heap_live_bytes")))
			})
		})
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
	measure func(*subject) result
}

func (r *run) scaledJobs() []job {
	return []job{
		{"reads over a working set of " + rounded(float64(r.objects)), func(s *subject) result { return r.reads(s, connections, r.objects) }},
		{"a page by cursor", r.cursorPages},
		{jobNear, r.nears},
		{jobCreate, func(s *subject) result { return r.sustained().creates(s, connections) }},
	}
}

// cursorPages asks for pages that lie all over the index, without totals.
func (r *run) cursorPages(s *subject) result {
	d := s.dice()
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
