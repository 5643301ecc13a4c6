package storetest_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"objserver/internal/object"
	"objserver/internal/store"
)

// past is a store whose log tells of two objects. Its rows are named "record.nth":
//
//	2.0 a is created   2.1 ab is created
//	3.0 a is updated
//	4.0 a is deleted   4.1 ab is renamed to a
//	5.0 ab is deleted
//	6.0 a comes back
type past struct {
	fixture
	a, ab   *object.Object
	records []store.Record
}

func newPast(f fixture) past {
	a, a2, ab := f.file("a", "one", "one"), f.file("a", "two", "two"), child(f.root, "ab")
	ab2 := ab.Clone()
	a2.ID, a2.Version, ab2.Version, ab2.Name = a.ID, 2, 2, "a"
	at, from := store.Place{Path: "/a", Ancestors: a.Ancestors}, store.Place{Path: "/ab", Ancestors: a.Ancestors}
	p := past{fixture: f, a: a, ab: ab}
	for i, rows := range [][]store.Row{
		{{Action: store.Created, ID: a.ID, Version: 1, At: at}, {Action: store.Created, ID: ab.ID, Version: 1, At: from}},
		{{Action: store.Updated, ID: a.ID, Version: 2, At: at, Before: a}},
		{{Action: store.Deleted, ID: a.ID, Version: 2, At: at, Before: a2}, {Action: store.Moved, ID: ab.ID, Version: 2, At: at, From: &from, Before: ab}},
		{{Action: store.Deleted, ID: ab.ID, Version: 2, At: at, Before: ab2}},
		{{Action: store.Created, ID: a.ID, Version: 3, At: at}},
	} {
		record := store.Record{Seq: int64(i + 2), User: "ann", Touched: []uint64{7}, Count: int64(len(rows)), Rows: rows, Scope: []object.ID{f.root.ID}}
		if rows[0].Action == store.Deleted {
			record.Scope = append(record.Scope, store.TrashOf(f.root.ID))
		}
		p.records = append(p.records, record)
	}
	must(f.t, f.Turn(f.t.Context(), func(w store.Writer) error { return w.Append(f.t.Context(), store.Head{Seq: 6}, p.records) }))
	return p
}

func (p past) rows(q store.RowQuery) (rows []store.Row) {
	p.view(func(ctx context.Context, r store.Reader) {
		must(p.t, r.Rows(ctx, q, func(row store.Row) error {
			rows = append(rows, row)
			return nil
		}))
	})
	return rows
}

func (p past) wantRows(q store.RowQuery, want string) {
	p.t.Helper()
	var names []string
	for _, row := range p.rows(q) {
		names = append(names, fmt.Sprintf("%d.%d", row.Seq, row.Nth))
	}
	if len(q.Objects) > 1 || q.Blobs != nil { // which come in any order
		slices.Sort(names)
	}
	if got := strings.Join(names, " "); got != want {
		p.t.Errorf("%+v: got the rows [%s], want [%s]", q, got, want)
	}
}

func (p past) wantScoped(id object.ID, below int64, limit int, want ...int64) {
	p.t.Helper()
	p.view(func(ctx context.Context, r store.Reader) {
		if got, err := r.Scoped(ctx, id, below, limit); err != nil || !slices.Equal(got, want) {
			p.t.Errorf("the scope %s below %d: got %v, %v; want %v", id, below, got, err, want)
		}
	})
}

