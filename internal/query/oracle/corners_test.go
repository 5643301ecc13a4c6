package oracle

import (
	"fmt"
	"testing"

	"objserver/internal/object"
	"objserver/internal/tree"
)

// TestCorners holds the cases that chance takes many rounds to reach.
func TestCorners(t *testing.T) {
	t.Parallel()
	parse := func(text string) object.Doc {
		value, err := object.ParseJSON([]byte(text))
		must(t, err)
		return value.(object.Doc)
	}
	report := reporter{t: t, definition: parse(`{"indexes": [{"fields": ["a"]}]}`), rows: []row{{object.Path{"box"}, object.Doc{}}}}
	for i, fields := range []string{
		`{"a": [2, 3], "c": [[]]}`, `{"a": [2, 9], "c": [[["x", 1]]]}`, `{"a": [1, 2], "c": [["x"]]}`,
		`{"a": 2, "c": [[{"0": "x"}]]}`, `{"a": [], "c": [[[]], 1]}`, `{"a": null, "d": [{"0": 1}]}`, `{"b": [1], "c": [1]}`,
	} {
		report.rows = append(report.rows, row{object.Path{"box", object.Name(fmt.Sprint(i))}, parse(fields)})
	}
	oracle, subjects := newMongod(t, report.rows), newSubjects(t, report.definition, report.rows)
	for _, c := range []struct {
		where string
		sort  []string
	}{
		{`{"a": 2}`, []string{"-a"}}, // equal in one element, and sorted by another
		{`{"a": 2}`, []string{"a"}},
		{`{"a": null}`, nil},
		{`{}`, []string{"a"}},
		{`{"c.0.0": null}`, nil}, // positions in nested arrays
		{`{"c.0.0": "x"}`, nil},
		{`{}`, []string{"c.0"}},
		{`{}`, []string{"d.0"}},        // both a position and a key
		{`{}`, []string{"b.0", "c.0"}}, // two arrays, though only one element of each
	} {
		q := question{where: parse(c.where), sort: c.sort}
		v := verdict{page: 2, size: 1}
		v.rows, v.refusal = oracle.find(q)
		for _, s := range subjects {
			report.check(s, q.params(), s.view(t, object.Path{"box"}, tree.Children, func(l listing) error {
				_, err := l.checkAnswers(q, v)
				return err
			}))
		}
	}
}
