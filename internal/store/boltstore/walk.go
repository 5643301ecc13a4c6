package boltstore

import (
	"bytes"
	"slices"

	"objserver/internal/query"
)

// walk reads the entries behind one prefix of an index, span by span.
type walk struct {
	entry   // the one it stands at; its key is nil at the end
	cursor  *cursor
	spans   []span // those left, in the order of reading
	prefix  int    // the length of the prefix
	reverse bool
}

// startWalks returns a walk for each of the plan's prefixes. If the plan is
// ordered, they start behind the position after.
func startWalks(index table, plan *query.Plan, after []any) []*walk {
	var walks []*walk
	var seen [][]byte
	for _, values := range plan.Prefixes() {
		prefix, _ := appendValues(nil, plan.Index.Keys, values)
		if slices.ContainsFunc(seen, func(other []byte) bool { return bytes.Equal(other, prefix) }) {
			continue // two long values were clipped to the same
		}
		seen = append(seen, prefix)
		w := &walk{cursor: index.cursor(), spans: spansOf(plan, prefix), prefix: len(prefix), reverse: plan.Ordered && plan.Reverse}
		if plan.Ordered && after != nil {
			position, _ := appendValues(slices.Clone(prefix), plan.Index.Keys[len(values):], plan.Resume(after))
			w.spans = intersect(w.spans, []span{beyond(startingWith(prefix), startingWith(position), !w.reverse, false)})
		}
		if w.reverse {
			slices.Reverse(w.spans)
		}
		w.enterSpan()
		walks = append(walks, w)
	}
	return walks
}

// enterSpan goes to the first entry of the first span that has one.
func (w *walk) enterSpan() {
	for ; len(w.spans) > 0; w.spans = w.spans[1:] {
		if w.reverse {
			w.entry = w.cursor.before(w.spans[0].to)
		} else {
			w.entry = w.cursor.from(w.spans[0].from)
		}
		if w.inSpan() {
			return
		}
	}
	w.key = nil
}

func (w *walk) inSpan() bool {
	if w.reverse {
		return w.key != nil && bytes.Compare(w.key, w.spans[0].from) >= 0
	}
	return w.key != nil && bytes.Compare(w.key, w.spans[0].to) < 0
}

func (w *walk) advance() {
	if w.entry = w.cursor.next(); !w.inSpan() {
		w.spans = w.spans[1:]
		w.enterSpan()
	}
}

// foremost returns the walk whose entry comes first in the order of what
// follows the prefixes, or nil if all have ended.
func foremost(walks []*walk) *walk {
	var first *walk
	for _, w := range walks {
		if w.key != nil && (first == nil || bytes.Compare(w.key[w.prefix:], first.key[first.prefix:]) < 0 != w.reverse) {
			first = w
		}
	}
	return first
}
