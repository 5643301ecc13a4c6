package oracle

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"testing"

	"objserver/internal/object"
	"objserver/internal/tree"
)

const (
	placesPerRound     = 150
	placeQuestionsEach = 50
)

func TestPlacesAgreeWithBruteForce(t *testing.T) {
	eachRound(t, func(t *testing.T, seed uint64, d dice) {
		w := newWorld(seed, d)
		report := reporter{t: t, definition: w.definition(), rows: w.rows()}
		subjects, matched := newSubjects(t, report.definition, report.rows), 0
		for range placeQuestionsEach {
			q := w.question()
			var first []string // the other store must decide points on an edge alike
			for i, s := range subjects {
				report.check(s, q.params, s.view(t, object.Path{"box"}, tree.Places, func(l listing) error {
					got, err := l.checkPlaces(w, q, report.rows)
					if i == 0 {
						first = got
					}
					return cmp.Or(err, sameRows("the other store's answer", first, got))
				}))
			}
			matched += min(1, len(first))
		}
		if matched < placeQuestionsEach/3 {
			t.Errorf("only %d questions matched anything", matched)
		}
	})
}

// checkPlaces holds the whole answer to brute force, and its pages to the whole answer.
func (l listing) checkPlaces(w world, q placeQuestion, rows []row) ([]string, error) {
	all, err := l.page(q.params.With("size", int64(placesPerRound)))
	if err != nil {
		return nil, err
	}
	got := pathsOf(all)
	want, err := w.expected(q, rows, all)
	if err = cmp.Or(err, sameRows("the whole answer", got, want)); err != nil {
		return got, err
	}
	size := pageSize(w.dice, len(want))
	if _, err := l.checkWalk(q.params, size, want); err != nil {
		return got, err
	}
	_, err = l.checkPage(q.params, 1+w.IntN(4), size, want)
	return got, err
}

// expected tests every row. The answer settles only what rounding decides: a
// point on an edge, and the last digits of a distance.
func (w world) expected(q placeQuestion, rows []row, answer *tree.Page) (paths []string, err error) {
	answered := map[string]tree.Item{}
	for _, item := range answer.Items {
		answered[item.Path().String()] = item
	}
	var matches []row
	distances := map[string]float64{}
	for _, r := range rows {
		item, given := answered[r.path.String()]
		if side := q.side(r); side == outside || side == onEdge && !given {
			continue
		}
		if matches = append(matches, r); given && q.near != nil {
			distance := w.distance(*q.near, placeOf(r))
			if distances[r.path.String()] = *item.Distance; math.Abs(*item.Distance-distance) > w.tolerance(distance) {
				return nil, fmt.Errorf("%s is %v away, and not %v", r.path, distance, *item.Distance)
			}
		}
	}
	slices.SortStableFunc(matches, func(a, b row) int {
		first := cmp.Compare(distances[a.path.String()], distances[b.path.String()])
		if q.sorted {
			first = cmp.Compare(object.At[int64](a.fields, "n"), object.At[int64](b.fields, "n"))
		}
		return cmp.Or(first, cmp.Compare(a.path[len(a.path)-1], b.path[len(b.path)-1]))
	})
	for _, r := range matches {
		paths = append(paths, r.path.String())
	}
	return paths, nil
}
