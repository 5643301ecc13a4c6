package tree

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"time"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/store"
)

// BlobGrace is how long bytes may wait for their commit before they count as abandoned.
const BlobGrace = time.Hour

// Upload is bytes that are stored, for a commit to give to a file.
type Upload struct {
	Content
	Name string // the caller's, for a file that is added
	blob object.ID
}

// Placeholder returns an upload of nothing, to try a request with before its bytes are there.
func Placeholder() *Upload { return &Upload{Content: Content{ContentType: unknownContent}} }

// Uploads receives the bytes of one request, outside its transaction.
type Uploads struct {
	All     []*Upload
	blobs   store.Blobs
	dryRun  bool
	renewed time.Time
}

// NewUploads starts receiving. The caller ends it with [Uploads.Discard]. A dry run stores nothing.
func (t *Tree) NewUploads(dryRun bool) *Uploads {
	return &Uploads{blobs: t.txns.Store().Blobs(), dryRun: dryRun, renewed: time.Now()}
}

// Receive stores all that content gives.
func (u *Uploads) Receive(ctx context.Context, name, contentType string, content io.Reader) (err error) {
	upload := &Upload{Name: name, Content: Content{ContentType: contentType}, blob: object.NewID()}
	hash := sha256.New()
	content = io.TeeReader(content, io.MultiWriter(hash, writerFunc(func(part []byte) error {
		if upload.Size += int64(len(part)); upload.Size > store.MaxBlobBytes {
			return ErrFileTooLarge()
		}
		return u.keepYoung(ctx)
	})))
	if u.dryRun {
		_, err = io.Copy(io.Discard, content)
	} else {
		err = u.blobs.Put(ctx, upload.blob, content)
	}
	upload.SHA256 = hex.EncodeToString(hash.Sum(nil))
	u.All = append(u.All, upload)
	return err
}

// ErrFileTooLarge returns the error for a file past the limit.
func ErrFileTooLarge() error {
	return object.Exceeds("the file is past the limit of %d GiB", store.MaxBlobBytes>>30)
}

// keepYoung saves the earlier files of a long request from the sweep.
func (u *Uploads) keepYoung(ctx context.Context) error {
	if time.Since(u.renewed) < BlobGrace/4 || u.dryRun {
		return nil
	}
	u.renewed = time.Now()
	for _, upload := range u.All {
		if err := u.blobs.Renew(ctx, upload.blob); err != nil {
			return err
		}
	}
	return nil
}

// Discard deletes the bytes that none of the committed files has. What it cannot delete is left to the sweep.
func (u *Uploads) Discard(ctx context.Context, committed ...*Node) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Minute)
	defer cancel()
	linked := map[object.ID]bool{}
	for _, file := range committed {
		linked[file.object.Blob] = true
	}
	for _, upload := range u.All {
		if !u.dryRun && !linked[upload.blob] {
			_ = u.blobs.Delete(ctx, upload.blob, time.Now().Add(time.Hour))
		}
	}
}

type writerFunc func([]byte) error

func (f writerFunc) Write(part []byte) (int, error) { return len(part), f(part) }

// SweepBlobs deletes the bytes that no file or earlier version refers to and that were stored before a
// time, which must lie [BlobGrace] back if uploads may be under way. Once bytes have
// lost their last link, nothing can link them again.
func (t *Tree) SweepBlobs(ctx context.Context, before time.Time) error {
	var old []object.ID
	err := t.txns.Store().Blobs().Each(ctx, before, func(id object.ID) (err error) {
		if old = append(old, id); len(old) == sweepStep {
			old, err = nil, t.deleteUnlinked(ctx, old, before)
		}
		return err
	})
	if err != nil {
		return err
	}
	return t.deleteUnlinked(ctx, old, before)
}

func (t *Tree) deleteUnlinked(ctx context.Context, blobs []object.ID, before time.Time) error {
	if len(blobs) == 0 {
		return nil
	}
	linked, err := t.linked(ctx, blobs)
	for _, id := range blobs {
		if err == nil && !linked[id] {
			err = t.txns.Store().Blobs().Delete(ctx, id, before)
		}
	}
	return err
}

// linked tells which of some blobs a file or an earlier version refers to.
func (t *Tree) linked(ctx context.Context, blobs []object.ID) (map[object.ID]bool, error) {
	linked := map[object.ID]bool{}
	err := t.txns.Store().View(ctx, func(r store.Reader) error {
		return errors.Join(r.Find(ctx, &query.Query{Filter: query.And{query.KeyIs(object.KeyBlob, object.List(blobs)...)}}, func(o *object.Object) error {
			linked[o.Blob] = true
			return nil
		}), r.Rows(ctx, store.RowQuery{Blobs: blobs}, func(row store.Row) error {
			linked[row.Blob] = true
			return nil
		}))
	})
	return linked, err
}
