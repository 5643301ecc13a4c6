package boltstore

import (
	"context"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/store"
)

// scan goes through the matches of a query by way of an index.
type scan struct {
	*reader
	q     *query.Query
	plan  query.Plan
	index table
	// repeats says that an object may have several of the entries that are read.
	repeats bool
}

// hit is a match, with the entry that led to it.
type hit struct {
	id  object.ID
	key []byte
}

// newScan fits the query's plan to what the index is known to hold.
func (r *reader) newScan(q *query.Query) (*scan, error) {
	s := &scan{reader: r, q: q, plan: q.Plan(), index: table{bucket: r.objects()}}
	if s.plan.Index.Name == query.IndexIDs {
		return s, nil
	}
	ix := findIndex(r.tx, s.plan.Index.Name)
	if ix == nil || !ix.ready {
		return nil, store.ErrStale
	}
	s.index = r.table(indexBucket(ix.Name))
	if q.Geo != nil {
		s.plan.Ordered = q.ByDistance()
		return s, nil
	}
	if ix.arrays != 0 && s.plan.Tops == nil {
		s.plan = q.PlanWith(s.plan.Index, ix.arrays)
		s.repeats = ix.arrays>>len(s.plan.Equal) != 0 || len(s.plan.Prefixes()) > 1
	}
	if ix.clipped {
		s.plan.Exact, s.plan.Ordered = false, false
	}
	return s, nil
}

// each calls visit with every match. If the plan is ordered, they come in order
// and behind the query's After. It stops at visit's first error.
func (s *scan) each(ctx context.Context, visit func(hit) error) error {
	candidate := func(h hit) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		if !s.plan.Exact {
			stored, err := s.fields(h.id)
			if err != nil {
				return err
			}
			if matches, err := s.q.Filter.MatchStored(ctx, stored); err != nil || !matches {
				return err
			}
		}
		return visit(h)
	}
	switch {
	case s.q.ByDistance():
		return s.eachNearest(ctx, candidate)
	case s.q.Geo != nil:
		return s.eachPlace(ctx, candidate)
	}
	return s.eachEntry(candidate)
}

func (s *scan) eachEntry(visit func(hit) error) error {
	for _, top := range s.plan.Tops {
		if id := top.(object.ID); s.objects().Get(objectKey(id)) != nil {
			s.examined++
			if err := visit(hit{id: id}); err != nil {
				return err
			}
		}
	}
	seen := map[object.ID]bool{}
	walks := startWalks(s.index, &s.plan, s.q.After)
	for w := foremost(walks); w != nil; w = foremost(walks) {
		s.examined++
		h := hit{key: w.key}
		if s.index.bucket == s.objects() {
			h.id = object.ID(w.key[1:])
		} else {
			h.id = object.ID(w.value)
		}
		w.advance()
		if s.repeats {
			if seen[h.id] {
				continue
			}
			seen[h.id] = true
		}
		if err := visit(h); err != nil {
			return err
		}
	}
	return nil
}

// fields returns an object's stored form, ready for a filter or a sort.
func (r *reader) fields(id object.ID) (object.Elements, error) {
	document, err := r.document(id)
	if err != nil {
		return nil, err
	}
	return object.ElementsOf(document), nil
}
