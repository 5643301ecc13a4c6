package boltstore

import (
	"bytes"
	"slices"

	"objserver/internal/object"
	"objserver/internal/query"
)

// span is the keys from one up to, but not including, another.
type span struct{ from, to []byte }

// startingWith returns the span of the keys that have a prefix.
func startingWith(prefix []byte) span {
	for end := len(prefix); end > 0; end-- {
		if prefix[end-1] != 0xFF {
			to := slices.Clone(prefix[:end])
			to[end-1]++
			return span{prefix, to}
		}
	}
	return span{prefix, []byte{0xFF}} // no key starts with 0xFF
}

func (s span) empty() bool { return bytes.Compare(s.from, s.to) >= 0 }

// spansOf returns the stretches of an index that a plan reads behind one
// prefix, in order and apart.
func spansOf(plan *query.Plan, prefix []byte) []span {
	spans := []span{startingWith(prefix)}
	for _, condition := range plan.Next {
		spans = intersect(spans, conditionSpans(prefix, plan.Index.Keys[len(plan.Equal)], condition))
	}
	return spans
}

func conditionSpans(prefix []byte, key query.SortKey, condition query.Condition) []span {
	// of returns the span of the values whose ascending bytes start so.
	of := func(ordered []byte) span {
		ordered = ordered[:min(len(ordered), maxValueBytes)]
		key.Orient(ordered)
		return startingWith(slices.Concat(prefix, ordered))
	}
	var spans []span
	switch c := condition.(type) {
	case query.In:
		for _, value := range c {
			spans = append(spans, of(object.AppendOrdered(nil, value)))
		}
	case query.Prefix:
		ordered := object.AppendOrdered(nil, string(c))
		spans = append(spans, of(ordered[:len(ordered)-1]))
	case query.Range:
		for _, bound := range c.Bounds {
			ordered := object.AppendOrdered(nil, bound)
			sameType, equal := of([]byte{ordered[0]}), of(ordered)
			// What lies behind a clipped value may be on either side of the bound.
			spans = append(spans, beyond(sameType, equal, c.Above != key.Desc, c.Inclusive || len(ordered) >= maxValueBytes))
		}
	}
	return union(spans)
}

// beyond returns the part of a span that comes after, or before, one inside it.
func beyond(whole, inner span, after, inclusive bool) span {
	switch {
	case after && inclusive:
		return span{inner.from, whole.to}
	case after:
		return span{inner.to, whole.to}
	case inclusive:
		return span{whole.from, inner.to}
	}
	return span{whole.from, inner.from}
}

func union(spans []span) []span {
	slices.SortFunc(spans, func(a, b span) int { return bytes.Compare(a.from, b.from) })
	var merged []span
	for _, s := range spans {
		if last := len(merged) - 1; last >= 0 && bytes.Compare(s.from, merged[last].to) <= 0 {
			merged[last].to = later(merged[last].to, s.to)
		} else {
			merged = append(merged, s)
		}
	}
	return merged
}

func intersect(a, b []span) []span {
	var common []span
	for len(a) > 0 && len(b) > 0 {
		if bytes.Compare(a[0].to, b[0].to) > 0 {
			a, b = b, a
		}
		if s := (span{later(a[0].from, b[0].from), a[0].to}); !s.empty() {
			common = append(common, s)
		}
		a = a[1:]
	}
	return common
}

func later(a, b []byte) []byte {
	if bytes.Compare(a, b) > 0 {
		return a
	}
	return b
}
