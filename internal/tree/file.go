package tree

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"

	"objserver/internal/access"
	"objserver/internal/object"
	"objserver/internal/schema"
)

// The fields of a file that describe its bytes.
const (
	fieldSize        = "size"
	fieldContentType = "contentType"
	fieldSHA256      = "sha256"

	unknownContent = "application/octet-stream"
)

func describesContent(field string) bool {
	return field == fieldSize || field == fieldContentType || field == fieldSHA256
}

// Content describes a file's bytes.
type Content struct {
	Size        int64
	ContentType string
	SHA256      string
}

func contentOf(o *object.Object) Content {
	content := Content{
		Size:        object.At[int64](o.Fields, fieldSize),
		ContentType: cmp.Or(object.At[string](o.Fields, fieldContentType), unknownContent),
		SHA256:      object.At[string](o.Fields, fieldSHA256),
	}
	if o.Blob == (object.ID{}) { // whatever its fields said before its type came to extend File
		content.Size, content.SHA256 = 0, hex.EncodeToString(sha256.New().Sum(nil))
	}
	return content
}

// withContent returns a file, and its fields, with those that describe its bytes
// set by the server: from an upload, else as they were. The caller can change the media type.
func withContent(o *object.Object, fields object.Doc, upload *Upload) (*object.Object, object.Doc) {
	content := contentOf(o)
	if upload != nil {
		if upload.SHA256 != content.SHA256 {
			o = o.Clone()
			o.Blob = upload.blob
		}
		content, fields = upload.Content, fields.With(fieldContentType, upload.ContentType)
	}
	described := object.D(fieldSize, content.Size, fieldContentType, content.ContentType, fieldSHA256, content.SHA256)
	if given, ok := fields.Get(fieldContentType); ok {
		described = described.With(fieldContentType, given)
	}
	return o, append(described, fields.Without(fieldSize, fieldContentType, fieldSHA256)...)
}

// PutFile gives the file at a path new bytes, and creates it if need be.
func (s *Session) PutFile(path object.Path, upload *Upload, parents bool, precondition Precondition) (node *Node, created bool, err error) {
	return s.put(path, parents, precondition, func(current, container *Node) (draft, error) {
		switch {
		case current == nil:
			return draft{typ: s.fileTypeIn(container), upload: upload}, nil
		case !s.typeOf(current.object).IsA(schema.File):
			return draft{}, object.InvalidAt("/_type", "the object's type is %s, which is not a File", current.object.Type)
		}
		return draft{fields: current.Fields(), upload: upload}, nil
	})
}

// AddFiles adds a file to a container for each upload, under its name made valid and free.
func (s *Session) AddFiles(path object.Path, uploads []*Upload, precondition Precondition) ([]*Node, error) {
	container, err := s.resolve(path, access.Add, precondition)
	nodes := make([]*Node, len(uploads))
	for i := 0; i < len(uploads) && err == nil; i++ {
		nodes[i], err = s.addSuggested(container, draft{typ: s.fileTypeIn(container), upload: uploads[i]}, uploads[i].Name)
	}
	return nodes, err
}

// fileTypeIn returns the type of a new file: File, or else the first kind of file that the container lists.
func (s *Session) fileTypeIn(container *Node) string {
	if t := s.typeOf(container.object); !t.Takes(schema.File) {
		for _, name := range t.Contains {
			if s.catalog.Type(name).IsA(schema.File) {
				return name
			}
		}
	}
	return schema.File
}

// File is the bytes of a file that a caller may read.
type File struct {
	Content
	blob object.ID
}

// FileOf returns a node's bytes, or nil if it is no file.
func (s *Session) FileOf(node *Node) *File {
	if !s.typeOf(node.object).IsA(schema.File) {
		return nil
	}
	return &File{contentOf(node.object), node.object.Blob}
}

// Open opens a file's bytes. It needs no session, so no snapshot waits for a download.
func (t *Tree) Open(ctx context.Context, file *File) (io.ReadSeekCloser, error) {
	if file.blob == (object.ID{}) {
		return noBytes{bytes.NewReader(nil)}, nil
	}
	content, err := t.txns.Store().Blobs().Open(ctx, file.blob)
	if err != nil {
		return nil, err
	}
	// Bytes that were cut short in the store must not pass for the whole file.
	size, err := content.Seek(0, io.SeekEnd)
	if err == nil && size != file.Size {
		err = fmt.Errorf("the blob %s has %d bytes, not %d", file.blob, size, file.Size)
	}
	if err == nil {
		_, err = content.Seek(0, io.SeekStart)
	}
	if err != nil {
		return nil, errors.Join(err, content.Close())
	}
	return content, nil
}

type noBytes struct{ io.ReadSeeker }

func (noBytes) Close() error { return nil }
