package boltstore

import (
	"context"
	"errors"

	"objserver/internal/query"
)

// bytesPerObject is roughly what a small object adds to the file, with its index
// entries and its row in the log. bbolt keeps no count of keys.
const bytesPerObject = 2048

// cheapest returns the query itself, or its form for a crowd if it matches one.
func (r *reader) cheapest(ctx context.Context, q *query.Query) (*query.Query, error) {
	ordered := q.ForCrowd()
	if ordered == nil {
		return q, nil
	}
	missing := q.Crowd(r.tx.Size() / bytesPerObject)
	err := r.eachMatch(ctx, q, func(hit) error {
		if missing--; missing == 0 {
			return errEnough
		}
		return nil
	})
	if errors.Is(err, errEnough) {
		return ordered, nil
	}
	return q, err
}
