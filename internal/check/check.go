// Package check looks for damage in a store, and writes nothing.
//
// It goes in steps, each on a snapshot of its own, since MongoDB keeps one for only
// minutes. Servers may write meanwhile, so a fault is reported only if one snapshot
// shows all of it.
package check

import (
	"context"
	"fmt"
	"hash/maphash"
	"runtime/debug"

	"objserver/internal/object"
	"objserver/internal/store"
)

// step is how many objects or records are read from one snapshot.
const step = 1000

// Totals count what a check looked at, and what it found.
type Totals struct{ Objects, Blobs, Records, Faults int }

type checker struct {
	Totals
	store  store.Store
	report func(fault string)

	indexesHold bool // so that lookups by name can be made
	seed        maphash.Seed
	holders     map[uint64]object.ID // of names and unique values, by their hashes
	whole       map[uint64]bool      // the hashes of the contents that were read and found whole
}

// Store calls report with each fault of a store. An error means that it could not look at everything.
func Store(ctx context.Context, st store.Store, report func(fault string)) (totals Totals, err error) {
	c := &checker{store: st, report: report, seed: maphash.MakeSeed(), holders: map[uint64]object.ID{}, whole: map[uint64]bool{}}
	// What reads pages and documents trusts them, and here they may be anything.
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			totals, err = c.Totals, fmt.Errorf("the store is too damaged to read: %v", cause)
		}
	}()
	for _, part := range []func(context.Context) error{c.indexes, c.objects, c.log} {
		if err = part(ctx); err != nil {
			break
		}
	}
	return c.Totals, err
}

func (c *checker) fault(format string, args ...any) {
	c.Faults++
	c.report(fmt.Sprintf(format, args...))
}

func describe(o *object.Object) string { return fmt.Sprintf("%s (%q)", o.ID, o.Name) }
