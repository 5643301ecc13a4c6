package mongostore

import (
	"context"

	"go.mongodb.org/mongo-driver/v2/bson"
)

// cheapest returns the search itself, or that for a crowd if it matches one.
// Finding that out takes two round trips, so only a walk's later pages try.
func (r *reader) cheapest(ctx context.Context, s *search) (*search, error) {
	ordered := s.q.ForCrowd()
	if ordered == nil || s.q.After == nil {
		return s, nil
	}
	// Outside the session, which allows no estimate.
	objects, err := r.db.Collection(collObjects).EstimatedDocumentCount(ctx)
	if err != nil {
		return nil, translate(err)
	}
	probe := search{q: s.q.Unordered(), plan: s.plan}
	cheapest := s
	err = s.run(ctx, probe.findCommand(matchDoc(probe.q, &probe.plan), s.q.Crowd(objects)-1, 1), func(bson.Raw) error {
		cheapest = &search{q: ordered, plan: ordered.Plan(), run: s.run}
		return nil
	})
	return cheapest, err
}
