package update

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"objserver/internal/object"
	"objserver/internal/query"
)

// maxPadding is how many nulls an update may add to reach positions past the ends of arrays.
const maxPadding = 1_500_000

// editor rebuilds a document along the path of one change at a time.
type editor struct {
	room int
	// own holds the first element of each array that it made, which it need not copy again.
	own map[*any]bool
}

func newEditor() *editor { return &editor{room: maxPadding, own: map[*any]bool{}} }

func (e *editor) apply(doc object.Doc, op operation) (object.Doc, error) {
	if op.from != nil {
		if err := checkViable(doc, op.from); err != nil {
			return nil, err
		}
		return e.rename(doc, op.from, op.path)
	}
	if err := checkViable(doc, op.path); err != nil && op.operator == "$unset" {
		return doc, nil
	} else if err != nil {
		return nil, err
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

// edit returns a value with what lies at a viable path inside it changed.
func (e *editor) edit(value any, path query.Path, change func(any) (any, error)) (any, error) {
	if len(path) == 0 {
		return change(value)
	}
	if doc, ok := value.(object.Doc); ok {
		return e.editDoc(doc, path, change)
	}
	if list, ok := value.([]any); ok {
		position, _ := parsePosition(path[0])
		return e.editList(list, position, path[1:], change)
	}
	made, err := e.editDoc(object.Doc{}, path, change)
	if len(made) == 0 {
		return value, err
	}
	return made, err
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
	if len(list) == 0 || !e.own[&list[0]] {
		list = slices.Clone(list)
	} else {
		delete(e.own, &list[0]) // it may be about to move
	}
	list = append(list, make([]any, max(0, position+1-len(list)))...)
	list[position], e.own[&list[0]] = next, true
	return list, nil
}

func (e *editor) rename(doc object.Doc, from, to query.Path) (object.Doc, error) {
	var moved any = absent{}
	rest, err := e.editDoc(doc, from, func(old any) (any, error) {
		moved = old
		return absent{}, nil
	})
	if err != nil || isAbsent(moved) {
		return doc, err
	}
	if inArray(doc, from) || inArray(doc, to) {
		return nil, errors.New("it cannot reach into an array")
	}
	if err := checkViable(rest, to); err != nil {
		return nil, err
	}
	return e.editDoc(rest, to, func(any) (any, error) { return moved, nil })
}

// checkViable refuses a path at which nothing could ever be.
func checkViable(value any, path query.Path) error {
	for _, key := range path {
		present := false
		doc, isDoc := value.(object.Doc)
		list, isList := value.([]any)
		switch position, isPosition := parsePosition(key); {
		case isDoc:
			value, present = doc.Get(key)
		case !isList || !isPosition:
			return fmt.Errorf("there can be no field %s inside %s", object.Quote(key), object.KindOf(value))
		case position < len(list):
			value, present = list[position], true
		}
		if !present {
			break
		}
	}
	return nil
}

// parsePosition reads a key as a position in an array. Unlike a filter, an update takes 01 for one.
func parsePosition(key string) (int, bool) {
	position, err := strconv.ParseUint(key, 10, strconv.IntSize-1)
	return int(position), err == nil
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
