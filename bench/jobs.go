package main

import (
	"slices"
)

// samples is how many answers of each job are compared with the right ones.
const samples = 20

// Each job checks some answers against the data, and wrk that every answer was a success.

// reads measures reading among the first so many people.
func (r *run) reads(s *subject, callers, among int) result {
	d := s.dice()
	for range samples {
		i := d.IntN(among)
		if got := s.ask(s.read(s.keys[i])); got.Name != s.people[i].Name || got.Text != s.people[i].Text {
			fail("reading %s gave %s, not %s", s.keys[i], got.Name, s.people[i].Name)
		}
	}
	return r.load(s.client, callers, func() request { return s.read(s.keys[d.IntN(among)]) })
}

// warm reads without counting, so that any cache fills: each of the first so many people, if the subject caches.
func (r *run) warm(s *subject, among int) {
	for asked := 0; asked < among; {
		next := asked
		done := r.load(s.client, connections, func() request {
			next++
			return s.read(s.keys[next%among])
		})
		if asked += done.requests; !s.caches {
			break
		}
	}
}

func (r *run) pages(s *subject) result {
	d := s.dice()
	for range samples {
		city, from := d.city(), d.age()
		got, want := s.ask(s.page(city, from)), agesIn(s.people, city, from)
		var ages []int
		for _, item := range got.items() {
			if item.City == city {
				ages = append(ages, item.Age)
			}
		}
		if got.total() != len(want) || !slices.Equal(ages, want[:min(len(want), pageSize)]) {
			fail("the page for %s from %d has the ages %v of %d, not those of %d", city, from, ages, got.total(), len(want))
		}
	}
	return r.load(s.client, connections, func() request { return s.page(d.city(), d.age()) })
}

func (r *run) nears(s *subject) result { return r.nearsBy(s, connections) }

func (r *run) nearsBy(s *subject, callers int) result {
	d := s.dice()
	for range samples {
		at := d.point()
		var got []string
		for _, item := range s.ask(s.near(at)).items() {
			got = append(got, item.Name)
		}
		want := namesNear(s.people, at, reachMetres)
		right := slices.Equal(got, want[:min(len(want), pageSize)])
		if s.unordered { // and its earth is a little smaller
			roughly := namesNear(s.people, at, 1.01*reachMetres)
			right = len(got) >= min(len(want), pageSize) && !slices.ContainsFunc(got, func(name string) bool { return !slices.Contains(roughly, name) })
		}
		if !right {
			fail("near %v are %v, not %v", at, want[:min(len(want), pageSize)], got)
		}
	}
	return r.load(s.client, callers, func() request { return s.near(d.point()) })
}

// count counts all the people, by way of each city's total.
func (s *subject) count() (total int) {
	for city := range cities {
		total += s.ask(s.page(cityName(city), 0)).total()
	}
	return total
}

// creates adds people whom the subject does not note, so queries are measured first.
func (r *run) creates(s *subject, callers int) result {
	d, before := s.dice(), s.count()
	done := r.load(s.client, callers, func() request { return s.create(d.person()) })
	s.checkGained(before, done.requests, callers)
	return done
}

// checkGained allows for the requests that were under way when wrk stopped.
func (s *subject) checkGained(before, answered, callers int) {
	if gained := s.count() - before; gained < answered || gained > answered+callers {
		fail("%d creates were answered, and %d people are new", answered, gained)
	}
}

// patches changes an indexed field, each time to a new value.
func (r *run) patches(s *subject) result {
	const oldest = 1000
	d := s.dice()
	var touched []string
	done := r.load(s.client, connections, func() request {
		touched = append(touched, s.keys[d.IntN(len(s.keys))])
		return s.setAge(touched[len(touched)-1], oldest+d.IntN(1e6))
	})
	for range samples { // wrk uses up one request before it starts
		key := touched[1+d.IntN(min(done.requests, len(touched))/2)]
		if age := s.ask(s.read(key)).Age; age < oldest {
			fail("%s was patched, and is still %d", key, age)
		}
	}
	return done
}
