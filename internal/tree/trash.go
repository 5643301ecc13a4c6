package tree

import (
	"cmp"
	"context"
	"slices"
	"time"

	"objserver/internal/object"
	"objserver/internal/store"
)

// Trash returns a page of the deletions below a path that have not been undone, and whether there are older ones.
func (s *Session) Trash(path object.Path, window Window) ([]Transaction, bool, error) {
	top, err := s.listable(path)
	if err != nil {
		return nil, false, err
	}
	return s.pageOfLog(window, func(below int64, limit int) ([]int64, error) {
		return s.tx.Scoped(store.TrashOf(top.ID()), below, limit)
	},
		func(v *sight, record store.Record) (Transaction, error) {
			rows, err := s.trashed(record.Seq)
			if err != nil {
				return Transaction{}, err
			}
			return v.transaction(record, slices.DeleteFunc(rows, func(row store.Row) bool { return !slices.Contains(row.At.Ancestors, top.ID()) }))
		})
}

// trashed returns the rows of what a record deleted, unless that has been brought back since.
func (s *Session) trashed(seq int64) ([]store.Row, error) {
	q := rowsOf(seq)
	q.Deletions = true
	rows, err := s.tx.Rows(q)
	if len(rows) == 0 || err != nil {
		return nil, err
	}
	// An undo brings back all or none, so one tells.
	if later, err := s.tx.Rows(store.RowQuery{Objects: []object.ID{rows[0].ID}, After: seq, Limit: 1}); len(later) > 0 || err != nil {
		return nil, err
	}
	return rows, nil
}

// Purge erases for good what a transaction deleted, with its earlier versions. The
// caller gives the bytes that it returns to [Tree.Release] after the commit.
func (s *Session) Purge(seq int64) (blobs []object.ID, err error) {
	if err := s.RequireManager(); err != nil {
		return nil, err
	}
	rows, err := s.trashed(seq)
	if err != nil {
		return nil, err
	} else if len(rows) == 0 {
		return nil, errNotInTrash(seq)
	}
	// The log does not show yet what this same batch has brought back.
	if back, err := s.tx.Object(rows[0].ID); back != nil || err != nil {
		return nil, cmp.Or(err, errNotInTrash(seq))
	}
	ids := make([]object.ID, len(rows))
	for i, row := range rows {
		ids[i] = row.ID
	}
	s.tx.PutSetting(store.SettingKey{Kind: "trash", Name: "purged"}, object.D("transaction", seq)) // so that the log says who did it
	return s.tx.Erase(ids)
}

func errNotInTrash(seq int64) error {
	return object.Errorf(object.NotFound, "not_found", "the trash holds nothing of the transaction %d", seq)
}

// Release deletes at once those of some bytes, which had been linked, that nothing links any more.
func (t *Tree) Release(ctx context.Context, blobs []object.ID) error {
	for part := range slices.Chunk(blobs, sweepStep) {
		if err := t.deleteUnlinked(ctx, part, time.Now().Add(BlobGrace)); err != nil {
			return err
		}
	}
	return nil
}

// Pack gives up the past that is older than a span, or none if that is 0, and the
// answers that have run out. It works in small steps, beside requests and other processes.
func (t *Tree) Pack(ctx context.Context, keep time.Duration, now time.Time) error {
	var before time.Time
	if keep > 0 {
		before = now.Add(-keep)
	}
	for {
		blobs, more, err := t.txns.Pack(ctx, before, now)
		if err == nil {
			err = t.Release(ctx, blobs)
		}
		if err != nil || !more || ctx.Err() != nil {
			return err
		}
		time.Sleep(10 * time.Millisecond) // for those who wait for a turn
	}
}
