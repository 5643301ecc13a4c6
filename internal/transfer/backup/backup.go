// Package backup copies a whole store to an archive, and an archive to a new store of either kind.
//
// Documents go as they are stored, with their derived values, so nothing is validated
// or worked out again. Only the indexes are built anew.
package backup

import (
	"context"
	"io"
	"maps"
	"slices"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/store"
	"objserver/internal/transfer/archive"
	"objserver/internal/transfer/spool"
	"objserver/internal/tree"
)

// recordStep is how many records are read at a time.
const recordStep = 500

// Spool returns an archive of everything, for the caller to discard.
func Spool(ctx context.Context, objects *tree.Tree, actor tree.Actor) (*spool.File, error) {
	c := &copier{}
	err := objects.Backup(ctx, actor, c)
	if err == nil {
		err = c.archive.Close()
	}
	if err != nil {
		c.file.Discard()
		return nil, err
	}
	return c.file, nil
}

// copier implements [tree.Copier].
type copier struct {
	file    *spool.File
	archive *archive.Writer
	blobs   map[object.ID]bool
}

func (c *copier) Documents(ctx context.Context, snapshot store.Reader) (blobs []object.ID, err error) {
	c.file.Discard()
	if c.file, err = spool.New(); err != nil {
		return nil, err
	}
	if c.archive, err = archive.NewWriter(c.file, archive.Manifest{Time: object.Now(), Head: snapshot.Head()}); err != nil {
		return nil, err
	}
	c.blobs = map[object.ID]bool{}
	for _, copyAll := range []func(context.Context, store.Reader) error{c.settings, c.objects, c.records, c.rows} {
		if err := copyAll(ctx, snapshot); err != nil {
			return nil, err
		}
	}
	delete(c.blobs, object.ID{})
	return slices.SortedFunc(maps.Keys(c.blobs), object.ID.Compare), nil
}

func (c *copier) Blob(id object.ID, size int64, content io.Reader) error {
	return c.archive.Blob(id, size, content)
}

func (c *copier) settings(ctx context.Context, snapshot store.Reader) error {
	return snapshot.EachSetting(ctx, c.archive.Setting)
}

func (c *copier) objects(ctx context.Context, snapshot store.Reader) error {
	return snapshot.Find(ctx, &query.Query{Bulk: true}, func(o *object.Object) error {
		c.blobs[o.Blob] = true
		return c.archive.Object(o)
	})
}

func (c *copier) records(ctx context.Context, snapshot store.Reader) error {
	for last := int64(0); ; {
		records, err := snapshot.Records(ctx, last, recordStep)
		for i := 0; i < len(records) && err == nil; i++ {
			last, err = records[i].Seq, c.archive.Record(records[i])
		}
		if err != nil || len(records) < recordStep {
			return err
		}
	}
}

func (c *copier) rows(ctx context.Context, snapshot store.Reader) error {
	return snapshot.Rows(ctx, store.RowQuery{WithBefore: true}, func(row store.Row) error {
		c.blobs[row.Blob] = true
		return c.archive.Row(row)
	})
}
