package txn

import (
	"context"
	"maps"
	"strings"

	"objserver/internal/object"
	"objserver/internal/store"
)

// turn gathers what one transaction of the store will hold.
type turn struct {
	ctx     context.Context
	id      object.ID
	writer  store.Writer
	layer   *Tx // the changes of all its requests so far
	head    store.Head
	records []store.Record
}

func newTurn(ctx context.Context, w store.Writer) *turn {
	t := &turn{ctx: ctx, id: object.NewID(), writer: w, layer: newTx(ctx, w), head: w.Head()}
	t.layer.writer = w
	t.head.Revisions = maps.Clone(t.head.Revisions)
	return t
}

// add gives a request's record the next number.
func (t *turn) add(record *store.Record) int64 {
	t.head.Seq++
	record.Seq, record.Turn, record.Time = t.head.Seq, t.id, t.layer.now
	for _, setting := range record.Settings {
		kind, _, _ := strings.Cut(setting, "/")
		t.head.Revisions[kind] = record.Seq
	}
	for key, unstamped := range t.layer.settings {
		if unstamped.stamped {
			t.layer.PutSetting(key, unstamped.value.With(KeySeq, record.Seq))
		}
	}
	t.records = append(t.records, *record)
	return record.Seq
}

func (t *turn) write() error {
	if len(t.records) == 0 {
		return nil
	}
	if err := t.layer.flush(); err != nil {
		return err
	}
	for key, setting := range t.layer.settings {
		if setting.changed {
			if err := t.writer.PutSetting(t.ctx, key, setting.value); err != nil {
				return err
			}
		}
	}
	return t.writer.Append(t.ctx, t.head, t.records)
}
