package store

import (
	"context"
	"io"
	"time"

	"objserver/internal/object"
)

// MaxBlobBytes bounds one file.
const MaxBlobBytes = 5 << 30

// Blobs keeps the bytes of files, outside transactions. A blob is written once,
// then linked by a commit, and swept when it is old and nothing links to it.
type Blobs interface {
	// Put stores all that content gives, durably. After an error, part of it may be left to delete.
	Put(ctx context.Context, id object.ID, content io.Reader) error
	// Open returns a blob's bytes. Reading fails if any are missing.
	Open(ctx context.Context, id object.ID) (io.ReadSeekCloser, error)
	// Renew makes a blob young again, and fails if it is gone.
	Renew(ctx context.Context, id object.ID) error
	// Each calls visit with every blob that was last written or renewed before a time.
	Each(ctx context.Context, before time.Time, visit func(object.ID) error) error
	// Delete deletes a blob, unless it was written or renewed since a time. It may be gone already.
	Delete(ctx context.Context, id object.ID, before time.Time) error
}
