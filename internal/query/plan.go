package query

import (
	"slices"

	"objserver/internal/object"
)

// maxPrefixes bounds how many stretches of an index a plan merges.
const maxPrefixes = 64

// Plan is how a query is answered from an index.
type Plan struct {
	Index Index
	// Equal holds the values that each of the leading keys may have.
	Equal []In
	// Next holds conditions that the key after them must meet.
	Next []Condition
	// Tops, if set, are the ids of objects that are candidates as well as those in the index.
	Tops In
	// Exact says that the entries so selected are the matches, with nothing left to test.
	Exact bool
	// Ordered says that, for each choice from Equal, the index gives the query's
	// order; Reverse, that it does so when read backwards.
	Ordered, Reverse bool

	score   int
	narrows bool
	sortAt  []int // for each key after Equal that the order uses, its place in the sort
}

// Plan picks the index that fits the query best, on the assumption that no field
// is an array. It has no statistics, so the same query gets the same index always.
func (q *Query) Plan() Plan {
	if q.Geo != nil {
		tests, all := q.Filter.tests()
		return Plan{Index: q.Geo.Field.Index(), Exact: all && len(tests) == 0, narrows: true}
	}
	best := q.PlanWith(builtInIndexes[0], 0)
	for _, index := range slices.Concat(builtInIndexes[1:], q.Indexes) {
		if plan := q.PlanWith(index, 0); plan.score > best.score {
			best = plan
		}
	}
	if plan, held := q.planSubtrees(); held && !best.narrows {
		return plan
	}
	return best
}

// PlanWith plans the query on one index, given which of its keys hold arrays.
func (q *Query) PlanWith(index Index, arrays KeySet) Plan {
	tests, all := q.Filter.tests()
	if index.Types != nil {
		tests = append([]Test{KeyIs(object.KeyType, object.List(q.Types)...)}, tests...)
	}
	p := Plan{Index: index}
	left, exact := p.bound(tests, q.Sort, arrays)
	p.Exact = all && exact && !slices.ContainsFunc(left, func(t Test) bool { return !p.implies(t, q.Types) })
	p.order(q.Sort, arrays)
	p.rate(tests)
	return p
}

// bound takes from the tests what the index's keys can check, and returns the rest.
func (p *Plan) bound(tests []Test, sort Sort, arrays KeySet) (left []Test, exact bool) {
	left, exact = slices.Clone(tests), true
	prefixes := 1
	for i, key := range p.Index.Keys {
		if arrays.Has(i) && arrays&(1<<i-1) != 0 {
			break // two tests on one array may be met by different elements
		}
		usable := func(t Test) bool { return slices.Equal(t.Path, key.Path) && seekable(t.Condition) }
		at := slices.IndexFunc(left, func(t Test) bool {
			values, isIn := t.Condition.(In)
			return isIn && usable(t) && (len(values) == 1 || len(values) > 1 && sort.find(key.Path) < 0 && prefixes*len(values) <= maxPrefixes)
		})
		if at >= 0 {
			values := left[at].Condition.(In)
			p.Equal, prefixes = append(p.Equal, values), prefixes*len(values)
			exact = exact && (!arrays.Has(i) || values[0] != nil)
			left = slices.Delete(left, at, at+1)
			continue
		}
		left = slices.DeleteFunc(left, func(t Test) bool {
			taken := usable(t) && (!arrays.Has(i) || len(p.Next) == 0)
			if taken {
				p.Next = append(p.Next, t.Condition)
			}
			return taken
		})
		return left, exact && (!arrays.Has(i) || len(p.Next) == 0)
	}
	return left, exact
}

// seekable reports whether an index can find the values that meet a condition.
// It cannot find a whole array, since it holds the elements.
func seekable(condition Condition) bool {
	isArray := func(value any) bool { return object.RankOf(value) == object.RankArray }
	switch c := condition.(type) {
	case In:
		return !slices.ContainsFunc(c, isArray)
	case Range:
		return !slices.ContainsFunc(c.Bounds, isArray)
	case Prefix:
		return true
	}
	return false
}

