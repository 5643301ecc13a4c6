package backup

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"objserver/internal/object"
	"objserver/internal/schema"
	"objserver/internal/store"
	"objserver/internal/transfer/archive"
	"objserver/internal/transfer/fill"
)

// Summary tells what an archive holds.
type Summary struct {
	archive.Manifest
	Objects, Blobs int
}

// Check reads a whole archive, and refuses one that is cut short or altered.
func Check(ctx context.Context, from io.Reader) (Summary, error) {
	return read(ctx, from, func(archive.Part) error { return nil })
}

func read(ctx context.Context, from io.Reader, visit func(archive.Part) error) (summary Summary, err error) {
	summary.Manifest, err = archive.Read(from, func(part archive.Part) error {
		if summary.Objects += len(part.Objects); part.Content != nil {
			summary.Blobs++
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		return visit(part)
	})
	return summary, err
}

// Restore fills an empty store from an archive, all or nothing.
func Restore(ctx context.Context, into store.Store, from io.Reader) (summary Summary, err error) {
	err = fill.Store(ctx, into, func(st store.Store) (err error) {
		if summary, err = read(ctx, from, func(part archive.Part) error { return put(ctx, st, part) }); err != nil {
			return err
		}
		if err := st.Turn(ctx, func(w store.Writer) error { return w.Append(ctx, summary.Head, nil) }); err != nil {
			return err
		}
		return buildIndexes(ctx, st)
	})
	return summary, err
}

func put(ctx context.Context, st store.Store, part archive.Part) error {
	if part.Content != nil {
		return st.Blobs().Put(ctx, part.Blob, part.Content)
	}
	changes := make([]store.Change, len(part.Objects))
	for i, o := range part.Objects {
		changes[i].After = o
	}
	return st.Turn(ctx, func(w store.Writer) error {
		err := w.Apply(ctx, changes)
		for i := 0; i < len(part.Settings) && err == nil; i++ {
			err = w.PutSetting(ctx, part.Settings[i].Key, part.Settings[i].Value)
		}
		if err == nil {
			err = w.PutRows(ctx, part.Rows)
		}
		if err != nil {
			return err
		}
		return w.Append(ctx, w.Head(), part.Records)
	})
}

// buildIndexes builds those of the live types. A type change that was under way is settled by the first server, like any that was abandoned.
func buildIndexes(ctx context.Context, st store.Store) error {
	var types map[string]object.Doc
	err := st.View(ctx, func(r store.Reader) (err error) {
		types, err = r.Settings(ctx, schema.SettingKind)
		return err
	})
	catalog, unreadable := schema.NewCatalog(types, nil)
	if err = cmp.Or(err, unreadable); err == nil {
		err = st.BuildIndexes(ctx, catalog.Indexes())
	}
	if err != nil {
		return fmt.Errorf("cannot build the indexes: %w", err)
	}
	return nil
}
