// Package ingest turns a file into objects: CSV, a workbook, JSON, JSON Lines or GeoJSON.
//
// A cell's meaning depends on its row's type, and that on the tree. So [Read] first
// finds only each row's name, type and parent. [File.Survey] then asks the tree for
// the types, [File.Convert] reads the fields by them, and [File.Store] runs in the
// transaction, which has no parsing left to do.
package ingest

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"

	"objserver/internal/object"
	"objserver/internal/schema"
	"objserver/internal/transfer/table"
	"objserver/internal/tree"
)

// File is a file that has been read.
type File struct {
	tree.Import
	// Detected says how it was read, by the parameters that would say the same.
	Detected object.Doc
	// Skipped lists the rows that were taken for a table's title, and may have been more than that.
	Skipped []any

	options Options
	source  source
	places  []place // of the rows
}

// source is the rows of one kind of file.
type source interface {
	// identify returns a row's number, and looks up its name, type and ids.
	identify(row int) (number int, value func(key string) (text string, found bool), err error)
	// convert gives the file's rows their fields.
	convert(f *File, types []*schema.Type) error
	// columnOf returns the name of the column that a pointer in a row leads to.
	columnOf(row int, pointer string) string
	// size returns about how many bytes a row has.
	size(row int) int
	// excerpt returns a file that holds just some rows, and the number that the first has there.
	excerpt(rows []int) (data []byte, first int, err error)
}

// place is where a row is in its file.
type place struct {
	number     int
	id, parent string
}

var (
	// startsAsJSON looks past comments, so that they are refused as JSON and not read as a table's title.
	startsAsJSON = regexp.MustCompile(`^(\s|//.*\n|#.*\n|/\*(?s:.*?)\*/)*(\x1e|\{|\[\s*[\[{\]"\d/#])`)
	codeFence    = regexp.MustCompile("^\\s*```\\w*[ \t]*[\r\n]")
)

// Read finds the rows of a file.
func Read(data []byte, options Options) (*File, error) {
	f := &File{options: options, Import: tree.Import{Upsert: options.Upsert}}
	count, err := f.open(data)
	if err == nil {
		err = f.identify(count)
	}
	if err == nil {
		err = f.link()
	}
	return f, err
}

func (f *File) note(parameter string, value any) {
	f.Detected = f.Detected.With(parameter, fmt.Sprint(value))
}

// open picks the file's source, and counts its rows.
func (f *File) open(data []byte) (int, error) {
	switch format := f.options.Format; {
	case len(data) == 0 && format != Lines:
		return 0, table.Malformed("the file is empty; with curl, send it with --data-binary @FILE")
	case table.IsWorkbook(data):
		f.note("format", Workbook)
		return f.openTable(table.ReadWorkbook(data, f.options.Table))
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		return 0, table.Unsupported("the workbook is an old .xls, or has a password: save it as .xlsx without one")
	case bytes.HasPrefix(data, []byte("\x1f\x8b")):
		return 0, table.Unsupported("the file is compressed with gzip: unpack it first")
	case format == Workbook:
		return 0, table.Malformed("the file is not an .xlsx workbook; with curl, send it with --data-binary @FILE")
	}
	text, encoding, err := table.Decode(data, f.options.Encoding)
	if err != nil {
		return 0, err
	}
	f.note("encoding", encoding)
	return f.openText(withoutFence(text))
}

func (f *File) openText(text string) (int, error) {
	start := text[:min(len(text), 4096)]
	switch format := f.options.Format; {
	case format != "" && format != CSV, format == "" && startsAsJSON.MatchString(start):
		return f.openJSON(text)
	case strings.HasPrefix(start, "%PDF-"):
		return 0, table.Unsupported("the file is a PDF")
	case strings.ContainsRune(start, 0):
		before, _, _ := strings.Cut(start, "\x00")
		return 0, table.Unsupported(fmt.Sprintf("the file is not text: line %d holds a zero byte", 1+strings.Count(before, "\n")))
	case format == "" && strings.HasPrefix(strings.TrimSpace(start), "<"):
		return 0, table.Unsupported("the file is HTML or XML")
	}
	f.note("format", CSV)
	return f.openTable(table.ReadCSV(text, f.options.Table))
}

// withoutFence empties the lines that Markdown puts around a text that was copied from it.
func withoutFence(text string) string {
	inner, closed := strings.CutSuffix(strings.TrimSpace(text), "```")
	if !closed {
		return text
	}
	if opening := codeFence.FindString(inner); opening != "" {
		return inner[len(opening)-1:]
	}
	return text
}
