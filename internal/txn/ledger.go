package txn

import (
	"context"
	"slices"

	"objserver/internal/store"
)

const (
	maxBacklog = 2000    // records that are worth reading to spare some requests a second run
	maxLedger  = 200_000 // digests
)

// ledger knows when each thing was last changed, for the recent part of the log.
type ledger struct {
	touched map[uint64]int64
	horizon int64 // it knows nothing of the records up to this one
	known   int64 // nor of those after this one
	settled bool  // the turn whose records it last noted did commit
}

// catchUp reads the records that other turns have added, as far back as the oldest snapshot needs.
func (l *ledger) catchUp(ctx context.Context, w store.Writer, oldest int64) error {
	head := w.Head().Seq
	if !l.settled || l.known < oldest || len(l.touched) > maxLedger {
		l.forget(oldest)
	}
	if l.settled = false; head-l.known > maxBacklog {
		l.forget(head)
	}
	if l.known == head {
		return nil
	}
	records, err := w.Records(ctx, l.known, maxBacklog)
	for i := range records {
		l.note(&records[i])
	}
	if l.known != head {
		l.forget(head)
	}
	return err
}

func (l *ledger) forget(upTo int64) {
	l.touched, l.horizon, l.known = map[uint64]int64{}, upTo, upTo
}

func (l *ledger) note(record *store.Record) {
	if record.Seq != l.known+1 || len(record.Touched) == 0 {
		l.forget(record.Seq)
	}
	for _, digest := range record.Touched {
		l.touched[digest] = record.Seq
	}
	l.known = record.Seq
}

// overtook reports whether anything that a request read may have changed since.
func (l *ledger) overtook(tx *Tx) bool {
	if tx.snapshot == l.known {
		return false
	}
	if tx.snapshot < l.horizon || tx.queried {
		return true
	}
	return slices.ContainsFunc(tx.reads, func(digest uint64) bool { return l.touched[digest] > tx.snapshot })
}
