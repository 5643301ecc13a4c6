package update_test

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"

	"objserver/internal/object"
)

// generator makes objects and updates from few keys and values, so that they often meet.
type generator struct{ *rand.Rand }

func pick[T any](g generator, choices ...T) T { return choices[g.IntN(len(choices))] }

func (g generator) key() string {
	return pick(g, "a", "b", "c", "a", "b", "c", "B", "0", "1", "2", "10")
}

func (g generator) number() any {
	if g.IntN(4) == 0 {
		return pick[any](g, int64(math.MaxInt64), int64(math.MinInt64), int64(1<<53+1), int64(1<<31), float64(1<<53), 1e150, 0.1, math.Copysign(0, -1))
	}
	return pick[any](g, int64(-1), int64(0), int64(1), int64(2), int64(3), 0.0, 1.0, -1.5, 2.5)
}

func (g generator) value(depth int) any {
	switch kind := g.IntN(10); {
	case kind < 3 && depth > 0:
		return g.list(depth - 1)
	case kind < 5 && depth > 0:
		return g.doc(g.IntN(3), depth-1)
	case kind < 8:
		return g.number()
	}
	return pick[any](g, nil, true, false, "", "a", "b", "é")
}

func (g generator) list(depth int) []any {
	list := make([]any, g.IntN(4))
	for i := range list {
		list[i] = g.value(depth)
	}
	return list
}

func (g generator) doc(keys, depth int) object.Doc {
	doc := object.Doc{}
	for range keys {
		doc = doc.With(g.key(), g.value(depth))
	}
	return doc
}

// path mostly follows what is there, and returns the value that it ends at.
func (g generator) path(value any) (string, any) {
	var keys []string
	for len(keys) == 0 || len(keys) < 4 && g.IntN(5) < 2 {
		key, strays := g.key(), g.IntN(5) == 0
		doc, _ := value.(object.Doc)
		list, _ := value.([]any)
		switch value = nil; {
		case len(doc) > 0 && !strays:
			field := pick(g, doc...)
			key, value = field.Key, field.Value
		case len(list) > 0 && !strays:
			at := g.IntN(len(list))
			key, value = strconv.Itoa(at), list[at]
		}
		keys = append(keys, key)
	}
	return strings.Join(keys, "."), value
}

func (g generator) update(fields object.Doc) object.Doc {
	update := object.Doc{}
	for range pick(g, 1, 1, 1, 2, 2, 3) {
		path, old := g.path(fields)
		operator := g.operator(old)
		update = update.With(operator, object.At[object.Doc](update, operator).With(path, g.operand(operator, fields, old)))
	}
	return update
}

func (g generator) operator(old any) string {
	if _, isList := old.([]any); isList && g.IntN(4) > 0 {
		return pick(g, "$push", "$addToSet", "$pop", "$pull", "$pull", "$pullAll")
	}
	return pick(g, "$set", "$set", "$unset", "$inc", "$mul", "$min", "$max", "$push", "$addToSet", "$pop", "$pull", "$pullAll", "$rename", "$rename", "$bit")
}

func (g generator) operand(operator string, fields object.Doc, old any) any {
	if g.IntN(25) == 0 && operator != "$rename" {
		return g.value(1) // mostly of the wrong kind
	}
	switch operator {
	case "$inc", "$mul":
		return g.number()
	case "$pop":
		return pick[any](g, int64(1), int64(-1), 1.0)
	case "$bit":
		return object.D(pick(g, "and", "or", "xor"), g.Int64N(16)-4).With(pick(g, "and", "or", "xor"), g.Int64N(16))
	case "$rename":
		target, _ := g.path(fields)
		return target
	case "$push", "$addToSet":
		return pick[any](g, g.element(old), object.D("$each", g.elements(old)))
	case "$pullAll":
		return g.elements(old)
	case "$pull":
		return pick(g, g.element(old), any(g.test(old)), any(g.filter(old)))
	}
	return g.value(2)
}

// element returns a value that is often in the list.
func (g generator) element(of any) any {
	if list, _ := of.([]any); len(list) > 0 && g.IntN(3) > 0 {
		return pick(g, list...)
	}
	return g.value(1)
}

func (g generator) elements(of any) []any {
	return []any{g.element(of), g.element(of), g.element(of)}[:g.IntN(4)]
}

func (g generator) test(of any) object.Doc {
	switch g.IntN(8) {
	case 0:
		return object.D(pick(g, "$in", "$nin", "$all"), g.elements(of))
	case 1:
		return pick(g, object.D("$size", g.Int64N(3)), object.D("$exists", g.IntN(2) == 0))
	case 2:
		return object.D("$elemMatch", object.D("$gte", g.number()))
	case 3:
		return object.D("$gt", g.number(), "$lte", g.number())
	}
	return object.D(pick(g, "$eq", "$ne", "$gt", "$gte", "$lt", "$lte"), g.element(of))
}

func (g generator) filter(of any) object.Doc {
	condition := func() object.Doc { return object.D(g.key(), pick(g, g.value(0), any(g.test(of)))) }
	if g.IntN(4) == 0 {
		return object.D(pick(g, "$and", "$or", "$nor"), []any{condition(), condition()})
	}
	return condition()
}
