package mongostore

import (
	"context"
	"math"
	"slices"

	"go.mongodb.org/mongo-driver/v2/bson"

	"objserver/internal/object"
	"objserver/internal/query"
)

// The index of a plane finds boxes, but gives no order by distance. So that
// MongoDB need not sort every place, the nearest are sought in growing circles.
const (
	circles      = 5 // that are tried before the whole plane is
	circleGrowth = 4
)

// nearestOnPlane returns the window from the first circle that fills it.
func (s *search) nearestOnPlane(ctx context.Context) ([]row, error) {
	step, err := s.firstStep(ctx)
	if err != nil {
		return nil, err
	}
	for range circles {
		radius := s.passedDistance() + step
		if s.q.Limit == 0 || radius >= farthest(s.q.Geo) {
			break
		}
		if rows, err := s.inCircle(radius).nearest(ctx); err != nil || len(rows) == s.q.Limit {
			return rows, err
		}
		step *= circleGrowth
	}
	return s.nearest(ctx)
}

func (s *search) inCircle(radius float64) *search {
	q, geo := *s.q, *s.q.Geo
	q.Geo, geo.Shapes = &geo, append(slices.Clip(geo.Shapes), query.Circle{Centre: *geo.Near, Radius: radius})
	return &search{q: &q, plan: s.plan, run: s.run}
}

// firstStep guesses the scale of the coordinates, from how far along x, either
// way, a window's worth of places reaches. It is infinite if they are too few.
func (s *search) firstStep(ctx context.Context) (float64, error) {
	geo, step := s.q.Geo, math.Inf(1)
	x, _ := coordinates(geo.Field)
	for _, direction := range []int{1, -1} {
		filter := d(object.KeyAncestors, value(geo.Container), x, d(rangeOperator(direction > 0, false), geo.Near.X))
		command := d("find", collObjects, "filter", filter, "hint", indexName(s.plan.Index.Name),
			"sort", d(x, direction), "skip", s.wanted(), "limit", 1, "projection", d(object.KeyID, 0, x, 1))
		err := s.run(ctx, command, func(document bson.Raw) error {
			point, _ := geo.Field.PointOf(object.ElementsOf(document))
			step = min(step, circleGrowth*math.Abs(point.X-geo.Near.X))
			return nil
		})
		if err != nil {
			return 0, err
		}
	}
	return step, nil
}

// farthest returns a distance that no match lies beyond.
func farthest(geo *query.Geo) float64 {
	distance := math.Inf(1)
	for _, shape := range geo.Shapes {
		if circle, ok := shape.(query.Circle); ok {
			distance = min(distance, geo.Field.Distance(*geo.Near, circle.Centre)+circle.Radius)
		} else if box := shape.Bounds(); box.West <= box.East {
			greatest := geo.Field.Farthest(*geo.Near, box)
			distance = min(distance, greatest)
		}
	}
	return distance
}
