package m01

import (
	"context"
	"io"

	"objserver/internal/object"
	"objserver/internal/store"
)

// target takes the objects, each after its parent.
type target interface {
	put(ctx context.Context, o *object.Object) error
	putBlob(ctx context.Context, id object.ID, content io.Reader) error
}

// nowhere is the target of a dry run.
type nowhere struct{}

func (nowhere) put(context.Context, *object.Object) error           { return nil }
func (nowhere) putBlob(context.Context, object.ID, io.Reader) error { return nil }

// What one turn stores at most, but for its last object.
const (
	batchObjects = 5000
	batchBytes   = 2 << 20
)

// batches writes to a store, past the log: the objects' history begins with their next change.
type batches struct {
	store   store.Store
	changes []store.Change
	bytes   int
}

func (b *batches) put(ctx context.Context, o *object.Object) error {
	b.changes, b.bytes = append(b.changes, store.Change{After: o}), b.bytes+o.Size()
	if len(b.changes) < batchObjects && b.bytes < batchBytes {
		return nil
	}
	return b.flush(ctx)
}

func (b *batches) putBlob(ctx context.Context, id object.ID, content io.Reader) error {
	return b.store.Blobs().Put(ctx, id, content)
}

func (b *batches) flush(ctx context.Context) error {
	changes := b.changes
	b.changes, b.bytes = nil, 0
	return b.store.Turn(ctx, func(w store.Writer) error {
		if err := w.Apply(ctx, changes); err != nil {
			return err
		}
		return w.Append(ctx, w.Head(), nil)
	})
}
