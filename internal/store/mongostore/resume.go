package mongostore

import (
	"bytes"
	"context"
	"math"
	"slices"

	"go.mongodb.org/mongo-driver/v2/bson"

	"objserver/internal/object"
	"objserver/internal/query"
)

// MongoDB has no test for "sorts behind this position": ranges match only their
// own type while sorts cross types, and an array sorts by one element but
// matches by any. So it is asked for a little more than lies behind, and the
// exact cut is made here.

// row is a match with its place in the query's order.
type row struct {
	document bson.Raw
	position []any
	order    []byte
}

func sortRows(rows []row) []row {
	slices.SortFunc(rows, func(a, b row) int { return bytes.Compare(a.order, b.order) })
	return slices.CompactFunc(rows, func(a, b row) bool { return bytes.Equal(a.order, b.order) })
}

// fetch runs a command, and returns the rows behind the query's After and how
// many documents there were in all.
func (s *search) fetch(ctx context.Context, command bson.D) (rows []row, fetched int, err error) {
	var after []byte
	if s.q.After != nil {
		after = s.q.Ordered(s.q.After)
	}
	err = s.run(ctx, command, func(document bson.Raw) error {
		fetched++
		position, err := s.q.Position(object.ElementsOf(document))
		if err != nil {
			return err
		}
		if order := s.q.Ordered(position); bytes.Compare(order, after) > 0 {
			rows = append(rows, row{slices.Clone(document), position, order})
		}
		return nil
	})
	return rows, fetched, err
}

// wanted is how many rows the query's window reaches to.
func (s *search) wanted() int {
	if s.q.Limit == 0 {
		return math.MaxInt32
	}
	return s.q.Skip + s.q.Limit
}

func (s *search) window(rows []row) []row {
	return rows[min(len(rows), s.q.Skip):min(len(rows), s.wanted())]
}

// resume returns the window behind the query's After.
func (s *search) resume(ctx context.Context) ([]row, error) {
	filter, stretches := matchDoc(s.q, &s.plan), []bson.D{nil}
	if s.canSeek() {
		if stretches = s.stretches(); s.plan.Index.Name == query.IndexNames && s.plan.Exact && len(s.plan.Next) == 0 {
			filter = d() // the bounds say it all, and MongoDB would load each object to test it
		}
	} else if passed := passedDoc(s.q.Sort, s.q.After); passed != nil {
		filter = allOf(filter, noneOf(passed))
	}
	var all []row
	for _, stretch := range stretches {
		for skip, limit, found := 0, s.wanted()+1, 0; found < s.wanted(); skip, limit = skip+limit, 2*limit {
			rows, fetched, err := s.fetch(ctx, append(s.findCommand(filter, skip, limit), stretch...))
			if err != nil {
				return nil, err
			}
			if all, found = append(all, rows...), found+len(rows); fetched < limit {
				break
			}
		}
	}
	return s.window(sortRows(all)), nil
}

// canSeek reports whether the index can be entered right at the position.
func (s *search) canSeek() bool {
	if !s.plan.Ordered || shareField(s.plan.Index.Keys[:len(s.plan.Equal)+min(1, len(s.plan.Next))]) {
		return false
	}
	// A field that equals one value may be an array, and sort by another of its elements.
	for _, fixed := range s.plan.Index.Keys[:len(s.plan.Equal)] {
		if !object.IsServerKey(fixed.Path[0]) && slices.ContainsFunc(s.q.Sort, func(key query.SortKey) bool { return key.Path[0] == fixed.Path[0] }) {
			return false
		}
	}
	return !slices.ContainsFunc(s.q.After, func(v any) bool {
		return object.RankOf(v) == object.RankNothing || object.RankOf(v) == object.RankArray
	})
}

// shareField reports whether two keys lie under one top-level field, and so may
// be in one array, where they need not be met by the same element.
func shareField(keys query.Sort) bool {
	for i, key := range keys {
		if slices.ContainsFunc(keys[:i], func(other query.SortKey) bool { return other.Path[0] == key.Path[0] }) {
			return true
		}
	}
	return false
}

