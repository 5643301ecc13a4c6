package mongostore

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
	"time"

	"objserver/internal/mongotest"
	"objserver/internal/object"
)

// onRead is empty content that does something when it is reached.
type onRead func()

func (do onRead) Read([]byte) (int, error) {
	do()
	return 0, io.EOF
}

func TestGridFS(t *testing.T) {
	t.Parallel()
	ctx, later := t.Context(), time.Now().Add(time.Hour)
	s, err := Open(ctx, mongotest.URI(t))
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()

	t.Run("an upload that outlasts its sweep fails, and leaves no chunks", func(t *testing.T) {
		id := object.NewID()
		sweep := onRead(func() { err = s.Blobs().Delete(ctx, id, later) })
		if s.Blobs().Put(ctx, id, io.MultiReader(sweep, strings.NewReader("late"))) == nil || err != nil {
			t.Fatalf("the upload succeeded, or the sweep did not: %v", err)
		}
		errDelete := s.Blobs().Delete(ctx, id, later)
		if left, err := s.db.Collection(collChunks).CountDocuments(ctx, d()); left != 0 || errors.Join(errDelete, err) != nil {
			t.Errorf("%d chunks are left: %v, %v", left, errDelete, err)
		}
	})

	t.Run("the driver's own bucket reads a blob", func(t *testing.T) {
		id, content := object.NewID(), strings.Repeat("0123456", 2*chunkBytes)
		var got bytes.Buffer
		errPut := s.Blobs().Put(ctx, id, strings.NewReader(content))
		if _, err := s.db.GridFSBucket().DownloadToStream(ctx, value(id), &got); errors.Join(errPut, err) != nil || got.String() != content {
			t.Errorf("got %d bytes of %d: %v, %v", got.Len(), len(content), errPut, err)
		}
	})
}
