package txn

import (
	"sync/atomic"

	"objserver/internal/object"
)

// Memo keeps what is built from all the settings of a kind for as long as the
// head says that none has changed, in any process.
type Memo[T any] struct {
	Kind string
	// Build makes the value. It may reuse parts of the last one, which is nil at first.
	Build func(settings map[string]object.Doc, last *T) (*T, error)

	kept atomic.Pointer[memoised[T]]
}

type memoised[T any] struct {
	revision int64
	value    *T
}

// Get returns the value for the settings as a transaction sees them.
func (m *Memo[T]) Get(tx *Tx) (*T, error) {
	tx.read(kindKey(m.Kind))
	revision, dirty := tx.reader.Head().Revisions[m.Kind], tx.changes(m.Kind)
	var last *T
	kept := m.kept.Load()
	if kept != nil {
		if last = kept.value; kept.revision == revision && !dirty {
			return last, nil
		}
	}
	settings, err := tx.Settings(m.Kind)
	if err != nil {
		return nil, err
	}
	value, err := m.Build(settings, last)
	// What a turn reads may yet be rolled back, and its number used again.
	if err == nil && !dirty && !tx.inTurn() && (kept == nil || kept.revision < revision) {
		m.kept.CompareAndSwap(kept, &memoised[T]{revision, value})
	}
	return value, err
}
