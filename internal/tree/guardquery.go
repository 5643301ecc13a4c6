package tree

import (
	"slices"

	"objserver/internal/access"
	"objserver/internal/object"
	"objserver/internal/query"
)

// readableClause returns the clause for those of a selection's objects in which the caller may read a field.
func (s *Session) readableClause(sel *selection, field string) (clause query.And, err error) {
	for permission, types := range sel.types.Readers(field) {
		where, err := s.regionBelow(sel.container, access.Permission(permission))
		if err != nil {
			return nil, err
		}
		if !where.everywhere() {
			clause = append(clause, query.Or{query.Not{Filter: ofTypes(types)}, where.filter(sel.siblings)})
		}
	}
	return clause, nil
}

// checkQueryable refuses a query that uses a field which is hidden in any object that it could match.
func (s *Session) checkQueryable(sel *selection, fields []string) error {
	for _, field := range slices.Compact(slices.Sorted(slices.Values(fields))) {
		readable, err := s.readableClause(sel, field)
		if err != nil {
			return err
		} else if readable == nil {
			continue
		}
		probe := &query.Query{Filter: append(slices.Clip(sel.Filter), query.Not{Filter: readable}), Limit: 1, NamesOnly: true}
		if sel.Geo != nil && !sel.siblings {
			probe.Filter = append(probe.Filter, query.Below(sel.container.ID()))
		}
		found, err := s.tx.Find(probe)
		if err != nil {
			return err
		}
		if len(found) > 0 || s.hiddenThroughout(sel, field) {
			return s.forbidden("you may not read the field %s, so a query cannot use it; leave out the types that hide it with type", object.Quote(field))
		}
	}
	return nil
}

// hiddenThroughout reports whether all of a selection's types hide a field in its container, objects or none.
func (s *Session) hiddenThroughout(sel *selection, field string) bool {
	for permission, types := range sel.types.Readers(field) {
		below, err := s.regionBelow(sel.container, access.Permission(permission))
		if err == nil && len(types) >= len(sel.types) && !below.inside && len(below.layers) == 0 {
			return true
		}
	}
	return false
}

// wordsClause returns the clause for having each word in the name, or in a text field that the caller may read.
func (s *Session) wordsClause(sel *selection, words []string) (query.And, error) {
	if len(words) == 0 {
		return nil, nil
	}
	var open, guarded []query.Path
	readable := map[string]query.And{}
	for _, path := range sel.types.Text() {
		clause, err := s.readableClause(sel, path[0])
		if readable[path[0]] = clause; err != nil {
			return nil, err
		} else if clause == nil {
			open = append(open, path)
		} else {
			guarded = append(guarded, path)
		}
	}
	clause := query.HasWords(words, slices.Concat(open, guarded))
	for i := 0; i < len(words) && len(guarded) > 0; i++ {
		where := query.Or{query.HasWords(words[i:i+1], open)}
		for _, path := range guarded {
			where = append(where, append(query.HasWords(words[i:i+1], []query.Path{path}), readable[path[0]]...))
		}
		clause = append(clause, where)
	}
	return clause, nil
}
