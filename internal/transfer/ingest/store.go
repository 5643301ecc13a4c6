package ingest

import (
	"bytes"
	"cmp"
	"context"
	"encoding/base64"
	"errors"

	"objserver/internal/object"
	"objserver/internal/schema"
	"objserver/internal/tree"
)

// keyContent holds a file's bytes, in base64.
const keyContent = "_content"

// Convert reads each row's fields by its type, and hands the bytes of files to uploads.
func (f *File) Convert(ctx context.Context, types []*schema.Type, uploads *tree.Uploads) error {
	if err := f.source.convert(f, types); err != nil {
		return err
	}
	for i := range f.Rows {
		row := &f.Rows[i]
		if types[i] != nil { // so that it is stored as what it was read as
			row.Type = types[i].Name
		}
		if content, given := row.Fields.Get(keyContent); given {
			if err := receive(ctx, row, content, uploads); err != nil {
				return err
			}
		}
	}
	return nil
}

func receive(ctx context.Context, row *tree.ImportRow, content any, uploads *tree.Uploads) error {
	row.Fields = row.Fields.Without(keyContent)
	text, isText := content.(string)
	data, err := base64.StdEncoding.DecodeString(text)
	if !isText || err != nil {
		row.Faults.Add("/"+keyContent, "expected a file's bytes in base64")
		return nil
	}
	if err := uploads.Receive(ctx, row.Name, cmp.Or(object.At[string](row.Fields, "contentType"), "application/octet-stream"), bytes.NewReader(data)); err != nil {
		return err
	}
	row.Upload = uploads.All[len(uploads.All)-1]
	return nil
}

// Store puts the converted rows into the container at a path.
func (f *File) Store(s *tree.Session, path object.Path, precondition tree.Precondition) (tree.Imported, error) {
	imported, err := s.Import(path, &f.Import, precondition)
	if faults, ok := errors.AsType[tree.RowFaults](err); ok {
		err = f.errOf(faults)
	}
	return imported, err
}
