package export

import (
	"io"
	"regexp"
	"strings"

	"objserver/internal/object"
	"objserver/internal/transfer/spool"
)

// csvFileBytes bounds the file whose bytes a row holds, since a row is kept in memory.
const csvFileBytes = 4 << 20

// csvTable writes RFC 4180. It quotes more than encoding/csv can be made to, and keeps line ends within a cell as they are.
type csvTable struct{ table }

func newCSV(r *Request) encoder { return &csvTable{newTable(r, csvFileBytes)} }

func (c *csvTable) join(to *spool.File, added io.Reader) error {
	line := []byte("\uFEFF") // by which Excel knows UTF-8
	inHeader := true
	return c.eachRow(added, func(row []any) error {
		for i, cell := range row {
			if i > 0 {
				line = append(line, ',')
			}
			line = appendCell(line, cell, !inHeader && c.literals[i])
		}
		_, err := to.Write(append(line, "\r\n"...))
		line, inHeader = line[:0], false
		return err
	})
}

// literal matches text that only its quotes tell from a number or a boolean.
var literal = regexp.MustCompile(`^(?i:-?[0-9]+(\.[0-9]+)?(e[-+]?[0-9]+)?|true|false)$`)

// appendCell quotes all text among literals, or an import would take the whole column for text.
func appendCell(dst []byte, cell any, amongLiterals bool) []byte {
	text, isText := cell.(string)
	switch {
	case cell == nil:
		return dst
	case !isText:
		return object.AppendJSON(dst, cell)
	// Readers trim bare cells, and some split at semicolons and tabs as well.
	case amongLiterals || strings.ContainsAny(text, ",;\t\"\r\n") || strings.TrimSpace(text) != text || literal.MatchString(text):
		return append(append(append(dst, '"'), strings.ReplaceAll(text, `"`, `""`)...), '"')
	}
	return append(dst, text...)
}
