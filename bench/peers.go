package main

import (
	"fmt"
	"runtime"
	"strings"
)

// The jobs.
const (
	jobRead   = "read one object"
	jobPage   = "a page of 25, with its total"
	jobNear   = "nearest 25 within 50 km"
	jobCreate = "create"
	jobPatch  = "patch one field"
	jobLoad   = "load, 1,000 to a request (objects)"
)

// target is the least that objserver's rate should be, as a multiple of each peer's.
type target struct {
	job                    string
	floor, eve, pocketBase float64
}

func targets() []target {
	return []target{
		{jobRead, 3, 15, 3}, {jobPage, 0.8, 2.5, 3}, {jobNear, 0.7, 2, 50},
		{jobCreate, 1, 9, 1.5}, {jobPatch, 0.7, 6, 1.5}, {jobLoad, 0.4, 6, 5},
	}
}

// comparison is the part that has every subject do the same jobs. Only one is at work at a time.
type comparison struct {
	*run
	all          []*subject
	rates        map[[2]string]float64 // by job and subject
	main, others *table
}

func (r *run) peers() {
	c := &comparison{run: r, rates: map[[2]string]float64{}, main: newTable("Job"), others: newTable("Also")}
	var ours, uncached, pocketBase []*subject
	stores := map[string][]string{}
	for name := range strings.SplitSeq(r.subjects, ",") {
		stores[name] = r.newStore(name)
		s := r.subject(name, stores[name])
		defer s.stop()
		if c.all = append(c.all, s); name == onMongo || name == embedded {
			ours = append(ours, s)
		} else if s.unordered {
			pocketBase = append(pocketBase, s)
		}
	}
	var loaded []float64
	for _, s := range c.all { // in one go, since a store may use a pause to catch up
		loaded = append(loaded, s.fill(newDice(0).people(r.objects)))
		r.warm(s, r.objects)
	}
	c.compare(jobRead, func(s *subject) result { return r.reads(s, connections, r.objects) })
	c.also("one caller's read, median", c.all, seconds, func(s *subject) float64 { return r.reads(s, 1, r.objects).median.Seconds() })
	c.compare(jobPage, r.pages)
	c.compare(jobNear, r.nears)
	c.also("any 25 within 50 km by name, which looks at every place", pocketBase, rate, func(s *subject) float64 {
		s.api = sortingPocketAPI{}
		defer func() { s.api = pocketAPI{} }()
		return r.nearsBy(s, runtime.NumCPU()).rate // with more, a round would end before most had an answer
	})
	c.compare(jobCreate, func(s *subject) result { return r.sustained().creates(s, connections) })
	c.compare(jobPatch, r.sustained().patches)
	c.note(jobLoad, loaded)
	c.also("one caller's create, median", c.all, seconds, func(s *subject) float64 { return r.creates(s, 1).median.Seconds() })
	c.also("creates by PUT, with a chosen name", ours, rate, func(s *subject) float64 { return r.sustained().namedCreates(s).rate })
	for _, s := range ours {
		s.stop()
		uncached = append(uncached, r.beside(s, append(stores[s.name], "--cache", "0")...))
		defer uncached[len(uncached)-1].stop()
	}
	c.also("reads with `--cache 0`", uncached, rate, func(s *subject) float64 { return r.reads(s, connections, r.objects).rate })
	c.main.print()
	c.ratios().print()
	c.others.print()
}

func (r *run) subject(name string, store []string) (s *subject) {
	switch name {
	case "floor":
		s = r.floor()
	case "eve":
		s = r.eve()
	case "pocketbase":
		s = r.pocketBase()
	case onMongo, embedded:
		s = r.objserver(store)
	default:
		fail("there is no subject %s", name)
	}
	s.name = name
	return s
}

func (c *comparison) compare(job string, measure func(*subject) result) {
	c.note(job, inRounds(c.run, c.all, func(s *subject) float64 { return measure(s).rate }))
}

func (c *comparison) note(job string, rates []float64) {
	for i, s := range c.all {
		c.rates[[2]string{job, s.name}] = rates[i]
		c.main.set(job, titleOf(s.name), rate(rates[i]))
	}
}

func (c *comparison) also(what string, subjects []*subject, format func(float64) string, measure func(*subject) float64) {
	for i, figure := range inRounds(c.run, subjects, measure) {
		c.others.set(what, titleOf(subjects[i].name), format(figure))
	}
}

func (r *run) namedCreates(s *subject) result {
	d, before := s.dice(), s.count()
	done := r.load(s.client, connections, func() request { return put(staff+"/"+d.letters(16), d.person()) })
	s.checkGained(before, done.requests, connections)
	return done
}

func (c *comparison) ratios() *table {
	t := newTable("Ratio (target)")
	for _, target := range targets() {
		compare := func(ours, peer string, least float64) {
			ratio := c.rates[[2]string{target.job, ours}] / c.rates[[2]string{target.job, peer}]
			if !listed(c.subjects, ours) || !listed(c.subjects, peer) {
				return
			}
			cell := fmt.Sprintf("%s (%v)", rounded(ratio), least)
			if ratio < least {
				cell += ", **missed**"
			}
			t.set(target.job, titleOf(ours)+" ÷ "+titleOf(peer), cell)
		}
		compare(onMongo, "floor", target.floor)
		compare(onMongo, "eve", target.eve)
		compare(embedded, "pocketbase", target.pocketBase)
	}
	return t
}
