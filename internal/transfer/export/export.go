// Package export writes the objects that a search matches to a file.
//
// That takes two passes, neither of which holds more than a few objects in memory.
// The first runs on a snapshot, and puts each object into the spool of its level in
// the tree, so that containers come before what they hold. The second joins the
// levels, by when a table's columns are known.
package export

import (
	"context"
	"io"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/transfer/spool"
	"objserver/internal/tree"
)

// Request asks for an export.
type Request struct {
	Path   object.Path
	Query  *query.Request
	Format Format
	// URL returns a path as callers are given it.
	URL func(object.Path) string
}

// encoder writes one format.
type encoder interface {
	// add writes an object to the spool of its level.
	add(to *spool.File, e *tree.Exported) error
	// join writes the whole file, given all that was added.
	join(to *spool.File, added io.Reader) error
}

// Spool returns the finished file, for the caller to discard.
func Spool(ctx context.Context, objects *tree.Tree, actor tree.Actor, r Request) (*spool.File, error) {
	var enc encoder
	spooled := &levels{}
	defer spooled.discard()
	err := objects.ViewAtLength(ctx, actor, func(s *tree.Session) error {
		spooled.discard()
		enc = r.Format.newEncoder(&r)
		return s.Export(r.Path, r.Query, func(e *tree.Exported) error {
			level, err := spooled.at(r.levelOf(e))
			if err != nil {
				return err
			}
			return enc.add(level, e)
		})
	})
	if err != nil {
		return nil, err
	}
	return join(ctx, enc, spooled)
}

func (r *Request) levelOf(e *tree.Exported) int {
	if len(r.Query.Sort) > 0 {
		return 0
	}
	return e.Depth()
}

func join(ctx context.Context, enc encoder, spooled *levels) (*spool.File, error) {
	added, err := spooled.content(ctx)
	if err != nil {
		return nil, err
	}
	file, err := spool.New()
	if err == nil {
		err = enc.join(file, added)
	}
	if err != nil {
		file.Discard()
		return nil, err
	}
	return file, nil
}

// document returns an object as the API gives it, with its attached objects in their fields.
func (r *Request) document(e *tree.Exported) object.Doc {
	if r.Query.Fields.NamesOnly() {
		return object.D(object.KeyName, string(e.Name()), keyPath, r.URL(e.Path()))
	}
	return append(r.header(e), r.Query.Fields.Apply(r.fields(e))...)
}

const (
	keyPath    = "_path"
	keyContent = "_content" // a file's bytes, in base64
)

func (r *Request) wantsBytes(e *tree.Exported) bool { return e.File != nil && r.Query.Fields == nil }

func (r *Request) header(e *tree.Exported) object.Doc {
	return append(e.Header(), object.Field{Key: keyPath, Value: r.URL(e.Path())})
}

func (r *Request) fields(e *tree.Exported) object.Doc {
	fields := e.Fields()
	for _, attached := range e.Attached {
		fields = fields.With(string(attached.Name()), append(r.header(attached), r.fields(attached)...))
	}
	return fields
}
