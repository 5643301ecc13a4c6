package oracle

import (
	"errors"
	"fmt"
	"testing"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/tree"
)

const (
	rowsPerRound      = 70
	questionsPerRound = 300
)

// verdict is what the oracle said, and how the stores are to be asked.
type verdict struct {
	rows       []string
	refusal    error
	facet      []any
	page, size int
	namesOnly  bool
}

func TestQueriesAgreeWithMongoDB(t *testing.T) {
	eachRound(t, func(t *testing.T, seed uint64, d dice) {
		g := newGenerator(seed, d)
		report := reporter{t: t, definition: g.definition(), rows: g.rows(rowsPerRound)}
		oracle, subjects := newMongod(t, report.rows), newSubjects(t, report.definition, report.rows)
		matched, seeks := 0, map[string]int{}
		for range questionsPerRound {
			q := g.question()
			v := oracle.judge(d, q)
			matched += min(1, len(v.rows))
			for _, s := range subjects {
				report.check(s, q.params().With("search", q.search), s.view(t, object.Path{"box"}, q.scope(), func(l listing) error {
					cursors, err := l.checkAnswers(q, v)
					if err == nil && g.flavour == (flavour{indexed: true}) && len(cursors) > 1 && l.seeks(cursors[len(cursors)-1], v.size) {
						seeks[s.name]++
					}
					return err
				}))
			}
		}
		if matched < questionsPerRound/3 {
			t.Errorf("only %d questions matched anything", matched)
		}
		if g.flavour == (flavour{indexed: true}) && min(seeks["bolt"], seeks["mongo"]) < questionsPerRound/20 {
			t.Errorf("too few walks entered an index at their cursor: %v", seeks)
		}
	})
}

func (q question) scope() tree.Scope {
	if q.search {
		return tree.Descendants
	}
	return tree.Children
}

func (m mongod) judge(d dice, q question) (v verdict) {
	const parallelArrays, ambiguousPosition = "parallel arrays", 16746
	if v.rows, v.refusal = m.find(q); v.refusal != nil {
		server, ok := errors.AsType[mongo.ServerError](v.refusal)
		if !ok || !server.HasErrorMessage(parallelArrays) && !server.HasErrorCode(ambiguousPosition) {
			m.t.Fatalf("%s: %v", object.JSON(q.params()), v.refusal)
		}
	}
	if q.facet != "" {
		v.facet = m.facet(q)
	}
	v.size, v.page, v.namesOnly = pageSize(d, len(v.rows)), 1+d.IntN(4), d.oneIn(5)
	return v
}

func (l listing) checkAnswers(q question, v verdict) (cursors []string, err error) {
	params := q.params()
	if v.namesOnly {
		params = params.With("fields", "_name")
	}
	if v.refusal != nil {
		if _, err := l.page(params); !object.Is(err, object.Malformed) {
			return nil, errors.Join(fmt.Errorf("want the sort refused, as in: %w", v.refusal), err)
		}
		return nil, nil
	}
	if cursors, err = l.checkWalk(params, v.size, v.rows); err != nil {
		return nil, err
	}
	if q.facet != "" {
		params = params.With("facets", q.facet)
	}
	page, err := l.checkPage(params, v.page, v.size, v.rows)
	if err == nil && q.facet != "" {
		err = sameFacet(page.Facets[0], v.facet)
	}
	return cursors, err
}

func sameFacet(facets []query.Facet, want []any) error {
	pairs := []any{}
	for _, facet := range facets {
		pairs = append(pairs, []any{facet.Value, facet.Count})
	}
	encoded, err := bson.Marshal(doc("pairs", plain(pairs)))
	if err != nil {
		return err
	}
	if got := object.At[[]any](object.ElementsOf(encoded), "pairs"); object.Compare(got, want) != 0 {
		return fmt.Errorf("the facet is %s\nand should be %s", object.JSON(got), object.JSON(want))
	}
	return nil
}

// seeks reports whether a late page is read from a type's index, starting at the cursor.
func (l listing) seeks(cursor string, size int) bool {
	page, err := l.page(object.D("cursor", cursor, "explain", true))
	return err == nil && page.Index != "" && *page.Examined <= int64(size+3)
}
