package tree

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"objserver/internal/object"
	"objserver/internal/store"
)

// Copier takes a copy of a whole store.
type Copier interface {
	// Documents starts a copy, anew if one was under way, and returns the blobs that the snapshot links.
	Documents(ctx context.Context, snapshot store.Reader) ([]object.ID, error)
	// Blob is then called with each of them.
	Blob(id object.ID, size int64, content io.Reader) error
}

// Backup hands a manager everything that is stored, as it was at one moment.
func (t *Tree) Backup(ctx context.Context, actor Actor, to Copier) error {
	return t.againIfErased(ctx, func() error {
		var blobs []object.ID
		err := t.View(ctx, actor, func(s *Session) (err error) {
			if err := s.RequireManager(); err != nil {
				return err
			}
			began := time.Now()
			blobs, err = to.Documents(ctx, s.tx.Snapshot())
			return store.Outlasted(err, began)
		})
		for i := 0; i < len(blobs) && err == nil; i++ { // they never change, so no snapshot need wait for them
			err = failedOn(blobs[i], t.copyBlob(ctx, blobs[i], to))
		}
		return err
	})
}

func (t *Tree) copyBlob(ctx context.Context, id object.ID, to Copier) error {
	content, err := t.txns.Store().Blobs().Open(ctx, id)
	if err != nil {
		return err
	}
	defer content.Close()
	size, err := content.Seek(0, io.SeekEnd)
	if err == nil {
		_, err = content.Seek(0, io.SeekStart)
	}
	if err != nil {
		return err
	}
	return to.Blob(id, size, content)
}

// erasedTries is how often work on a snapshot starts over because bytes were erased under it.
const erasedTries = 5

// blobError is a failure to copy a blob.
type blobError struct {
	blob  object.ID
	cause error
}

func (e *blobError) Error() string { return fmt.Sprintf("copying the blob %s: %v", e.blob, e.cause) }
func (e *blobError) Unwrap() error { return e.cause }

func failedOn(blob object.ID, err error) error {
	if err == nil {
		return nil
	}
	return &blobError{blob, err}
}

// againIfErased tries again if bytes that a snapshot linked have been purged or packed away since.
// Blobs are in no snapshot, so that is the only way to a copy in which none is missing.
func (t *Tree) againIfErased(ctx context.Context, try func() error) error {
	for range erasedTries {
		err := try()
		failure, onBlob := errors.AsType[*blobError](err)
		if !onBlob {
			return err
		}
		if linked, unknown := t.linked(ctx, []object.ID{failure.blob}); unknown != nil || linked[failure.blob] {
			return err
		}
	}
	return object.Errorf(object.Unavailable, "unavailable", "files were erased for good during each of %d tries to copy them", erasedTries)
}