// stretches returns, for each of the plan's prefixes, the index bounds from the
// position to the end of what can match. Index bounds do cross types.
func (s *search) stretches() []bson.D {
	from, keys := s.plan.Resume(s.q.After), s.plan.Index.Keys
	falling := keys[len(s.plan.Equal)].Desc != s.plan.Reverse
	to := lastValue(s.plan.Next, falling)
	if len(to) > 0 {
		if order := object.Compare(from[0], to[0]); order != 0 && order < 0 == falling {
			return nil
		}
	}
	if s.plan.Reverse {
		from, to = to, from
	}
	var stretches []bson.D
	for _, prefix := range s.plan.Prefixes() {
		stretches = append(stretches, d("min", indexBound(keys, slices.Concat(prefix, from), false), "max", indexBound(keys, slices.Concat(prefix, to), true)))
	}
	return stretches
}

// lastValue returns a value beyond which the conditions cannot hold, if they have one.
func lastValue(conditions []query.Condition, falling bool) []any {
	for _, condition := range conditions {
		var values []any
		switch c := condition.(type) {
		case query.In:
			values = c
		case query.Prefix:
			values = []any{string(c), string(c) + "\xff"}
		case query.Range:
			if c.Above == falling {
				values = c.Bounds
			}
		}
		if len(values) > 0 && falling {
			return values[:1]
		} else if len(values) > 0 {
			return values[len(values)-1:]
		}
	}
	return nil
}

// indexBound returns the first, or the last, entry that starts with the values.
func indexBound(keys query.Sort, values []any, last bool) bson.D {
	bound := sortDoc(keys)
	for i, key := range keys {
		switch {
		case i < len(values):
			bound[i].Value = value(values[i])
		case last != key.Desc:
			bound[i].Value = bson.MaxKey{}
		default:
			bound[i].Value = bson.MinKey{}
		}
	}
	return bound
}

// passedDoc returns a filter that only objects up to a position match, and
// nearly all of them. It returns nil if it knows none.
func passedDoc(sort query.Sort, position []any) bson.D {
	var passed bson.D
	for i, key := range slices.Backward(sort) {
		if key.Path.Positional() || shareField(sort[:i+1]) {
			passed = nil // filters and sorts read these differently
			continue
		}
		parts := beforeDocs(key, position[i])
		switch tie := tieDoc(key, position[i]); {
		case tie == nil:
		case i == len(sort)-1:
			parts = append(parts, tie)
		case passed != nil:
			parts = append(parts, allOf(tie, passed))
		}
		if passed = nil; len(parts) > 0 {
			passed = anyOf(parts...)
		}
	}
	return passed
}

var typeNames = map[object.Rank]string{
	object.RankNumber: "number", object.RankString: "string", object.RankDoc: "object",
	object.RankID: "objectId", object.RankBool: "bool", object.RankInstant: "date",
}

// beforeDocs returns filters that each prove an object to sort before a value.
func beforeDocs(key query.SortKey, v any) []bson.D {
	path, rank := key.Path.Stored(), object.RankOf(v)
	var parts []bson.D
	if typeNames[rank] != "" {
		parts = append(parts, d(path, d(rangeOperator(key.Desc, false), value(v))))
	}
	var types []string
	for other, name := range typeNames {
		if other != rank && other > rank == key.Desc {
			types = append(types, name)
		}
	}
	if slices.Sort(types); len(types) > 0 {
		parts = append(parts, d(path, d("$type", types)))
	}
	if rank != object.RankNull && rank < object.RankNull == key.Desc {
		parts = append(parts, d(path, nil))
	}
	if rank != object.RankNothing && !key.Desc {
		parts = append(parts, d(path, d("$size", 0)))
	}
	return parts
}

// tieDoc returns a filter that proves an object to sort at a value or before it, or nil.
func tieDoc(key query.SortKey, v any) bson.D {
	switch object.RankOf(v) {
	case object.RankArray:
		return nil
	case object.RankNothing:
		return d(key.Path.Stored(), d("$size", 0))
	default:
		return d(key.Path.Stored(), d("$eq", value(v)))
	}
}
