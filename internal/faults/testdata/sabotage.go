package txn

import (
	"context"
	"os"
	"sync/atomic"

	"objserver/internal/object"
	"objserver/internal/store"
)

// flaw is what is wrong with the commit, in the one binary that a test builds with this file.
var flaw = os.Getenv("FLAW")

var calls atomic.Int64

type flawedWriter struct{ store.Writer }

// due picks some of the turns, but none of the first, which set the test up.
func (w flawedWriter) due(which string) bool {
	return flaw == which && w.Head().Seq > 30 && calls.Add(1)%4 == 0
}

func (w flawedWriter) Append(ctx context.Context, head store.Head, records []store.Record) error {
	if w.due("forgetful") {
		return nil // the embedded store commits no turn without its records
	}
	return w.Writer.Append(ctx, head, records)
}

func (w flawedWriter) Apply(ctx context.Context, changes []store.Change) error {
	var kept []store.Change
	for _, change := range changes {
		if change.After == nil || change.After.Name != "b" || !w.due("partial") {
			kept = append(kept, change)
		}
	}
	return w.Writer.Apply(ctx, kept)
}

func (w flawedWriter) Rebase(ctx context.Context, moved *object.Object) error {
	if flaw == "uprooting" {
		return nil
	}
	return w.Writer.Rebase(ctx, moved)
}
