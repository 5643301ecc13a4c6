package txn

import (
	"cmp"
	"context"
	"errors"
	"time"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/store"
)

// Find returns a query's matches, with the request's own changes among them.
func (tx *Tx) Find(q *query.Query) (found []*object.Object, err error) {
	var refused error // by the Tx, which leaves the store as it was
	err = tx.query(func(ctx context.Context) error {
		err := tx.reader.Find(ctx, q, func(o *object.Object) error {
			if found = append(found, o); !q.NamesOnly && tx.writing {
				refused = tx.admit(o)
			} else if !q.NamesOnly {
				refused = tx.weigh(o)
			}
			return refused
		})
		if refused != nil {
			return nil
		}
		return err
	})
	return found, cmp.Or(err, refused)
}

// Scan calls visit with each match, and keeps none. Visit must not use the Tx.
func (tx *Tx) Scan(q *query.Query, visit func(*object.Object) error) error {
	return tx.query(func(ctx context.Context) error { return tx.reader.Find(ctx, q, visit) })
}

// What [Tx.Stream] holds at a time.
const (
	streamStep  = 500
	streamBytes = 4 << 20
)

// Stream calls visit with all of a query's matches, a part at a time, however long
// that takes. Each part comes with a new Tx on the same snapshot, so that what is
// loaded for it goes with it. It is for views only.
func (tx *Tx) Stream(q *query.Query, visit func(*Tx, []*object.Object) error) error {
	var part []*object.Object
	bulk, bytes, began := *q, 0, time.Now()
	flush := func() error {
		full := part
		part, bytes = nil, 0
		return visit(newTx(tx.ctx, tx.reader), full)
	}
	bulk.Bulk = true
	err := tx.reader.Find(tx.ctx, &bulk, func(o *object.Object) error {
		if part, bytes = append(part, o), bytes+o.Size(); len(part) < streamStep && bytes < streamBytes {
			return nil
		}
		return flush()
	})
	if err == nil && len(part) > 0 {
		err = flush()
	}
	return store.Outlasted(err, began)
}

// Snapshot returns what a view reads from, to copy it as it is stored.
func (tx *Tx) Snapshot() store.Reader { return tx.reader }

// Count counts a query's matches.
func (tx *Tx) Count(q *query.Query) (count int64, err error) {
	err = tx.query(func(ctx context.Context) (err error) {
		count, err = tx.reader.Count(ctx, q)
		return err
	})
	return count, err
}

// Facet returns the most frequent values of a field among a query's matches.
func (tx *Tx) Facet(q *query.Query, path query.Path) (facets []query.Facet, err error) {
	err = tx.query(func(ctx context.Context) (err error) {
		facets, err = tx.reader.Facet(ctx, q, path)
		return err
	})
	return facets, err
}

// Examined tells how much the store looks at to find a query's matches.
func (tx *Tx) Examined(q *query.Query) (examined int64, err error) {
	err = tx.query(func(ctx context.Context) (err error) {
		examined, err = tx.reader.Examined(ctx, q)
		return err
	})
	return examined, err
}

// query asks the store under the time limit. The store can only answer for
// changes that it has been given, and that takes a turn of the request's own.
func (tx *Tx) query(ask func(context.Context) error) error {
	if tx.under != nil || len(tx.unsaved) > 0 {
		if err := tx.Alone(); err != nil {
			return err
		}
		if err := tx.flush(); err != nil {
			return err
		}
	}
	tx.queried = true
	ctx, cancel := context.WithTimeout(tx.ctx, query.TimeLimit)
	defer cancel()
	err := ask(ctx)
	if errors.Is(err, context.DeadlineExceeded) {
		err = object.Errorf(object.Unavailable, "query_timeout",
			"the query ran past the limit of %v; narrow it, or add an index to the type", query.TimeLimit).Because(err)
	}
	// What the store refuses to answer is the request's own failure, and the turn is only its own.
	if kind := object.AsError(err).Kind; kind == object.Malformed || kind == object.TooLarge {
		return err
	}
	return tx.failed(err)
}
