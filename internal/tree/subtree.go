package tree

import (
	"iter"
	"slices"

	"objserver/internal/object"
	"objserver/internal/query"
)

// idStep is how many ids go into one query.
const idStep = 10_000

func (s *Session) hasChildren(node *Node) (bool, error) {
	if s.typeOf(node.object).IsLeaf() {
		return false, nil
	}
	return s.tx.HasChildren(node.ID())
}

// containerIDs yields, a query's worth at a time, the ids of those objects that can have children.
func (s *Session) containerIDs(objects []*object.Object) iter.Seq[[]any] {
	var ids []any
	for _, o := range objects {
		if !s.typeOf(o).IsLeaf() {
			ids = append(ids, o.ID)
		}
	}
	return slices.Chunk(ids, idStep)
}

// subtrees takes a turn for work on whole subtrees, which lie apart, and returns
// queries for what passes a filter below their tops. It refuses more than [MaxSubtree] objects.
func (s *Session) subtrees(filter query.And, tops ...*object.Object) ([]*query.Query, error) {
	if err := s.tx.Alone(); err != nil {
		return nil, err
	}
	var queries []*query.Query
	total := int64(len(tops))
	for ids := range s.containerIDs(tops) {
		q := &query.Query{Filter: append(query.And{query.KeyIs(object.KeyAncestors, ids...)}, filter...)}
		count, err := s.tx.Count(q)
		if err != nil {
			return nil, err
		}
		if total += count; total > MaxSubtree {
			return nil, errTooMany()
		}
		queries = append(queries, q)
	}
	return queries, nil
}

// descendants loads what passes a filter below some objects.
func (s *Session) descendants(filter query.And, tops ...*object.Object) ([]*object.Object, error) {
	queries, err := s.subtrees(filter, tops...)
	if err != nil {
		return nil, err
	}
	var all []*object.Object
	for _, q := range queries {
		found, err := s.tx.Find(q)
		if err != nil {
			return nil, err
		}
		all = append(all, found...)
	}
	return all, nil
}

func errTooMany() error {
	return object.Exceeds("that is more than the limit of 100,000 objects in one move, copy, delete or bulk change; do it in parts")
}
