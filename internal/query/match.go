package query

import (
	"context"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"objserver/internal/object"
)

// MatchStored is Match, but gives up when ctx ends: many conditions on one
// large object can by themselves outlast the [TimeLimit].
func (f And) MatchStored(ctx context.Context, stored object.Elements) (bool, error) {
	matches := f.Match(perishable{ctx, stored})
	return matches, ctx.Err()
}

// perishable has no fields once its context has ended, which makes short work of the remaining conditions.
type perishable struct {
	ctx    context.Context
	stored object.Elements
}

func (p perishable) Get(key string) (any, bool) {
	if p.ctx.Err() != nil {
		return nil, false
	}
	return p.stored.Get(key)
}

// Match implements [Filter].
func (f And) Match(subject any) bool {
	return !slices.ContainsFunc(f, func(filter Filter) bool { return !filter.Match(subject) })
}

// Match implements [Filter].
func (f Or) Match(subject any) bool {
	return slices.ContainsFunc(f, func(filter Filter) bool { return filter.Match(subject) })
}

// Match implements [Filter].
func (f Not) Match(subject any) bool { return !f.Filter.Match(subject) }

// Match implements [Filter].
func (t Test) Match(subject any) bool {
	if len(t.Path) == 0 {
		return t.Condition.holds(subject, true)
	}
	return t.matchIn(subject, t.Path)
}

// matchIn follows a path from an object, or from an array whose positions are
// taken as keys.
func (t Test) matchIn(container any, path Path) bool {
	value, present := member(container, path[0])
	list, isList := value.([]any)
	if len(path) == 1 {
		return t.Condition.holds(value, present) || isList && t.matchElement(list)
	}
	if isList {
		return t.matchThrough(list, path[1:])
	}
	return t.matchIn(value, path[1:])
}

// matchElement tries each element of the array that the path ends at.
func (t Test) matchElement(list []any) bool {
	switch t.Condition.(type) {
	case Size, ElemMatch:
		return false // these are about the array itself
	}
	return slices.ContainsFunc(list, func(element any) bool { return t.Condition.holds(element, true) })
}

// matchThrough follows a path into an array: into every object in it, and to
// the position that the next key may name.
func (t Test) matchThrough(list []any, path Path) bool {
	for _, element := range list {
		if doc, ok := element.(object.Doc); ok && t.matchIn(doc, path) {
			return true
		}
	}
	element, present := member(list, path[0])
	switch {
	case !present:
		return false
	case len(path) == 1:
		return t.Condition.holds(element, true)
	}
	switch element := element.(type) {
	case object.Doc:
		return t.matchIn(element, path[1:])
	case []any:
		return t.matchThrough(element, path[1:])
	}
	return false
}

func member(container any, key string) (any, bool) {
	switch container := container.(type) {
	case object.Source:
		return container.Get(key)
	case []any:
		if i, ok := object.ArrayIndex(key); ok && i < len(container) {
			return container[i], true
		}
	}
	return nil, false
}

func (c In) holds(value any, _ bool) bool {
	_, found := slices.BinarySearchFunc(c, value, object.Compare)
	return found
}

func (c Range) holds(value any, _ bool) bool {
	return slices.ContainsFunc(c.Bounds, func(bound any) bool {
		if object.RankOf(value) != object.RankOf(bound) {
			return false
		}
		order := object.Compare(value, bound)
		return order == 0 && c.Inclusive || order != 0 && order > 0 == c.Above
	})
}

func (Exists) holds(_ any, present bool) bool { return present }

func (c Size) holds(value any, _ bool) bool {
	list, ok := value.([]any)
	return ok && len(list) == int(c)
}

func (c Prefix) holds(value any, _ bool) bool {
	text, ok := value.(string)
	return ok && strings.HasPrefix(text, string(c))
}

func (c Contains) holds(value any, _ bool) bool {
	text, ok := value.(string)
	return ok && strings.Contains(foldCase(text), c.folded)
}

// foldCase gives all the cases of a letter one spelling. A regular expression would
// match the same, but in a time that grows with the product of the two lengths.
func foldCase(text string) string {
	return strings.Map(func(r rune) rune {
		if r < utf8.RuneSelf {
			return unicode.ToUpper(r)
		}
		least := r
		for other := unicode.SimpleFold(r); other != r; other = unicode.SimpleFold(other) {
			least = min(least, other)
		}
		return least
	}, text)
}

func (c ElemMatch) holds(value any, _ bool) bool {
	list, _ := value.([]any)
	return slices.ContainsFunc(list, func(element any) bool {
		rank := object.RankOf(element)
		return (!c.OfFields || rank == object.RankDoc || rank == object.RankArray) && c.Filter.Match(element)
	})
}