// implies reports whether all that a type's index holds of some types passes the test.
func (p *Plan) implies(t Test, types []string) bool {
	return p.Index.Types != nil && t.Path.Is(object.KeyType) && !slices.ContainsFunc(types, func(name string) bool { return !t.Condition.holds(name, true) })
}

func (p *Plan) order(sort Sort, arrays KeySet) {
	next := len(p.Equal)
	for i, key := range sort {
		at := p.Index.Keys.find(key.Path)
		if at < 0 || arrays.Has(at) {
			return
		}
		if at < len(p.Equal) && len(p.Equal[at]) == 1 {
			continue
		}
		reverse := key.Desc != p.Index.Keys[at].Desc
		if at != next || len(p.sortAt) > 0 && reverse != p.Reverse {
			return
		}
		next, p.Reverse, p.sortAt = next+1, reverse, append(p.sortAt, i)
	}
	p.Ordered = len(p.sortAt) > 0
}

// The merits of a plan. Finding one object beats narrowing by a field, which
// beats giving the order, which beats merely finding the container's objects.
const (
	meritSingle   = 1000
	meritEqual    = 100
	meritSpan     = 50
	meritOrdered  = 10
	meritChildren = 5
	meritSubtree  = 3
	meritType     = 2
	meritAny      = 1
)

func (p *Plan) rate(tests []Test) {
	if len(p.Equal) == 0 && len(p.Next) == 0 {
		return
	}
	for i, values := range p.Equal {
		p.score += p.merit(p.Index.Keys[i].Path, values[0], meritEqual)
	}
	if len(p.Next) > 0 {
		p.score += p.merit(p.Index.Keys[len(p.Equal)].Path, nil, meritSpan)
	}
	if p.Index.Distinct > 0 && len(p.Equal) >= p.Index.Distinct || p.Index.Distinct == 1 && isIn(p.Next) {
		p.score += meritSingle
	}
	// For one container's children, the order is not worth a walk over the whole tree.
	oneContainer := slices.ContainsFunc(tests, func(t Test) bool { return t.Path.Is(object.KeyParent) })
	if p.Ordered && (!oneContainer || p.Index.Keys.find(Path{object.KeyParent}) >= 0) {
		p.score += meritOrdered
	}
}

func isIn(conditions []Condition) bool {
	return slices.ContainsFunc(conditions, func(c Condition) bool {
		_, ok := c.(In)
		return ok
	})
}

func (p *Plan) merit(path Path, value any, ofField int) int {
	switch {
	case path.Is(object.KeyParent):
		return meritChildren
	case path.Is(object.KeyAncestors) && value == any(object.RootID()):
		return meritAny
	case path.Is(object.KeyAncestors):
		return meritSubtree
	case path.Is(object.KeyType) && p.Index.Types != nil:
		return 0
	case path.Is(object.KeyType):
		return meritType
	}
	p.narrows = true
	return ofField
}

// Helps reports whether the index does more than find the container's objects
// in the order of their names.
func (p *Plan) Helps() bool { return p.narrows || p.Index.Types != nil }

// StaysInContainer reports whether the plan reads only entries of objects below the container that the query names.
func (p *Plan) StaysInContainer() bool {
	return p.Index.Geo != nil || slices.ContainsFunc(p.Index.Keys[:len(p.Equal)], func(key SortKey) bool {
		return key.Path.Is(object.KeyParent) || key.Path.Is(object.KeyAncestors)
	})
}

// Prefixes returns each choice of values from Equal.
func (p *Plan) Prefixes() [][]any {
	prefixes := [][]any{nil}
	for _, values := range p.Equal {
		var longer [][]any
		for _, prefix := range prefixes {
			for _, value := range values {
				longer = append(longer, append(slices.Clip(prefix), value))
			}
		}
		prefixes = longer
	}
	return prefixes
}

// Resume returns the values of the keys after Equal at which an ordered plan
// stands when it is at a position of the query.
func (p *Plan) Resume(position []any) []any {
	values := make([]any, len(p.sortAt))
	for i, at := range p.sortAt {
		values[i] = position[at]
	}
	return values
}
