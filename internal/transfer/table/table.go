// Package table reads CSV files and workbooks as people save them, and the ways
// in which they spell numbers, dates and booleans. It knows nothing of types.
//
// What a file does not settle is not guessed: the error names the parameter that
// settles it.
package table

import (
	"strings"

	"objserver/internal/object"
)

// Kind is what a file says of a cell, beside its text.
type Kind uint8

// The kinds of cell. The first two are a CSV file's, the others a workbook's.
const (
	Bare    Kind = iota
	Quoted       // so the spaces at its ends are meant
	Text         // whatever it may look like
	Number       // as in JSON
	Boolean      // true or false
	Time         // as in ISO 8601, with no zone
	Failure      // such as #DIV/0!
)

// Cell is a cell that is not empty.
type Cell struct {
	Text   string
	Column int32 // from 0
	Kind   Kind
}

// Trimmed returns the text without the spaces at its ends.
func (c Cell) Trimmed() string { return strings.TrimSpace(c.Text) }

// Spelled reports whether the cell is text that may stand for something else.
func (c Cell) Spelled() bool { return c.Kind <= Text }

// Row is a row that is not empty.
type Row struct {
	Number int // from 1, as a spreadsheet shows it
	Cells  []Cell
}

// At returns the cell in a column, if it is not empty.
func (r Row) At(column int32) (Cell, bool) {
	for _, cell := range r.Cells {
		if cell.Column == column {
			return cell, true
		}
	}
	return Cell{}, false
}

// Table is a header and the rows of data below it.
type Table struct {
	Header    Row
	Rows      []Row
	Separator string // empty in a workbook
	Sheet     string // empty in a CSV file
	Totals    int    // the number of a row of totals that was left out, or 0
	// Skipped holds the rows above the header, unless the options or the header's own names vouch for it.
	Skipped []Row
}

// Options settle what would else be detected.
type Options struct {
	Separator string
	Sheet     string
	Header    int // a row's number
	// Known, if set, reports whether a column of that name is expected.
	Known func(name string) bool
	// Budget, if set, bounds what is read.
	Budget *Budget
}

// Ambiguous reports that a file can be read in more than one way, and which parameter says how.
func Ambiguous(parameter, format string, args ...any) *object.Error {
	return object.Errorf(object.Invalid, "ambiguous_file", format, args...).With("parameter", parameter)
}

// Malformed reports a file that cannot be read.
func Malformed(format string, args ...any) *object.Error {
	return object.Errorf(object.Malformed, "invalid_file", format, args...)
}

// Unsupported reports a kind of file that is not read.
func Unsupported(what string) *object.Error {
	return object.Errorf(object.Unsupported, "unsupported_media_type", "%s; an import takes CSV, JSON, JSON Lines, GeoJSON or .xlsx", what)
}
