package query

import (
	"slices"
	"strconv"

	"objserver/internal/object"
)

// Filter is one of [And], [Or], [Not], [Test], [Subtrees] and the shapes of a [Geo].
type Filter interface {
	// Match reports whether the filter holds for an object, or for an element of
	// an array inside [ElemMatch].
	Match(subject any) bool
}

// And holds if all of its filters do.
type And []Filter

// Or holds if any of its filters does.
type Or []Filter

// Not holds if its filter does not.
type Not struct{ Filter Filter }

// Test holds if any value at the path meets the condition. An empty path is
// the element that an [ElemMatch] is looking at.
type Test struct {
	Path      Path
	Condition Condition
}

// Condition is one of [In], [Range], [Exists], [Size], [Prefix], [Contains] and [ElemMatch].
type Condition interface {
	holds(value any, present bool) bool
}

// In is met by a value equal to one of these, which are sorted and distinct.
// Null is also met by a missing value.
type In []any

// Range is met by a value beyond one of the bounds, and of that bound's type.
// There are several where a caller's text could mean several things.
type Range struct {
	Above, Inclusive bool
	Bounds           In
}

// Exists is met by any value.
type Exists struct{}

// Size is met by an array of that length.
type Size int

// Prefix is met by a string that starts with it.
type Prefix string

// Contains is met by a string that holds the text, in any case.
type Contains struct {
	Text   string
	folded string
}

// ElemMatch is met by an array with one element for which the filter holds.
type ElemMatch struct {
	Filter Filter
	// OfFields says that the filter tests an element's fields, not the element.
	OfFields bool
}

// OneOf returns the condition of being one of the values.
func OneOf(values ...any) In {
	return slices.CompactFunc(slices.SortedStableFunc(slices.Values(values), object.Compare), func(a, b any) bool {
		return object.Compare(a, b) == 0
	})
}

// KeyIs tests that a top-level key has one of the values.
func KeyIs(key string, values ...any) Test { return Test{Path{key}, OneOf(values...)} }

// ChildOf tests that an object is a child of the container.
func ChildOf(container object.ID) Test { return KeyIs(object.KeyParent, container) }

// Below tests that an object is a descendant of the container.
func Below(container object.ID) Test { return KeyIs(object.KeyAncestors, container) }

// DeeperThan tests that an object has more ancestors than that.
func DeeperThan(depth int) Test {
	return Test{Path{object.KeyAncestors, strconv.Itoa(depth)}, Exists{}}
}

// tests returns the tests that must all hold for the filter to, and whether
// they are all there is to it.
func (f And) tests() (tests []Test, all bool) {
	all = true
	for _, filter := range f {
		switch filter := filter.(type) {
		case Test:
			tests = append(tests, filter)
		case And:
			inner, innerAll := filter.tests()
			tests, all = append(tests, inner...), all && innerAll
		default:
			all = false
		}
	}
	return tests, all
}
