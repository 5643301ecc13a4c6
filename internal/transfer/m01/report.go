package m01

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"objserver/internal/object"
)

// Kind is what sort of thing a note reports.
type Kind string

// The kinds of note.
const (
	Orphan     Kind = "orphan"
	Cycle      Kind = "cycle"
	Twin       Kind = "twin"
	Refused    Kind = "refused name"
	TooDeep    Kind = "too deep"
	TooLarge   Kind = "too large"
	Misplaced  Kind = "misplaced"
	Removed    Kind = "removed"
	NewID      Kind = "new id"
	Misfit     Kind = "misfit"
	Value      Kind = "value"
	Key        Kind = "key"
	Type       Kind = "type"
	Collection Kind = "collection"
)

// Note tells of something that could not be carried over as it was.
type Note struct {
	Kind    Kind
	Subject string // a document as COLLECTION/ID, a collection or a type
	Detail  string
	Path    string // where it is now, percent-encoded
}

// String returns the note as one line, which the source's text can neither break nor use to steer a terminal.
func (n Note) String() string {
	var line strings.Builder
	for _, r := range fmt.Sprintf("%s: %s: %s -> %s", n.Kind, n.Subject, n.Detail, n.Path) {
		if unicode.IsGraphic(r) {
			line.WriteRune(r)
		} else {
			line.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return line.String()
}

// notes are those about one object, gathered until its path is known.
type notes []Note

func (n *notes) add(kind Kind, format string, args ...any) {
	const longestDetail = 2000
	*n = append(*n, Note{Kind: kind, Detail: object.Clip(fmt.Sprintf(format, args...), longestDetail)})
}

func (m *Migration) report(about notes, subject, path string) {
	for _, note := range about {
		note.Subject, note.Path = subject, path
		m.options.Report(note)
	}
}
