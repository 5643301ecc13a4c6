package query

import (
	"math"
	"slices"

	"objserver/internal/object"
)

// An index of places gives no order by name or field, so each page has to sort
// every place in the shapes, and a walk over very many takes quadratic time. It
// is then cheaper to follow an index that has the order, and test each place.

// Match implements [Filter].
func (g *Geo) Match(subject any) bool {
	source, isObject := subject.(object.Source)
	if !isObject {
		return false
	}
	point, located := g.Field.PointOf(source)
	return located && g.Contains(point)
}

// ForCrowd returns a query with the same answer that follows an index in order, or nil.
func (q *Query) ForCrowd() *Query {
	if q.Geo == nil || q.ByDistance() || q.Limit == 0 {
		return nil
	}
	ordered := *q
	ordered.Geo, ordered.Filter = nil, append(slices.Clip(q.Filter), Below(q.Geo.Container), q.Geo)
	if !ordered.Plan().Ordered {
		return nil
	}
	return &ordered
}

// Crowd returns the number of matches from which [Query.ForCrowd] is the cheaper,
// in a store of about so many objects: a page of m matches costs m by place, and
// objects / m for each row in order.
func (q *Query) Crowd(objects int64) int {
	return 1 + int(math.Sqrt(float64(objects)*float64(q.Skip+q.Limit)))
}