func TestRowsAreSelected(t *testing.T) {
	onEachStore(t, func(t *testing.T, f fixture) {
		p := newPast(f)
		a, both, left := []object.ID{p.a.ID}, []object.ID{p.a.ID, p.ab.ID}, store.Departure(f.root.ID, "a")
		p.wantRows(store.RowQuery{}, "2.0 2.1 3.0 4.0 4.1 5.0 6.0")
		p.wantRows(store.RowQuery{After: 2, UpTo: 4}, "3.0 4.0 4.1")
		p.wantRows(store.RowQuery{After: 3, Limit: 1}, "4.0")
		p.wantRows(store.RowQuery{After: 6}, "")
		p.wantRows(store.RowQuery{Deletions: true, Limit: 2}, "4.0 5.0")
		p.wantRows(store.RowQuery{Objects: a}, "6.0 4.0 3.0 2.0")
		p.wantRows(store.RowQuery{Objects: a, UpToVersion: 2, Limit: 2}, "4.0 3.0")
		p.wantRows(store.RowQuery{Objects: a, After: 2, UpTo: 5}, "4.0 3.0")
		p.wantRows(store.RowQuery{Objects: both, After: 3}, "4.0 4.1 5.0 6.0")
		p.wantRows(store.RowQuery{Objects: both, Deletions: true}, "4.0 5.0")
		p.wantRows(store.RowQuery{Objects: []object.ID{object.NewID()}}, "")
		p.wantRows(store.RowQuery{Left: left}, "5.0 4.0")
		p.wantRows(store.RowQuery{Left: left, After: 4}, "5.0")
		p.wantRows(store.RowQuery{Left: store.Departure(f.root.ID, "ab")}, "4.1")
		p.wantRows(store.RowQuery{Blobs: []object.ID{p.a.Blob, object.NewID()}}, "3.0")
		p.wantScoped(f.root.ID, math.MaxInt64, 9, 6, 5, 4, 3, 2)
		p.wantScoped(f.root.ID, 5, 2, 4, 3)
		p.wantScoped(store.TrashOf(f.root.ID), 9, 9, 5, 4)
		p.wantScoped(p.a.ID, 9, 9)

		want := p.records[2].Numbered()
		for i, row := range p.rows(store.RowQuery{After: 3, UpTo: 4, WithBefore: true}) {
			if !reflect.DeepEqual(row, want[i]) {
				t.Errorf("got %+v, want %+v", row, want[i])
			}
		}
		if row := p.rows(store.RowQuery{After: 2, Limit: 1})[0]; row.Before != nil || row.Blob != p.a.Blob {
			t.Errorf("without the version replaced, got %+v", row)
		}
		f.view(func(ctx context.Context, r store.Reader) {
			enough, calls := errors.New("enough"), 0
			if err := r.Rows(ctx, store.RowQuery{Objects: both}, func(store.Row) error { calls++; return enough }); !errors.Is(err, enough) || calls != 1 {
				t.Errorf("got %v after %d rows", err, calls)
			}
		})
	})
}

func TestTheLogIsErasedAmendedAndDropped(t *testing.T) {
	onEachStore(t, func(t *testing.T, f fixture) {
		p, ctx := newPast(f), t.Context()
		rows, head := p.rows(store.RowQuery{Objects: []object.ID{p.a.ID}}), store.Head{Seq: 6, Revisions: map[string]int64{}, Packed: 4, Forgotten: 3}
		amended := p.records[2]
		amended.Count, amended.User, amended.Purged, amended.Rows = 1, "", true, nil
		change := func(w store.Writer) error {
			return errors.Join(w.EraseRows(ctx, nil), w.DropRecords(ctx, nil), w.EraseRows(ctx, rows),
				w.AmendRecords(ctx, []store.Record{amended}), w.DropRecords(ctx, p.records[:2]), w.Append(ctx, head, nil))
		}
		givenUp := errors.New("given up")
		if err := f.Turn(ctx, func(w store.Writer) error { return errors.Join(change(w), givenUp) }); !errors.Is(err, givenUp) {
			t.Fatal(err)
		}
		p.wantRows(store.RowQuery{}, "2.0 2.1 3.0 4.0 4.1 5.0 6.0")

		must(t, f.Turn(ctx, change))
		p.fixture = f.reopened()
		p.wantRows(store.RowQuery{}, "2.1 4.1 5.0")
		p.wantRows(store.RowQuery{Objects: []object.ID{p.a.ID}}, "")
		p.wantRows(store.RowQuery{Left: store.Departure(f.root.ID, "a")}, "5.0")
		p.wantRows(store.RowQuery{Blobs: []object.ID{p.a.Blob}}, "")
		p.wantScoped(f.root.ID, 9, 9, 6, 5, 4)
		p.view(func(ctx context.Context, r store.Reader) {
			if got, err := r.RecordsAt(ctx, []int64{3, 4, 9}); err != nil || !reflect.DeepEqual(got, []store.Record{amended}) {
				t.Errorf("got %+v, %v; want %+v", got, err, amended)
			}
			if !reflect.DeepEqual(r.Head(), head) {
				t.Errorf("the head is %+v", r.Head())
			}
		})
	})
}
