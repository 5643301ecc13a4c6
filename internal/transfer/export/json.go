package export

import (
	"cmp"
	"encoding/base64"
	"errors"
	"io"
	"strings"

	"objserver/internal/object"
	"objserver/internal/transfer/spool"
	"objserver/internal/tree"
)

// lines writes JSON Lines.
type lines struct {
	*Request
	buffer []byte
}

func newLines(r *Request) encoder { return &lines{Request: r} }

func (l *lines) add(to *spool.File, e *tree.Exported) error { return l.write(to, "", e, "\n") }

func (l *lines) join(to *spool.File, added io.Reader) error {
	_, err := io.Copy(to, added)
	return err
}

// write writes an object between two texts. A file's bytes pass through without being held.
func (l *lines) write(to io.Writer, before string, e *tree.Exported, after string) error {
	l.buffer = object.AppendJSON(append(l.buffer[:0], before...), l.document(e))
	if l.wantsBytes(e) {
		unclosed := l.buffer[:len(l.buffer)-1]
		if _, err := to.Write(append(unclosed, `,"`+keyContent+`":"`...)); err != nil {
			return err
		}
		encoded := base64.NewEncoder(base64.StdEncoding, to)
		if err := cmp.Or(e.CopyBytes(encoded), encoded.Close()); err != nil {
			return err
		}
		l.buffer = append(l.buffer[:0], `"}`...)
	}
	_, err := to.Write(append(l.buffer, after...))
	return err
}

// array writes one JSON array, with an object to a line.
type array struct{ lines }

func newArray(r *Request) encoder { return &array{lines{Request: r}} }

func (a *array) add(to *spool.File, e *tree.Exported) error { return a.write(to, ",\n", e, "") }

func (a *array) join(to *spool.File, added io.Reader) error { return joinList(to, "[", added, "\n]\n") }

// joinList puts items that each start with a comma between two texts.
func joinList(to io.Writer, before string, items io.Reader, after string) error {
	if _, err := io.CopyN(io.Discard, items, 1); err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	_, err := io.Copy(to, io.MultiReader(strings.NewReader(before), items, strings.NewReader(after)))
	return err
}
