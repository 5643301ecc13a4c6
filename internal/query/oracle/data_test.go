package oracle

import (
	"math"
	"strings"

	"objserver/internal/object"
	"objserver/internal/query"
)

// longText ends just short of where the embedded store clips a value in an index.
var longText = strings.Repeat("a", 1020)

// flavour is what sets one round's data apart.
type flavour struct {
	indexed bool
	arrays  bool // in the field a; b never has any, and c always may
	long    bool // strings that an index clips
}

var flavours = []flavour{{indexed: true}, {indexed: true, arrays: true}, {arrays: true}, {indexed: true, long: true},
	{indexed: true}, {indexed: true, arrays: true}, {indexed: true, arrays: true, long: true}, {indexed: true, arrays: true}}

// generator makes a round's type, rows and questions.
type generator struct {
	dice
	flavour
	indexes []index
}

type index struct {
	fields []string
	tree   bool
}

func newGenerator(seed uint64, d dice) *generator {
	g := &generator{dice: d, flavour: flavours[seed%uint64(len(flavours))]}
	pool := [][]string{{"a"}, {"-a"}, {"b"}, {"b", "-a"}, {"a", "b"}, {"-b", "-t"}, {"a.a"}, {"a.a", "-a.b"}, {"t", "a"}, {`a\.b`}, {"b", "a.b"}, {"a", "-_name"}}
	for _, at := range d.Perm(len(pool))[:5] {
		g.indexes = append(g.indexes, index{pool[at], d.oneIn(3)})
	}
	return g
}

func (g *generator) definition() object.Doc {
	instant := object.D("format", "date-time")
	indexes := []any{}
	for _, ix := range g.indexes {
		doc := object.D("fields", object.List(ix.fields))
		if ix.tree {
			doc = doc.With("scope", "tree")
		}
		if g.indexed {
			indexes = append(indexes, doc)
		}
	}
	return object.D("schema", object.D("properties", object.D("t", instant, "ts", object.D("items", instant))), "indexes", indexes)
}

func (g *generator) rows(n int) (rows []row) {
	for _, path := range layOut(g.dice, n) {
		fields := g.fields()
		for !g.indexable(fields) {
			fields = g.fields()
		}
		rows = append(rows, row{path, fields})
	}
	return rows
}

// indexable leaves out what a write would refuse. If it errs, MongoDB says so.
func (g *generator) indexable(fields object.Doc) bool {
	for _, ix := range g.indexes {
		keys, _ := query.ParseSort(ix.fields)
		if _, _, err := keys.Entries(fields); err != nil && g.indexed {
			return false
		}
	}
	return true
}

func (g *generator) fields() object.Doc {
	fields := object.Doc{}
	for _, field := range object.D("a", g.value(3, g.arrays), "b", g.scalar(), "c", g.value(3, true),
		"a.b", g.scalar(), "$c", g.value(1, true), "t", g.instant(), "ts", several(g.dice, 0, 2, g.instant)) {
		if !g.oneIn(6) {
			fields = append(fields, field)
		}
	}
	return fields
}

func (g *generator) value(depth int, arrays bool) any {
	switch roll := g.IntN(10); {
	case depth == 0 || roll < 4:
		return g.scalar()
	case roll < 6 || !arrays:
		return g.doc(depth, arrays)
	case roll < 8:
		return several(g.dice, 0, 3, func() any { return g.doc(max(1, depth-1), arrays) })
	}
	return several(g.dice, 0, 3, func() any { return g.value(depth-1, arrays) })
}

func (g *generator) doc(depth int, arrays bool) object.Doc {
	doc := object.Doc{}
	for range g.IntN(4) {
		doc = doc.With(pick(g.dice, "a", "a", "a", "a", "b", "b", "b", "x.$%", "0"), g.value(depth-1, arrays))
	}
	return doc
}

// scalar draws from few values, so that filters match and sorts have ties.
func (g *generator) scalar() any {
	switch roll := g.IntN(12); {
	case roll < 4:
		return pick[any](g.dice, int64(0), int64(1), 1.0, int64(2), 2.0, 1.5, int64(-1))
	case roll < 5:
		return pick[any](g.dice, int64(math.MaxInt64), int64(math.MaxInt64-1), int64(math.MinInt64), int64(1<<53+1), float64(1<<53), 1e19, -1e300, 5e-324)
	case roll < 7:
		return pick[any](g.dice, nil, nil, true, false)
	}
	return g.text()
}

func (g *generator) text() string {
	if g.long && g.oneIn(2) {
		return longText + pick(g.dice, "", "a", "aa", "aaa", "aaaa", "aaab", "aaaaaaab", "b")
	}
	return pick(g.dice, "", "a", "a", "ab", "Ab", "b", "1", "true", "é", "É", "a.*", "a\x00", "b\na", "$a", "\U0010FFFF")
}

func (g *generator) instant() any {
	if g.oneIn(8) {
		return nil
	}
	return pick[object.Instant](g.dice, -86_400_000, -1, 0, 1, 1_767_605_400_000, 1_767_605_400_001)
}
