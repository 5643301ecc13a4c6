package export

import (
	"context"
	"io"

	"objserver/internal/object"
	"objserver/internal/transfer/spool"
)

// levels holds a spool for each level of the tree that has an object in the export.
type levels [object.MaxTreeDepth + 1]*spool.File

func (l *levels) at(depth int) (level *spool.File, err error) {
	if l[depth] == nil {
		l[depth], err = spool.New()
	}
	return l[depth], err
}

// content reads the levels from the top down, until the caller has gone.
func (l *levels) content(ctx context.Context) (io.Reader, error) {
	var parts []io.Reader
	for _, level := range l {
		if level == nil {
			continue
		}
		part, err := level.Content()
		if err != nil {
			return nil, err
		}
		parts = append(parts, part)
	}
	return whileWanted{ctx, io.MultiReader(parts...)}, nil
}

func (l *levels) discard() {
	for _, level := range l {
		level.Discard()
	}
	*l = levels{}
}

type whileWanted struct {
	ctx    context.Context
	reader io.Reader
}

func (w whileWanted) Read(into []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	return w.reader.Read(into)
}
