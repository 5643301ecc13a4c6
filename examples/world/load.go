package main

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

const (
	placesPerRequest = 2000
	requestsInFlight = 3
)

// load adds what the server lacks of the tree, and returns how many cities that was. It tells
// progress, from several goroutines, of cities that it has added or found.
func load(ctx context.Context, server *client, earth *place, progress func(cities int)) (int, error) {
	for _, level := range [][]*place{{earth}, earth.children} {
		if _, err := fillAll(ctx, server, level, func(int) {}); err != nil {
			return 0, err
		}
	}
	return fillAll(ctx, server, earth.countries(), progress)
}

func fillAll(ctx context.Context, server *client, parents []*place, progress func(int)) (int, error) {
	var total atomic.Int64
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(requestsInFlight)
	for _, parent := range parents {
		group.Go(func() error {
			added, err := fill(ctx, server, parent, progress)
			total.Add(int64(added))
			return err
		})
	}
	err := group.Wait()
	return int(total.Load()), err
}

// fill adds the children that a parent lacks, and changes none that it has.
func fill(ctx context.Context, server *client, parent *place, progress func(int)) (added int, err error) {
	missing, err := absent(ctx, server, parent, parent.children)
	if err != nil {
		return 0, err
	}
	progress(len(parent.children) - len(missing))
	for batch := range slices.Chunk(missing, placesPerRequest) {
		count, err := add(ctx, server, parent, batch)
		if err != nil {
			return added, err
		}
		added += count
		progress(len(batch))
	}
	return added, nil
}

// add posts an array, of which the server stores all or nothing. A conflict means that another
// run got there first, perhaps an interrupted one whose last request was still under way.
func add(ctx context.Context, server *client, parent *place, batch []*place) (int, error) {
	for len(batch) > 0 {
		refusal := server.call(ctx, http.MethodPost, parent.path()+"/", batch, nil)
		if !hasStatus(refusal, http.StatusConflict) {
			return len(batch), refusal
		}
		rest, err := absent(ctx, server, parent, batch)
		if err != nil || len(rest) == len(batch) {
			return 0, refusal
		}
		batch = rest
	}
	return 0, nil
}

// absent returns those of the places whose names are free in the parent.
func absent(ctx context.Context, server *client, parent *place, places []*place) ([]*place, error) {
	children, err := listAll[place](ctx, server, parent.path()+"/@items?fields=_name&size=1000&count=false")
	if err != nil {
		return nil, err
	}
	present := make(map[string]bool, len(children))
	for _, child := range children {
		present[child.Slug] = true
	}
	return slices.DeleteFunc(slices.Clone(places), func(p *place) bool { return present[p.Slug] }), nil
}

// checkTotal returns how many cities the server holds. More than ours is no fault: its owner may
// have added some.
func checkTotal(ctx context.Context, server *client, want int) (int, error) {
	var answer page[struct{}]
	if err := server.get(ctx, "/@search?type=City&size=1&fields=_name", &answer); err != nil {
		return 0, err
	}
	if answer.Total < want {
		return 0, fmt.Errorf("the server holds only %d of the %d cities; do other objects have their paths?", answer.Total, want)
	}
	return answer.Total, nil
}
