package update

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"objserver/internal/object"
	"objserver/internal/query"
)

// maxPadding is how many nulls an update may add to reach positions past the ends of arrays.
const maxPadding = 1_500_000

// editor rebuilds a document along the path of one change at a time.
type editor struct{ room int }

func (e *editor) apply(doc object.Doc, op operation) (object.Doc, error) {
	if op.from != nil {
		return e.rename(doc, op.from, op.path)
	}
	return e.editDoc(doc, op.path, op.change)
}

func (e *editor) editDoc(doc object.Doc, path query.Path, change func(any) (any, error)) (object.Doc, error) {
	old, present := doc.Get(path[0])
	if !present {
		old = absent{}
	}
	next, err := e.edit(old, path[1:], change)
	if isAbsent(next) {
		return doc.Without(path[0]), err
	}
	return doc.With(path[0], next), err
}

// edit returns a value with what lies at a path inside it changed.
func (e *editor) edit(value any, path query.Path, change func(any) (any, error)) (any, error) {
	if len(path) == 0 {
		return change(value)
	}
	if doc, ok := value.(object.Doc); ok {
		return e.editDoc(doc, path, change)
	}
	if list, ok := value.([]any); ok {
		if position, ok := object.ArrayIndex(path[0]); ok {
			return e.editList(list, position, path[1:], change)
		}
	}
	// The path ends short. That matters only to a change that would create something.
	made, err := e.editDoc(object.Doc{}, path, change)
	switch {
	case err != nil || len(made) == 0:
		return value, err
	case isAbsent(value):
		return made, nil
	}
	return nil, fmt.Errorf("the field %s cannot be made inside %s", object.Quote(path[0]), object.KindOf(value))
}

func (e *editor) editList(list []any, position int, rest query.Path, change func(any) (any, error)) (any, error) {
	var old any = absent{}
	if position < len(list) {
		old = list[position]
	}
	next, err := e.edit(old, rest, change)
	if err != nil || isAbsent(next) && isAbsent(old) {
		return list, err
	}
	if isAbsent(next) {
		next = nil // the other elements keep their positions
	}
	padding := max(0, position-len(list))
	if padding > e.room {
		return nil, object.Exceeds("the update would fill arrays with more than the limit of %d nulls", maxPadding)
	}
	e.room -= padding
	list = slices.Concat(list, make([]any, max(0, position+1-len(list))))
	list[position] = next
	return list, nil
}

func (e *editor) rename(doc object.Doc, from, to query.Path) (object.Doc, error) {
	var moved any = absent{}
	rest, err := e.editDoc(doc, from, func(old any) (any, error) {
		moved = old
		return absent{}, nil
	})
	if err != nil || isAbsent(moved) {
		return doc, cmp.Or(err, checkViable(doc, from))
	}
	if inArray(doc, from) || inArray(doc, to) {
		return nil, errors.New("it cannot reach into an array")
	}
	return e.editDoc(rest, to, func(any) (any, error) { return moved, nil })
}

// checkViable refuses a path at which nothing could ever be.
func checkViable(doc object.Doc, path query.Path) error {
	trial := editor{room: maxPadding}
	_, err := trial.editDoc(doc, path, func(any) (any, error) { return nil, nil })
	return err
}

func inArray(doc object.Doc, path query.Path) bool {
	for i := 1; i < len(path); i++ {
		if value, _ := path[:i].Get(doc); object.RankOf(value) == object.RankArray {
			return true
		}
	}
	return false
}

func isAbsent(value any) bool {
	_, ok := value.(absent)
	return ok
}
