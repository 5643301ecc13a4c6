package tree

import (
	"slices"

	"objserver/internal/object"
	"objserver/internal/store"
)

// Window is a page of something that is listed newest first.
type Window struct {
	Below int64 // the version or transaction that the page comes before
	Size  int
}

// Version is one version of an object, and the commit that made it.
type Version struct {
	Number      int64
	Transaction int64
	User        string
	Time        object.Instant
	Action      store.Action
}

// History returns a page of the versions of the object at a path, and whether there are older ones.
func (s *Session) History(path object.Path, window Window) (versions []Version, more bool, err error) {
	node, err := s.Get(path)
	if err != nil || window.Below <= 1 {
		return nil, false, err
	}
	// A deletion makes no version, and is followed by a row that does.
	rows, err := s.tx.Rows(store.RowQuery{Objects: []object.ID{node.ID()}, UpToVersion: window.Below - 1, Limit: 2 * (window.Size + 1)})
	if err != nil {
		return nil, false, err
	}
	rows = slices.DeleteFunc(rows, func(row store.Row) bool { return row.Action == store.Deleted })
	more, rows = len(rows) > window.Size, rows[:min(len(rows), window.Size)]
	records, err := s.tx.RecordsAt(seqsOf(rows)...)
	for _, row := range rows {
		versions = append(versions, Version{row.Version, row.Seq, records[row.Seq].User, records[row.Seq].Time, row.Action})
	}
	return versions, more, err
}

func seqsOf(rows []store.Row) []int64 {
	seqs := make([]int64, len(rows))
	for i, row := range rows {
		seqs[i] = row.Seq
	}
	return seqs
}

// VersionOf returns the object at a path, and what it was at a version. What the
// caller may read of that goes by the grants of today.
func (s *Session) VersionOf(path object.Path, number int64) (now, then *Node, err error) {
	if now, err = s.Get(path); err != nil || now.Version() == number {
		return now, now, err
	}
	// A version is kept by the row that replaced it: the next version's, or its own deletion.
	rows, err := s.tx.Rows(store.RowQuery{Objects: []object.ID{now.ID()}, UpToVersion: min(number, now.Version()) + 1, Limit: 3, WithBefore: true})
	for _, row := range rows {
		if row.Before != nil && row.Before.Version == number {
			row.Before.Sharing = now.object.Sharing
			return now, now.holding(row.Before), nil
		}
	}
	if err == nil {
		err = object.Errorf(object.NotFound, "not_found", "%s has no version %d, or it is older than the history that is kept", path, number)
	}
	return nil, nil, err
}
