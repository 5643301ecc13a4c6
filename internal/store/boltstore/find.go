package boltstore

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"

	"objserver/internal/object"
	"objserver/internal/query"
)

// errEnough ends a scan that has filled its window.
var errEnough = errors.New("enough")

func (r *reader) Find(ctx context.Context, q *query.Query, yield func(*object.Object) error) error {
	q, err := r.cheapest(ctx, q)
	if err != nil {
		return err
	}
	s, err := r.newScan(q)
	if err != nil {
		return err
	}
	if q.Bulk {
		r.bulk = &pass{tx: r.tx}
		defer func() { r.bulk = nil }()
	}
	passed := 0
	window := func(h hit) error {
		if passed++; passed <= q.Skip {
			return nil
		}
		o, err := s.object(h)
		if err == nil {
			err = yield(o)
		}
		if err == nil && passed == q.Skip+q.Limit {
			return errEnough
		}
		return err
	}
	switch {
	case s.plan.Ordered || len(q.Sort) == 0:
		err = s.each(ctx, window)
	case q.Bulk:
		err = s.eachSortedInRuns(ctx, runLength, window)
	default:
		err = s.eachSorted(ctx, window)
	}
	if errors.Is(err, errEnough) {
		return nil
	}
	return err
}

// object returns a match, from the index alone if that has all that is wanted.
func (s *scan) object(h hit) (*object.Object, error) {
	if s.q.NamesOnly && h.key != nil && s.plan.Index.Name == query.IndexNames {
		if values, _ := object.ReadOrdered(h.key); len(values) == 2 && values[0] != nil {
			return &object.Object{ID: h.id, Ancestors: []object.ID{values[0].(object.ID)}, Name: object.Name(values[1].(string))}, nil
		}
	}
	return s.load(h.id)
}

// ranked is a match with the bytes that order it.
type ranked struct {
	order []byte
	id    object.ID
}

func compareRanked(a, b ranked) int { return bytes.Compare(a.order, b.order) }

func (s *scan) rank(id object.ID) (ranked, error) {
	stored, err := s.fields(id)
	if err != nil {
		return ranked{}, err
	}
	position, err := s.q.Position(stored)
	if err != nil {
		return ranked{}, err
	}
	return ranked{s.q.Ordered(position), id}, nil
}

// afterBytes returns the bytes that every wanted match sorts behind.
func (s *scan) afterBytes() []byte {
	if s.q.After == nil {
		return nil
	}
	return s.q.Ordered(s.q.After)
}

// eachSorted sorts matches that the index does not give in order. It keeps the
// sort keys of no more than twice the window.
func (s *scan) eachSorted(ctx context.Context, visit func(hit) error) error {
	after, wanted := s.afterBytes(), s.q.Skip+s.q.Limit
	var best []ranked
	var worst []byte // once set, nothing behind it can be in the window
	err := s.each(ctx, func(h hit) error {
		match, err := s.rank(h.id)
		if err != nil || bytes.Compare(match.order, after) <= 0 || worst != nil && bytes.Compare(match.order, worst) > 0 {
			return err
		}
		if best = append(best, match); s.q.Limit > 0 && len(best) == 2*wanted {
			slices.SortFunc(best, compareRanked)
			best, worst = best[:wanted], best[wanted-1].order
		}
		return nil
	})
	slices.SortFunc(best, compareRanked)
	for i := 0; i < len(best) && err == nil; i++ {
		if err = ctx.Err(); err == nil {
			err = visit(hit{id: best[i].id})
		}
	}
	return err
}

// eachMatch visits all of a query's matches, in no order.
func (r *reader) eachMatch(ctx context.Context, q *query.Query, visit func(hit) error) error {
	s, err := r.newScan(q.Unordered())
	if err != nil {
		return err
	}
	return s.each(ctx, visit)
}

func (r *reader) Count(ctx context.Context, q *query.Query) (count int64, err error) {
	err = r.eachMatch(ctx, q, func(hit) error {
		count++
		return nil
	})
	return count, err
}

func (r *reader) Facet(ctx context.Context, q *query.Query, path query.Path) ([]query.Facet, error) {
	counts := map[string]int64{}
	err := r.eachMatch(ctx, q, func(h hit) error {
		stored, err := r.fields(h.id)
		for _, value := range path.Values(stored) {
			counts[string(object.AppendOrdered(nil, value))]++
		}
		return err
	})
	ordered := slices.SortedFunc(maps.Keys(counts), func(a, b string) int {
		return cmp.Or(cmp.Compare(counts[b], counts[a]), cmp.Compare(a, b))
	})
	var facets []query.Facet
	for _, value := range ordered[:min(len(ordered), query.MaxFacets)] {
		facets = append(facets, query.NewFacet([]byte(value), counts[value]))
	}
	return facets, err
}

func (r *reader) Examined(ctx context.Context, q *query.Query) (int64, error) {
	before := r.examined
	err := r.Find(ctx, q, func(*object.Object) error { return nil })
	return r.examined - before, err
}
