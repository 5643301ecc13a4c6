package main

import (
	"fmt"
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

// comparison is the part that has every subject do the same jobs, one subject at a time.
type comparison struct {
	*run
	rates        map[[2]string]float64 // by job and subject
	main, others *table
}

func (r *run) peers() {
	c := &comparison{run: r, rates: map[[2]string]float64{}, main: newTable("Job"), others: newTable("Also")}
	for name := range strings.SplitSeq(r.subjects, ",") {
		c.measure(name)
	}
	c.main.print()
	c.ratios().print()
	c.others.print()
}

func (c *comparison) measure(name string) {
	var s *subject
	store := c.newStore(name)
	switch name {
	case "floor":
		s = c.floor()
	case "eve":
		s = c.eve()
	case "pocketbase":
		s = c.pocketBase()
	case onMongo, embedded:
		s = c.objserver(store)
	default:
		fail("there is no subject %s", name)
	}
	defer s.stop()
	note := func(job string, perSecond float64) {
		c.rates[[2]string{job, name}] = perSecond
		c.main.set(job, titleOf(name), rate(perSecond))
	}
	also := func(what, cell string) { c.others.set(what, titleOf(name), cell) }

	loaded := s.fill(newDice(0).people(c.objects))
	note(jobRead, c.warmReads(s, c.objects).rate)
	also("one caller's read, median", span(c.reads(s, 1, c.objects).median))
	if name == onMongo {
		uncached := c.beside(s, append(store, "--cache", "0")...)
		defer uncached.stop()
		also("reads with `--cache 0`", rate(c.reads(uncached, connections, c.objects).rate))
	}
	note(jobPage, c.pages(s).rate)
	note(jobNear, c.nears(s).rate)
	note(jobCreate, c.creates(s, connections).rate)
	note(jobPatch, c.patches(s).rate)
	note(jobLoad, loaded)
	also("one caller's create, median", span(c.creates(s, 1).median))
	if name == onMongo || name == embedded {
		also("creates by PUT, with a chosen name", rate(c.namedCreates(s).rate))
	}
}

func (r *run) namedCreates(s *subject) result {
	d, before := newDice(6), s.count()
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
