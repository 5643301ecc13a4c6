package tree

import (
	"slices"
	"time"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/store"
)

// Transactions returns a page of the commits that touched the subtree at a path, and whether there are older ones.
func (s *Session) Transactions(path object.Path, window Window) ([]Transaction, bool, error) {
	top, err := s.listable(path)
	if err != nil {
		return nil, false, err
	}
	return s.pageOfLog(window, func(below int64, limit int) ([]int64, error) { return s.touched(top.ID(), below, limit) },
		func(v *sight, record store.Record) (Transaction, error) {
			q := rowsOf(record.Seq)
			whole := v.all && top.object.IsRoot()
			if whole {
				q.Limit = MaxListedChanges
			}
			rows, err := s.tx.Rows(q)
			if err != nil {
				return Transaction{}, err
			}
			t, err := v.transaction(record, touching(top.ID(), rows))
			if whole {
				t.Count = record.Count
			}
			return t, err
		})
}

// touched returns the numbers of the latest records that changed an object or anything below it.
func (s *Session) touched(top object.ID, below int64, limit int) ([]int64, error) {
	seqs, err := s.tx.Scoped(top, below, limit)
	if err != nil || below <= 1 {
		return nil, err
	}
	own, err := s.tx.Rows(store.RowQuery{Objects: []object.ID{top}, UpTo: below - 1, Limit: limit})
	seqs = slices.Compact(slices.Sorted(slices.Values(append(seqs, seqsOf(own)...))))
	slices.Reverse(seqs)
	return seqs[:min(len(seqs), limit)], err
}

// pageOfLog goes back through the records that older numbers, until it has a page of those in which show finds something.
func (s *Session) pageOfLog(window Window, older func(below int64, limit int) ([]int64, error), show func(*sight, store.Record) (Transaction, error)) (page []Transaction, more bool, err error) {
	v, err := s.newSight(lastKnown{})
	began := time.Now()
	for below := window.Below; err == nil; {
		seqs, err := older(below, window.Size+1)
		if len(seqs) == 0 {
			return page, false, err
		}
		records, err := s.tx.RecordsAt(seqs...)
		for i := 0; i < len(seqs) && err == nil; i++ {
			var t Transaction
			if t, err = show(v, records[seqs[i]]); t.Count > 0 && len(page) == window.Size {
				return page, true, err
			} else if t.Count > 0 {
				page = append(page, t)
			}
			if time.Since(began) > query.TimeLimit {
				err = object.Errorf(object.Unavailable, "query_timeout", "the search of the log ran past the limit of %v; ask lower in the tree", query.TimeLimit)
			}
		}
		if below = seqs[len(seqs)-1]; err != nil {
			return nil, false, err
		}
	}
	return nil, false, err
}
