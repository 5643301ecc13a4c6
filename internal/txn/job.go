package txn

import (
	"errors"
	"fmt"
	"runtime/debug"
	"sync/atomic"

	"objserver/internal/store"
)

// errAlone stops a run that needs a turn of its own, where it starts over.
var errAlone = errors.New("the request needs a turn of its own")

// job is a write request on its way to the store.
type job struct {
	fn     func(*Tx) error
	dryRun bool
	alone  bool

	// What its last run left. The record is nil if it failed or changed nothing.
	tx     *Tx
	record *store.Record
	err    error

	taken atomic.Bool // by the committer, or back by a caller who gave up
	seq   int64
	done  chan struct{}
}

// withdraw takes a job back, unless the committer has it. It stays in the queue, so it lets go of its request.
func (j *job) withdraw() bool {
	if !j.taken.CompareAndSwap(false, true) {
		return false
	}
	j.fn, j.tx, j.record = nil, nil, nil
	return true
}

// runIn runs the job. A panic fails the job alone, wherever it runs.
func (j *job) runIn(tx *Tx) (err error) {
	j.tx, j.record, tx.writing = tx, nil, true
	defer func() { j.err = err }()
	defer recoverInto(&err)
	if err = j.fn(tx); err == nil {
		j.record, err = tx.record()
	}
	return err
}

// recoverInto, when deferred, turns a panic into an error.
func recoverInto(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
	}
}
