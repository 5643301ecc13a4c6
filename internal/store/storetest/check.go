package storetest

import (
	"context"
	"errors"
	"testing"

	"objserver/internal/check"
	"objserver/internal/store"
)

// Check fails the test if the store's data is not whole.
func Check(t testing.TB, st store.Store) {
	t.Helper()
	if err := Integrity(context.Background(), st); err != nil {
		t.Errorf("integrity: %v", err)
	}
}

// Integrity returns the first faults that objserver check would list, as one error.
func Integrity(ctx context.Context, st store.Store) error {
	const most = 20
	var faults []error
	_, err := check.Store(ctx, st, func(fault string) {
		if len(faults) < most {
			faults = append(faults, errors.New(fault))
		}
	})
	return errors.Join(append(faults, err)...)
}
