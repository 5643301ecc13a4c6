package txn

import (
	"cmp"
	"context"
	"slices"
	"time"

	"objserver/internal/object"
	"objserver/internal/store"
)

// What one turn of packing takes on, so that writers wait for it only briefly.
const (
	packRecords = 500
	packRows    = 2000
)

// packing is one step's worth of what is due.
type packing struct {
	head      store.Head
	rows      []store.Row    // to erase
	forgotten []store.Record // whose answers are to be deleted
	dropped   []store.Record
}

// Pack takes one small step in giving up the rows of the records from before a time,
// and the answers that have run out by another. It returns the bytes that those rows
// linked, and whether there is more to do. Any number of processes can pack at once.
func (m *Manager) Pack(ctx context.Context, rowsBefore, now time.Time) (blobs []object.ID, more bool, err error) {
	// A look first, since a turn is dear and mostly nothing is due.
	err = m.store.View(ctx, func(r store.Reader) (err error) {
		_, more, err = planPacking(ctx, r, rowsBefore, now)
		return err
	})
	if err != nil || !more {
		return nil, false, err
	}
	err = m.store.Turn(ctx, func(w store.Writer) error {
		p, _, err := planPacking(ctx, w, rowsBefore, now)
		if blobs = blobsOf(p.rows); err != nil {
			return err
		}
		return p.write(ctx, w)
	})
	return blobs, true, err
}

func planPacking(ctx context.Context, r store.Reader, rowsBefore, now time.Time) (p packing, due bool, err error) {
	p.head = r.Head()
	packed, errPacked := recordsBefore(ctx, r, p.head.Packed, rowsBefore)
	p.forgotten, err = recordsBefore(ctx, r, p.head.Forgotten, now.Add(-AnswerLife))
	if err = cmp.Or(errPacked, err); err != nil {
		return p, false, err
	}
	if len(packed) > 0 {
		p.head.Packed = packed[len(packed)-1].Seq
	}
	if len(p.forgotten) > 0 {
		p.head.Forgotten = p.forgotten[len(p.forgotten)-1].Seq
	}
	if p.head.Packed > 0 {
		err = r.Rows(ctx, store.RowQuery{UpTo: p.head.Packed, Limit: packRows}, func(row store.Row) error {
			p.rows = append(p.rows, row)
			return nil
		})
	}
	if last := min(p.head.Packed, p.head.Forgotten); last > 0 && err == nil {
		p.dropped, err = r.Records(ctx, 0, packRecords)
		p.dropped = slices.DeleteFunc(p.dropped, func(record store.Record) bool { return record.Seq > last })
	}
	return p, len(packed)+len(p.forgotten)+len(p.rows)+len(p.dropped) > 0, err
}

// recordsBefore returns a step's worth of the records that follow a number, up to the first that is not from before a time.
func recordsBefore(ctx context.Context, log store.Log, after int64, before time.Time) ([]store.Record, error) {
	isYoung := func(record store.Record) bool { return !record.Time.Time().Before(before) }
	if first, err := log.Records(ctx, after, 1); len(first) == 0 || isYoung(first[0]) {
		return nil, err
	}
	records, err := log.Records(ctx, after, packRecords)
	if young := slices.IndexFunc(records, isYoung); young >= 0 {
		records = records[:young]
	}
	return records, err
}

func (p *packing) write(ctx context.Context, w store.Writer) error {
	for i := range p.forgotten {
		err := eachAnswer(&p.forgotten[i], func(key store.SettingKey) (object.Doc, error) { return w.Setting(ctx, key) },
			func(key store.SettingKey, _ object.Doc) error { return w.PutSetting(ctx, key, nil) })
		if err != nil {
			return err
		}
	}
	if err := w.EraseRows(ctx, p.rows); err != nil {
		return err
	}
	if err := w.DropRecords(ctx, p.dropped); err != nil {
		return err
	}
	return w.Append(ctx, p.head, nil)
}
