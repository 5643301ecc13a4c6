package query

import (
	"slices"

	"objserver/internal/object"
)

// KeySet is a set of positions in a [Sort].
type KeySet uint32

// Has reports whether the position is in the set.
func (s KeySet) Has(position int) bool { return s&(1<<position) != 0 }

// Entries returns the entries that an object has in an index with these keys,
// as MongoDB makes them: one, or one for each element where there is an array.
// A missing value is null. It also returns the keys that met an array.
func (s Sort) Entries(o object.Source) (entries [][]any, arrays KeySet, err error) {
	walks := make([]walk, len(s))
	for i, key := range s {
		walks[i] = walk{value: o, rest: key.Path}
	}
	var e expansion
	err = e.expand(walks)
	return e.entries, e.arrays, err
}

// walk is one key's way into an object.
type walk struct {
	value  any
	rest   Path // what is left to follow
	passed Path // what was followed to the array that the walk stands at
}

// advance follows the path to its end, or to an array that it must go through.
func (w *walk) advance() (atArray bool) {
	start := w.rest
	for len(w.rest) > 0 {
		_, byPosition := w.value.([]any)
		w.value, _ = member(w.value, w.rest[0])
		w.rest = w.rest[1:]
		if list, isList := w.value.([]any); isList && !w.passesOver(list, byPosition) {
			w.passed = start[:len(start)-len(w.rest)]
			return true
		}
	}
	return false
}

// passesOver reports whether an array is taken whole, or only one position of it.
func (w *walk) passesOver(list []any, reachedByPosition bool) bool {
	if len(w.rest) == 0 {
		return reachedByPosition
	}
	_, named := member(list, w.rest[0])
	return named
}

// into returns the walk continued in one element of its array.
func (w walk) into(element any) walk {
	if _, isDoc := element.(object.Doc); len(w.rest) > 0 && !isDoc {
		return walk{}
	}
	return walk{value: element, rest: w.rest}
}

type expansion struct {
	entries [][]any
	arrays  KeySet
}

func (e *expansion) expand(walks []walk) error {
	var waiting []int
	for i := range walks {
		if !walks[i].advance() {
			continue
		}
		if len(waiting) > 0 && !slices.Equal(walks[i].passed, walks[waiting[0]].passed) {
			return ErrParallelArrays
		}
		waiting = append(waiting, i)
		e.arrays |= 1 << i
	}
	if len(waiting) > 0 {
		return e.expandArray(walks, waiting)
	}
	entry := make([]any, len(walks))
	for i, w := range walks {
		entry[i] = w.value
	}
	e.entries = append(e.entries, entry)
	return nil
}

func (e *expansion) expandArray(walks []walk, waiting []int) error {
	elements := walks[waiting[0]].value.([]any)
	if len(elements) == 0 {
		elements = []any{object.Nothing{}}
	}
	next := make([]walk, len(walks))
	for _, element := range elements {
		copy(next, walks)
		for _, i := range waiting {
			next[i] = walks[i].into(element)
		}
		if err := e.expand(next); err != nil {
			return err
		}
	}
	return nil
}
