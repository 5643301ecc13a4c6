package txn

import (
	"context"
	"maps"
	"slices"

	"objserver/internal/object"
	"objserver/internal/store"
)

// idStep is how many objects' rows are asked for at once.
const idStep = 10_000

// Head returns the head of the log as the request found it.
func (tx *Tx) Head() store.Head { return tx.reader.Head() }

// Records returns up to limit records that follow a number, oldest first.
func (tx *Tx) Records(after int64, limit int) (records []store.Record, err error) {
	err = tx.query(func(ctx context.Context) (err error) {
		records, err = tx.reader.Records(ctx, after, limit)
		return err
	})
	return records, err
}

// RecordsAt returns, by number, those of some records that have not been packed away.
func (tx *Tx) RecordsAt(seqs ...int64) (map[int64]store.Record, error) {
	bySeq := map[int64]store.Record{}
	return bySeq, tx.query(func(ctx context.Context) error {
		for part := range slices.Chunk(seqs, idStep) {
			records, err := tx.reader.RecordsAt(ctx, part)
			if err != nil {
				return err
			}
			for _, record := range records {
				if record.Seq > tx.Head().Packed {
					bySeq[record.Seq] = record
				}
			}
		}
		return nil
	})
}

// Scoped returns the numbers, below a number, of up to limit records that have an id in their scope, newest first.
func (tx *Tx) Scoped(id object.ID, below int64, limit int) (seqs []int64, err error) {
	err = tx.query(func(ctx context.Context) (err error) {
		seqs, err = tx.reader.Scoped(ctx, id, below, limit)
		return err
	})
	return slices.DeleteFunc(seqs, func(seq int64) bool { return seq <= tx.Head().Packed }), err
}

// EachRow calls visit with each row that a query selects, of those not packed away. Visit must not use the Tx.
func (tx *Tx) EachRow(q store.RowQuery, visit func(store.Row) error) error {
	q.After = max(q.After, tx.Head().Packed)
	return tx.query(func(ctx context.Context) error { return eachRow(ctx, tx.reader, q, visit) })
}

func eachRow(ctx context.Context, log store.Log, q store.RowQuery, visit func(store.Row) error) error {
	if q.Objects == nil {
		return log.Rows(ctx, q, visit)
	}
	for q.Objects = range slices.Chunk(q.Objects, idStep) {
		if err := log.Rows(ctx, q, visit); err != nil {
			return err
		}
	}
	return nil
}

// Rows returns the rows that a query selects.
func (tx *Tx) Rows(q store.RowQuery) (rows []store.Row, err error) {
	err = tx.EachRow(q, func(row store.Row) error {
		if rows = append(rows, row); row.Before != nil {
			return tx.weigh(row.Before)
		}
		return nil
	})
	return rows, err
}

// Erase deletes all the rows of some objects, and the answers remembered with them.
// Their records keep their numbers. It returns the bytes that the rows linked.
func (tx *Tx) Erase(ids []object.ID) (blobs []object.ID, err error) {
	if err := tx.Alone(); err != nil {
		return nil, err
	}
	var rows []store.Row
	lost := map[int64]int64{}
	if err := eachRow(tx.ctx, tx.reader, store.RowQuery{Objects: ids}, func(row store.Row) error {
		rows, lost[row.Seq] = append(rows, row), lost[row.Seq]+1
		return nil
	}); err != nil {
		return nil, tx.failed(err)
	}
	for seqs := range slices.Chunk(slices.Collect(maps.Keys(lost)), idStep) {
		if err := tx.amend(seqs, lost); err != nil {
			return nil, err
		}
	}
	return blobsOf(rows), tx.failed(tx.writer.EraseRows(tx.ctx, rows))
}

func (tx *Tx) amend(seqs []int64, lost map[int64]int64) error {
	records, err := tx.reader.RecordsAt(tx.ctx, seqs)
	for i := 0; i < len(records) && err == nil; i++ {
		records[i].Purged = true
		if records[i].Count -= lost[records[i].Seq]; records[i].Count <= 0 {
			records[i].User = ""
		}
		err = tx.blankAnswer(&records[i])
	}
	if err == nil {
		err = tx.writer.AmendRecords(tx.ctx, records)
	}
	return tx.failed(err)
}

func blobsOf(rows []store.Row) (blobs []object.ID) {
	for _, row := range rows {
		if row.Blob != (object.ID{}) {
			blobs = append(blobs, row.Blob)
		}
	}
	return blobs
}
