package main

import (
	"fmt"
	"time"

	"golang.org/x/sync/errgroup"
)

// servers measures creates through several processes on one database, with the same callers in all.
func (r *run) servers() {
	if !listed(r.subjects, onMongo) {
		return
	}
	t, store := newTable("Servers on one database"), r.newStore(onMongo)
	all := []*subject{r.objserver(store)}
	defer all[0].stop()
	for _, count := range []int{1, 2, 4} {
		for len(all) < count {
			all = append(all, r.beside(all[0], store...))
			defer all[len(all)-1].stop()
		}
		total, least, slowest := 0.0, 1e9, time.Duration(0)
		for _, done := range r.createThrough(all) {
			total, least, slowest = total+done.rate, min(least, done.rate), max(slowest, done.p99)
		}
		row := fmt.Sprint(count)
		t.set(row, "Creates in all", rate(total))
		t.set(row, "The slowest server's", rate(least))
		t.set(row, "The worst 99th percentile", span(slowest))
	}
	t.print()
}

func (r *run) createThrough(all []*subject) []result {
	d, before := all[0].dice(), all[0].count()
	loads, results := make([]preparedLoad, len(all)), make([]result, len(all))
	for i, s := range all {
		loads[i] = r.prepare(s.client, connections/len(all), func() request { return s.create(d.person()) })
	}
	var group errgroup.Group
	for i, load := range loads {
		group.Go(func() (err error) {
			results[i], err = load()
			return err
		})
	}
	check(group.Wait())
	answered := 0
	for _, done := range results {
		answered += done.requests
	}
	all[0].checkGained(before, answered, connections)
	return results
}
