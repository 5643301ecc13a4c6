package oracle

import (
	"slices"
	"strings"

	"objserver/internal/object"
)

// question is one generated query.
type question struct {
	where  object.Doc
	short  []shortForm
	sort   []string
	search bool  // through all descendants, and not just the children
	depth  int64 // of a search; 0 is any
	facet  string
}

// shortForm is where.path:operator=text, with the values that the text stands for.
type shortForm struct {
	path, operator, text string
	meanings             []any
}

var paths = []string{"a", "a", "a", "b", "b", "c", "a.a", "a.a", "a.b", "c.a", "a.a.a", "c.a.b", "a.0", "c.1", "a.0.a", "c.a.0", "c.0.0",
	`a\.b`, `\$c`, `a.x\.$%`, "t", "ts", "none"}

func (q question) params() object.Doc {
	params := object.D("where", q.where)
	for _, s := range q.short {
		params = append(params, object.Field{Key: "where." + s.path + ":" + s.operator, Value: s.text})
	}
	if len(q.sort) > 0 {
		params = params.With("sort", object.List(q.sort))
	}
	if q.depth > 0 {
		params = params.With("depth", q.depth)
	}
	return params
}

func (g *generator) question() question {
	q := question{where: g.filter(2, paths), sort: g.sort(), search: g.oneIn(3)}
	if g.oneIn(2) {
		q = g.fitting(pick(g.dice, g.indexes...))
	}
	if g.oneIn(6) {
		q.short = append(q.short, g.shortForm())
	}
	if q.search && g.oneIn(4) {
		q.depth = 1 + g.Int64N(2)
	}
	if g.oneIn(6) {
		q.facet = pick(g.dice, "a", "b", "c", "a.a", "c.b", "ts", `\$c`)
	}
	return q
}

// fitting returns a question that an index should serve, which chance seldom asks:
// equality on its first fields, perhaps a range on the next, and the order of the rest.
func (g *generator) fitting(ix index) question {
	q := question{where: object.Doc{}, search: ix.tree}
	equal, reverse := g.IntN(len(ix.fields)+1), g.oneIn(2)
	for i, key := range ix.fields {
		path, desc := strings.CutPrefix(key, "-")
		switch {
		case i < equal:
			q.where = q.where.With(path, g.test(path, 0, pick(g.dice, "$eq", "$in", "$in")))
		case i == equal && g.oneIn(2):
			operators := []string{"$gt", "$gte", "$lt", "$lte", "$in", "$prefix", "$ne"}
			q.where = q.where.With(path, g.test(path, 0, pick(g.dice, operators...)))
			if g.oneIn(3) {
				q.where = q.where.With(path, g.test(path, 0, pick(g.dice, operators...), pick(g.dice, operators...)))
			}
		}
		if i >= equal || g.oneIn(4) {
			q.sort = append(q.sort, direct(path, desc != reverse))
		}
	}
	if g.oneIn(5) {
		q.where = q.where.With("$and", []any{g.filter(1, paths)})
	}
	return q
}

func direct(path string, desc bool) string {
	if desc {
		return "-" + path
	}
	return path
}

func (g *generator) sort() (keys []string) {
	var used []string
	for range g.IntN(3) {
		if path := pick(g.dice, paths...); !slices.Contains(used, path) {
			used, keys = append(used, path), append(keys, direct(path, g.oneIn(2)))
		}
	}
	if g.oneIn(8) {
		keys = append(keys, direct(pick(g.dice, "_name", "_id"), g.oneIn(2)))
	}
	return keys
}

func (g *generator) filter(depth int, paths []string) object.Doc {
	filter := object.Doc{}
	for range pick(g.dice, 0, 1, 1, 1, 1, 1, 2) {
		switch path := pick(g.dice, paths...); {
		case depth > 0 && g.oneIn(4):
			filter = filter.With(pick(g.dice, "$and", "$or", "$or", "$nor"), several(g.dice, 1, 3, func() any { return g.filter(depth-1, paths) }))
		case g.oneIn(6):
			filter = filter.With(path, g.operand(path))
		default:
			filter = filter.With(path, g.anyTest(path, depth))
		}
	}
	return filter
}

func (g *generator) anyTest(path string, depth int) object.Doc {
	operators := []string{"$eq", "$ne", "$gt", "$gte", "$lt", "$lte", "$in", "$nin", "$exists", "$all", "$size", "$prefix", "$contains"}
	if depth > 0 {
		operators = append(operators, "$elemMatch", "$elemMatch", "$elemMatch", "$not", "$not")
	}
	if g.oneIn(5) {
		return g.test(path, depth, pick(g.dice, operators...), pick(g.dice, operators...))
	}
	return g.test(path, depth, pick(g.dice, operators...))
}

func (g *generator) test(path string, depth int, operators ...string) (test object.Doc) {
	for _, operator := range operators {
		test = test.With(operator, g.argument(path, depth, operator))
	}
	return test
}

func (g *generator) argument(path string, depth int, operator string) any {
	operand := func() any { return g.operand(path) }
	switch operator {
	case "$in", "$nin":
		return several(g.dice, 0, 6, operand)
	case "$all":
		if depth > 0 && g.oneIn(3) {
			return several(g.dice, 1, 2, func() any { return g.test(path, depth, "$elemMatch") })
		}
		return several(g.dice, 0, 2, operand)
	case "$exists":
		return g.oneIn(2)
	case "$size":
		return g.Int64N(3)
	case "$prefix", "$contains":
		return g.text()
	case "$not":
		return g.anyTest(path, depth-1)
	case "$elemMatch":
		if g.oneIn(2) || path == "ts" { // whose elements can be compared only with times
			return g.anyTest(path, depth-1)
		}
		return g.filter(depth-1, []string{"a", "a", "b", "a.a", "0", "a.0"})
	}
	return operand()
}

func (g *generator) operand(path string) any {
	switch {
	case path == "t" || path == "ts":
		return g.instant()
	case path == "_name":
		return pick(g.dice, "n1", "n5", "N3", "é")
	case g.oneIn(4):
		return g.value(1, true)
	}
	return g.scalar()
}

func (g *generator) shortForm() shortForm {
	s := pick(g.dice, shortForm{text: "1", meanings: []any{"1", 1.0}}, shortForm{text: "a", meanings: []any{"a"}},
		shortForm{text: "true", meanings: []any{"true", true}}, shortForm{text: "1.5", meanings: []any{"1.5", 1.5}})
	s.path, s.operator = pick(g.dice, "a", "b", "a.a", "c"), pick(g.dice, "eq", "ne", "gt", "gte", "lt", "lte", "in", "nin")
	return s
}
