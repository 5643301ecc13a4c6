package boltstore

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"math"
	"slices"

	"objserver/internal/object"
	"objserver/internal/store"
)

// The keys of bucketLogIndex start with one of these, and end in a record's number or a row's id.
const (
	byScope     = 's' // an id in a record's scope
	byObject    = 'o' // a row's object, then its version
	byDeparture = 'd'
	byBlob      = 'b'
)

func number(n int64) []byte { return binary.BigEndian.AppendUint64(make([]byte, 0, 8), uint64(n)) }

func logKey(kind byte, parts ...[]byte) []byte {
	key := append(make([]byte, 0, 48), kind)
	for _, part := range parts {
		key = append(key, part...)
	}
	return key
}

// listed returns edits that put keys into the log's index or, with a nil value, take them out.
func listed(value []byte, records []store.Record, rows []store.Row) (edits []entry) {
	for _, record := range records {
		for _, id := range record.Scope {
			edits = append(edits, entry{logKey(byScope, id[:], number(record.Seq)), value})
		}
	}
	for _, row := range rows {
		id := store.RowID(row.Seq, row.Nth)
		edits = append(edits, entry{logKey(byObject, row.ID[:], number(row.Version), id[:]), value})
		if row.Left != "" {
			edits = append(edits, entry{logKey(byDeparture, []byte(row.Left), id[:]), value})
		}
		if row.Blob != (object.ID{}) {
			edits = append(edits, entry{logKey(byBlob, row.Blob[:], id[:]), value})
		}
	}
	return edits
}

func (w *writer) Append(_ context.Context, head store.Head, records []store.Record) error {
	w.whole = true
	var rows []store.Row
	for _, record := range records {
		rows = append(rows, record.Numbered()...)
	}
	return cmp.Or(w.extendLog(records, rows), w.bucket(bucketMeta).Put([]byte(keyHead), object.Encode(head.Doc())))
}

func (w *writer) PutRows(_ context.Context, rows []store.Row) error { return w.extendLog(nil, rows) }

func (w *writer) extendLog(records []store.Record, rows []store.Row) error {
	var headers, changes []entry
	for _, record := range records {
		headers = append(headers, entry{number(record.Seq), record.BSON()})
	}
	for _, row := range rows {
		id := store.RowID(row.Seq, row.Nth)
		changes = append(changes, entry{id[:], row.BSON()})
	}
	w.bucket(bucketLog).FillPercent, w.bucket(bucketChanges).FillPercent = 1, 1 // they only grow at their ends
	return cmp.Or(edit(w.bucket(bucketLog), headers), edit(w.bucket(bucketChanges), changes), w.editIndex(bucketLogIndex, listed([]byte{}, records, rows)))
}

func (w *writer) EraseRows(_ context.Context, rows []store.Row) error {
	edits := make([]entry, len(rows))
	for i, row := range rows {
		id := store.RowID(row.Seq, row.Nth)
		edits[i].key = id[:]
	}
	return cmp.Or(edit(w.bucket(bucketChanges), edits), w.editIndex(bucketLogIndex, listed(nil, nil, rows)))
}

func (w *writer) AmendRecords(_ context.Context, records []store.Record) error {
	edits := make([]entry, len(records))
	for i, record := range records {
		edits[i] = entry{number(record.Seq), record.BSON()}
	}
	return edit(w.bucket(bucketLog), edits)
}

func (w *writer) DropRecords(_ context.Context, records []store.Record) error {
	edits := make([]entry, len(records))
	for i, record := range records {
		edits[i].key = number(record.Seq)
	}
	return cmp.Or(edit(w.bucket(bucketLog), edits), w.editIndex(bucketLogIndex, listed(nil, records, nil)))
}

func (r *reader) Records(_ context.Context, after int64, limit int) ([]store.Record, error) {
	var records []store.Record
	cursor := r.bucket(bucketLog).Cursor()
	for key, stored := cursor.Seek(number(after + 1)); key != nil && len(records) < limit; key, stored = cursor.Next() {
		records = append(records, store.DecodeRecord(stored))
	}
	return records, nil
}

func (r *reader) RecordsAt(_ context.Context, seqs []int64) (records []store.Record, err error) {
	log := r.bucket(bucketLog)
	for _, seq := range seqs {
		if stored := log.Get(number(seq)); stored != nil {
			records = append(records, store.DecodeRecord(stored))
		}
	}
	return records, nil
}

// backwards returns a walk down the keys of the log's index that have a prefix, and whose rest is below a bound.
func (r *reader) backwards(prefix, below []byte) *walk {
	within := startingWith(prefix)
	if below != nil {
		within.to = slices.Concat(prefix, below)
	}
	w := &walk{cursor: r.table(bucketLogIndex).cursor(), spans: []span{within}, reverse: true}
	w.enterSpan()
	return w
}

func (r *reader) Scoped(_ context.Context, id object.ID, below int64, limit int) (seqs []int64, err error) {
	for w := r.backwards(logKey(byScope, id[:]), number(below)); w.key != nil && len(seqs) < limit; w.advance() {
		seqs = append(seqs, int64(binary.BigEndian.Uint64(w.key[1+idBytes:])))
	}
	return seqs, nil
}

func (r *reader) Rows(ctx context.Context, q store.RowQuery, yield func(store.Row) error) error {
	passed := 0
	err := r.eachRow(q, func(stored []byte) error {
		if q.Deletions && object.At[string](object.ElementsOf(stored), "action") != string(store.Deleted) {
			return ctx.Err()
		}
		row, err := store.DecodeRow(stored, q.WithBefore)
		if err = cmp.Or(err, ctx.Err()); err == nil {
			err = yield(row)
		}
		if passed++; err == nil && passed == q.Limit {
			return errEnough
		}
		return err
	})
	if errors.Is(err, errEnough) {
		return nil
	}
	return err
}

func (r *reader) eachRow(q store.RowQuery, visit func(stored []byte) error) (err error) {
	changes := r.bucket(bucketChanges)
	from, to := q.Bounds()
	if q.Objects == nil && q.Blobs == nil && q.Left == "" {
		cursor := changes.Cursor()
		for key, stored := cursor.Seek(from[:]); key != nil && bytes.Compare(key, to[:]) < 0 && err == nil; key, stored = cursor.Next() {
			err = visit(stored)
		}
		return err
	}
	follow := func(prefix, below []byte) {
		for w := r.backwards(prefix, below); w.key != nil && err == nil; w.advance() {
			if id := object.ID(w.key[len(w.key)-idBytes:]); id.Compare(from) < 0 {
				return // the rest are older still
			} else if id.Compare(to) < 0 {
				err = visit(changes.Get(id[:]))
			}
		}
	}
	for _, id := range q.Objects {
		follow(logKey(byObject, id[:]), number(cmp.Or(q.UpToVersion, math.MaxInt64-1)+1))
	}
	for _, id := range q.Blobs {
		follow(logKey(byBlob, id[:]), nil)
	}
	if q.Left != "" {
		follow(logKey(byDeparture, []byte(q.Left)), nil)
	}
	return err
}
