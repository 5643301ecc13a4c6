package table

import (
	"regexp"
	"strings"

	"objserver/internal/object"
)

// separatorLine is how a file tells Excel its separator.
var separatorLine = regexp.MustCompile(`^"?(?i:sep)=([^"\r\n])"?[,;\t]*(\r|\n|$)`)

// ReadCSV reads the table in a text.
func ReadCSV(text string, options Options) (*Table, error) {
	s := scanner{text: strings.TrimSuffix(text, "\x1a"), separator: options.Separator} // DOS's end of file
	if told := separatorLine.FindStringSubmatch(s.text); told != nil {
		s.skipLine()
		if s.separator == "" {
			s.separator = told[1]
		}
	}
	if s.separator == "" {
		s.separator = detectSeparator(s)
	}
	var rows []Row
	for !s.done() {
		row, _, err := s.row()
		if err == nil {
			rows, err = appendRow(rows, row, options.Budget)
		}
		if err != nil {
			return nil, err
		}
	}
	return newTable(&Table{Separator: s.separator}, rows, options)
}

// appendRow adds a row, unless it is empty.
func appendRow(rows []Row, row Row, budget *Budget) ([]Row, error) {
	if len(row.Cells) == 0 {
		return rows, nil
	}
	if err := budget.CheckRows(len(rows) - topRows); err != nil {
		return nil, err
	}
	return append(rows, row), budget.Spend(len(row.Cells), 0)
}

// scanner splits a text into cells. Unlike encoding/csv it takes any line end,
// counts empty rows, tells which cells were quoted, and allows a quote inside a
// bare cell without letting an open one swallow the rows below.
type scanner struct {
	text      string // what is left
	separator string
	number    int // of the last row
}

func (s *scanner) done() bool { return s.text == "" }

// row reads one row, and counts its cells, the empty ones too.
func (s *scanner) row() (row Row, width int, err error) {
	s.number++
	for row.Number = s.number; ; {
		cell, err := s.cell(width)
		if err != nil {
			return row, width, err
		}
		if cell.Column = int32(width); cell.Trimmed() != "" || cell.Kind == Quoted && cell.Text != "" {
			row.Cells = append(row.Cells, cell)
		}
		if width++; width > maxColumns {
			return row, width, object.Exceeds("row %d is past the limit of 16,384 columns", s.number)
		}
		if !s.take(s.separator) {
			s.endLine()
			return row, width, nil
		}
	}
}

func (s *scanner) cell(column int) (Cell, error) {
	if rest := s.withoutPadding(s.text); strings.HasPrefix(rest, `"`) {
		return s.quoted(rest[1:], column)
	}
	end := 0
	for end < len(s.text) && !s.endsCell(s.text[end:]) {
		end++
	}
	cell := Cell{Text: s.text[:end]}
	s.text = s.text[end:]
	return cell, nil
}

// quoted reads a cell from behind its opening quote.
func (s *scanner) quoted(text string, column int) (Cell, error) {
	for end := 0; ; end += len(`""`) {
		next := strings.IndexByte(text[end:], '"')
		if next < 0 {
			return Cell{}, Malformed("row %d, column %s: a quote is opened and never closed; is the file cut short?", s.number, Letters(column))
		}
		if end += next; strings.HasPrefix(text[end:], `""`) {
			continue
		}
		if s.text = s.withoutPadding(text[end+1:]); !s.done() && !s.endsCell(s.text) {
			return Cell{}, Malformed(`row %d, column %s: text follows the closing quote; inside quotes, write a quote as ""`, s.number, Letters(column))
		}
		return Cell{Text: strings.ReplaceAll(text[:end], `""`, `"`), Kind: Quoted}, nil
	}
}

func (s *scanner) endsCell(text string) bool {
	return text[0] == '\n' || text[0] == '\r' || text[0] == s.separator[0] && strings.HasPrefix(text, s.separator)
}

func (s *scanner) withoutPadding(text string) string {
	if s.separator == " " {
		return text
	}
	return strings.TrimLeft(text, " ")
}

func (s *scanner) take(token string) (found bool) {
	s.text, found = strings.CutPrefix(s.text, token)
	return found
}

func (s *scanner) endLine() {
	_ = s.take("\r\r\n") || s.take("\r\n") || s.take("\n") || s.take("\r") // the first is what a text stream makes of the second
}

func (s *scanner) skipLine() {
	s.text = strings.TrimLeftFunc(s.text, func(r rune) bool { return r != '\r' && r != '\n' })
	s.number++
	s.endLine()
}

// Letters names a column as a spreadsheet does: A for 0.
func Letters(column int) string {
	if column < 26 {
		return string(rune('A' + column))
	}
	return Letters(column/26-1) + Letters(column%26)
}
