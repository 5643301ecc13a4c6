package query

import (
	"errors"
	"slices"

	"objserver/internal/object"
)

// The reasons why an object has no place in a sort or an index.
var (
	ErrParallelArrays    = errors.New("two of the fields hold arrays in one object")
	ErrAmbiguousPosition = errors.New("a number in a path names both a position and a key")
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
	value any
	rest  Path // what is left to follow
	ended bool // value is the entry's, even if it is an array

	// An element of the last array, and the keys followed from it, say where the walk stands.
	element int
	passed  Path
	// nested says that the element is an array, and was named by its position.
	nested bool
}

// advance follows the path to its end, or to an array.
func (w *walk) advance() (atArray bool) {
	for start := w.rest; !w.ended; {
		if _, isList := w.value.([]any); isList {
			w.passed = start[:len(start)-len(w.rest)]
			return true
		}
		if w.ended = len(w.rest) == 0; !w.ended {
			w.value, _ = member(w.value, w.rest[0])
			w.rest = w.rest[1:]
		}
	}
	return false
}

// byPosition reports whether the next key names an element of the walk's array.
func (w *walk) byPosition() bool {
	if len(w.rest) == 0 {
		return false
	}
	_, named := member(w.value, w.rest[0])
	return named
}

// into returns the walk continued for one element of its array. If whole, a path
// that ends at the array takes all of it.
func (w *walk) into(nth int, element any, whole bool) walk {
	_, isDoc := element.(object.Doc)
	switch {
	case len(w.rest) == 0 && whole:
		return walk{value: w.value, ended: true}
	case len(w.rest) == 0:
		return walk{value: element, ended: true}
	case w.byPosition():
		nth, _ = object.ArrayIndex(w.rest[0])
		element = w.value.([]any)[nth]
		_, nested := element.([]any)
		return walk{value: element, rest: w.rest[1:], element: nth, nested: nested}
	case !isDoc:
		return walk{ended: true}
	}
	return walk{value: element, rest: w.rest, element: nth}
}

func (w *walk) ambiguous() bool {
	return w.byPosition() && slices.ContainsFunc(w.value.([]any), func(element any) bool {
		doc, _ := element.(object.Doc)
		_, isKey := doc.Get(w.rest[0])
		return isKey
	})
}

type expansion struct {
	entries [][]any
	arrays  KeySet
}

func (e *expansion) expand(walks []walk) error {
	var waiting []int
	for i := range walks {
		w := &walks[i]
		if !w.advance() {
			continue
		}
		waiting = append(waiting, i)
		if first := &walks[waiting[0]]; w.element != first.element || !slices.Equal(w.passed, first.passed) {
			return ErrParallelArrays
		}
		if w.ambiguous() {
			return ErrAmbiguousPosition
		}
		e.arrays |= 1 << i
	}
	if len(waiting) > 0 {
		return e.expandArray(walks, waiting)
	}
	entry := make([]any, len(walks))
	for i := range walks {
		entry[i] = walks[i].value
	}
	e.entries = append(e.entries, entry)
	return nil
}

func (e *expansion) expandArray(walks []walk, waiting []int) error {
	elements := walks[waiting[0]].value.([]any)
	whole := slices.ContainsFunc(waiting, func(i int) bool { return walks[i].nested })
	if len(elements) == 0 {
		elements, whole = []any{object.Nothing{}}, false
	}
	if !slices.ContainsFunc(waiting, func(i int) bool { return !walks[i].byPosition() }) {
		elements = elements[:1] // each would give the same entries
	}
	next := make([]walk, len(walks))
	for nth, element := range elements {
		copy(next, walks)
		for _, i := range waiting {
			next[i] = walks[i].into(nth, element, whole)
		}
		if err := e.expand(next); err != nil {
			return err
		}
	}
	return nil
}
