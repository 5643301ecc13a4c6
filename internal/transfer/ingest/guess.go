package ingest

import (
	"cmp"
	"net/netip"
	"regexp"
	"slices"
	"strings"

	"objserver/internal/object"
	"objserver/internal/transfer/table"
)

// content is what all the cells of a column without a type can be, with nothing lost.
type content int

const (
	plainText content = iota
	numbers
	booleans
	literals // numbers and booleans, as JSON spells them
	structures
)

// quantity matches the spellings of numbers that are not as likely a code: not
// 00750, +4179, 12E3, (12) or 791 234 567.
var quantity = regexp.MustCompile(`^[-−]?(0|[1-9][\d'’\x{a0}\x{202f}]*)([.,]\d+)*([eE][-+]\d+)?$`)

func (l *layout) guessedReading(at int32, f *field) (reading, error) {
	if _, stays := match(l.names[at], l.options.Text); stays {
		return l.readText, nil
	}
	read := l.readText
	switch l.guess(l.columns[at].cells) {
	case numbers:
		mark, err := l.markOf(at, f)
		if err != nil {
			return nil, err
		}
		read = numberReading(mark, false)
	case booleans:
		read = readBoolean
	case literals:
		read = func(cell table.Cell) (any, error) { return object.ParseJSON([]byte(cell.Trimmed())) }
	case structures:
		read = l.readJSON
	}
	return func(cell table.Cell) (any, error) {
		switch {
		case cell.Kind == table.Number:
			return numberReading(table.Point, false)(cell)
		case cell.Kind == table.Boolean:
			return readBoolean(cell)
		case cell.Kind == table.Time:
			return cell.Text, nil
		case l.exported && isStructure(cell.Text):
			return l.readJSON(cell)
		case l.isMarkedText(cell) && l.exported:
			return l.readText(cell)
		}
		return read(cell)
	}, nil
}

// guess returns what a column holds. A workbook says itself which cells are numbers or booleans.
func (g *grid) guess(cells []table.Cell) content {
	all := func(test func(text string) bool) bool {
		return !slices.ContainsFunc(cells, func(cell table.Cell) bool {
			return cell.Spelled() && (!g.exported || !g.isMarkedText(cell)) && !test(g.text(cell))
		})
	}
	switch inCSV := g.Separator != ""; {
	case inCSV && all(g.isQuantity) && g.staysApart(cells):
		return numbers
	case inCSV && all(func(text string) bool { return strings.EqualFold(text, "true") || strings.EqualFold(text, "false") }):
		return booleans
	case g.quotesText && slices.ContainsFunc(cells, isBareBoolean) && all(g.isLiteral):
		return literals
	case all(isStructure):
		return structures
	}
	return plainText
}

func (g *grid) isQuantity(text string) bool {
	if g.quotesText {
		_, ok := object.ParseNumber(text)
		return ok && quantity.MatchString(text)
	}
	// Dots alone also make an IP address or a version.
	if g.options.Decimal != table.Comma && isAddress(text) {
		return false
	}
	return quantity.MatchString(text) && (strings.Count(text, ".") < 2 || strings.Contains(text, ",") || g.Separator == ";" || g.options.Decimal == table.Comma)
}

func isBareBoolean(cell table.Cell) bool {
	return cell.Kind == table.Bare && (cell.Text == "true" || cell.Text == "false")
}

func (g *grid) isLiteral(text string) bool {
	return text == "true" || text == "false" || g.isQuantity(text)
}

func isAddress(text string) bool {
	if strings.Count(text, ".") != 3 {
		return false
	}
	_, err := netip.ParseAddr(text)
	return err == nil
}

// staysApart reports whether one decimal mark makes numbers of all the cells, and
// keeps apart those that differ as the versions 1.1 and 1.10 do.
func (g *grid) staysApart(cells []table.Cell) bool {
	mark := cmp.Or(g.options.Decimal, markHabit(cells).shown(), table.Point)
	if g.quotesText {
		mark = table.Point
	}
	spellings := map[float64]string{}
	for _, cell := range cells {
		if g.isMarkedText(cell) {
			continue
		}
		text := cell.Trimmed()
		number, ok := table.ParseNumber(text, mark)
		if !ok {
			return false
		}
		if float, isFloat := number.(float64); isFloat && float != float64(int64(float)) {
			if other, seen := spellings[float]; seen && other != text {
				return false
			}
			spellings[float] = text
		}
	}
	return true
}

func isStructure(text string) bool {
	if !strings.HasPrefix(text, "[") && !strings.HasPrefix(text, "{") || len(text) > object.MaxObjectBytes {
		return false
	}
	_, err := object.ParseJSON([]byte(text))
	return err == nil
}
