package table

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"objserver/internal/object"
)

// topRows is how far down the header is looked for.
const topRows = 50

var (
	year        = regexp.MustCompile(`^(19|20)\d\d$`)
	totalsLabel = regexp.MustCompile(`(?i)^((grand )?totals?|sum|summe|gesamt|totale|totaal):?$`)
)

// newTable tells the header from what is above it, and the data from what else is below.
func newTable(t *Table, rows []Row, options Options) (*Table, error) {
	at := slices.IndexFunc(rows, func(row Row) bool { return row.Number == options.Header })
	switch {
	case options.Header > 0 && at < 0:
		return nil, Malformed("header: row %d is empty", options.Header)
	case len(rows) == 0:
		return t, nil
	case at < 0:
		var err error
		if at, err = findHeader(rows[:min(len(rows), topRows)], options.Known); err != nil {
			return nil, err
		}
		if at > 0 && 2*knownNames(rows[at], options.Known) <= len(rows[at].Cells) {
			t.Skipped = rows[:at]
		}
	}
	t.Header = rows[at]
	t.Rows = slices.DeleteFunc(rows[at+1:], func(row Row) bool { return len(row.Cells) > 1 && sameText(row, t.Header) })
	if last := len(t.Rows) - 1; last > 1 && isTotals(t.Rows[last], t.Rows[:last]) {
		t.Rows, t.Totals = t.Rows[:last], t.Rows[last].Number
	}
	return t, options.Budget.CheckRows(len(t.Rows))
}

// sameText finds the header again, as in files that were joined.
func sameText(a, b Row) bool {
	return slices.EqualFunc(a.Cells, b.Cells, func(x, y Cell) bool { return strings.TrimPrefix(x.Text, byteOrderMark) == y.Text })
}

// findHeader returns the first row that is no title, unless one near it has more of the expected names.
func findHeader(rows []Row, known func(string) bool) (int, error) {
	at := 0
	for at < len(rows)-1 && isTitle(rows[at], rows[at+1:]) {
		at++
	}
	expected := func(i int) int { return knownNames(rows[i], known) }
	for i := range min(at+2, len(rows)) {
		if expected(i) > expected(at) && 2*expected(i) > len(rows[i].Cells) {
			at = i
		}
	}
	if expected(at) > 0 {
		return at, nil
	}
	return at, checkHeader(rows, at)
}

func knownNames(row Row, known func(string) bool) int {
	return count(row.Cells, func(cell Cell) bool { return known != nil && known(cell.Trimmed()) })
}

// isTitle reports whether a row is too narrow to name the columns of those below.
func isTitle(row Row, below []Row) bool {
	widest, wide := 0, 0
	for _, other := range below {
		if widest = max(widest, len(other.Cells)); len(other.Cells) > len(row.Cells) {
			wide++
		}
	}
	if len(row.Cells) == 1 {
		first := slices.IndexFunc(below, func(other Row) bool { return len(other.Cells) > 1 })
		return first >= 0 && 2*wide >= len(below)-first
	}
	standsApart := gapBefore(row, below, widest)
	return widest > len(row.Cells) && (standsApart || 2*len(row.Cells) <= widest && 2*wide > len(below))
}

// gapBefore reports whether an empty row lies right above the first row of the full width, and that one could be a header.
func gapBefore(top Row, below []Row, width int) bool {
	for _, row := range below {
		if len(row.Cells) == width {
			return row.Number > top.Number+1 && !slices.ContainsFunc(row.Cells, isValue)
		}
		top = row
	}
	return false
}

// checkHeader refuses a header that may as well be data.
func checkHeader(rows []Row, at int) error {
	header := rows[at]
	if i := slices.IndexFunc(header.Cells, isValue); i >= 0 {
		return Ambiguous("header", "row %d should name the columns, but holds the value %s; add a row of names, or say which row has them, such as header=%d",
			header.Number, object.Quote(header.Cells[i].Text), rows[0].Number)
	}
	switch {
	case mayBeOneColumn(rows, at):
		return Ambiguous("header", "row 1 may be a title, or the name of the only column; say header=%d, or header=1 with separator=tab", header.Number)
	case at > 0 && lacksFirstName(rows[at-1], header):
		return Ambiguous("header", "row %d may be a title, or name every column but the first; name that column, or say header=%d", rows[at-1].Number, header.Number)
	case headsTableBelow(header, rows[at+1:]):
		return Ambiguous("header", "row %d may name the columns, or be a title above row %d; say header=%[1]d or header=%[2]d", header.Number, rows[at+1].Number)
	}
	if short, found := shortHeader(rows, at); found {
		return Ambiguous("header", "row %d may be a title, or name only %d of the %d columns in row %d; name every column in row %[1]d, or say header=%[4]d",
			short.Number, len(short.Cells), len(header.Cells), header.Number)
	}
	return nil
}

// shortHeader returns a row that was taken for a title, but may as well be a header that lacks some names.
// One cell alone is what most titles are, so it is in doubt only if the row taken for the header looks like data.
func shortHeader(rows []Row, at int) (short Row, found bool) {
	header, below := rows[at], rows[at+1:]
	likeData := recurs(header, below)
	for i := at - 1; i >= 0 && (likeData || rows[i].Number+1 == rows[i+1].Number); i-- {
		row := rows[i]
		if (likeData || len(row.Cells) > 1) && !strings.HasPrefix(row.Cells[0].Text, "# ") && !slices.ContainsFunc(row.Cells, isValue) {
			short, found = row, true
		}
	}
	return short, found && !slices.ContainsFunc(header.Cells, func(name Cell) bool { return headsValues(name, below) })
}

// headsValues reports whether a cell is a name with values under it, and nothing else.
func headsValues(name Cell, below []Row) bool {
	filled := false
	for _, row := range below {
		if cell, found := row.At(name.Column); found {
			if filled = true; !isValue(cell) && !year.MatchString(cell.Trimmed()) {
				return false
			}
		}
	}
	return filled && !year.MatchString(name.Trimmed())
}

// recurs reports whether a cell of a row comes again in its column, as data does and a name does not.
func recurs(row Row, below []Row) bool {
	texts := make(map[int32]string, len(row.Cells))
	for _, cell := range row.Cells {
		texts[cell.Column] = cell.Trimmed()
	}
	return slices.ContainsFunc(below, func(other Row) bool {
		return !sameText(other, row) && slices.ContainsFunc(other.Cells, func(cell Cell) bool { return cell.Trimmed() == texts[cell.Column] })
	})
}

// mayBeOneColumn reports whether a header may be a cell such as "Doe, Jane", in a list that starts in row 1.
func mayBeOneColumn(rows []Row, at int) bool {
	cells := rows[at].Cells
	return at > 0 && rows[at].Number == at+1 && len(cells) == 2 && cells[1].Kind == Bare && strings.HasPrefix(cells[1].Text, " ") &&
		!slices.ContainsFunc(rows[:at], func(row Row) bool { return len(row.Cells) > 1 })
}

// lacksFirstName reports whether a row is right above another, and as wide but for its first cell, as pandas and R write a header.
func lacksFirstName(row, below Row) bool {
	return row.Number+1 == below.Number && slices.EqualFunc(row.Cells, below.Cells[1:], func(a, b Cell) bool { return a.Column == b.Column })
}

// headsTableBelow reports whether a row is followed by a gap, and then by names of which one has only values under it.
func headsTableBelow(row Row, below []Row) bool {
	if len(below) < 2 || below[0].Number == row.Number+1 || len(below[0].Cells) < len(row.Cells) || slices.ContainsFunc(below[0].Cells, isValue) {
		return false
	}
	return slices.ContainsFunc(below[0].Cells, func(name Cell) bool {
		return !year.MatchString(name.Trimmed()) && !slices.ContainsFunc(below[1:], func(data Row) bool {
			cell, filled := data.At(name.Column)
			return !filled || !isValue(cell)
		})
	})
}

// isValue reports whether a cell is unlikely to be a column's name.
func isValue(cell Cell) bool {
	text := cell.Trimmed()
	_, isDate := ParseDate(text)
	return !year.MatchString(text) && (!cell.Spelled() || isDate || Marks(text) != 0)
}

// isTotals reports whether a row is labelled as totals, and holds nothing but the sums of the rows above.
func isTotals(row Row, above []Row) bool {
	if len(row.Cells) < 2 || !totalsLabel.MatchString(row.Cells[0].Trimmed()) {
		return false
	}
	if !slices.ContainsFunc(row.Cells[1:], func(total Cell) bool { return strings.ContainsAny(total.Text, "123456789") }) {
		return false // zeros add up by chance
	}
	return !slices.ContainsFunc(row.Cells[1:], func(total Cell) bool { return !isSum(total, above, Point) && !isSum(total, above, Comma) })
}

func isSum(total Cell, rows []Row, mark Mark) bool {
	amount := func(cell Cell) (float64, bool) {
		value, _ := ParseNumber(cell.Trimmed(), mark)
		return object.Number(value)
	}
	want, isNumber := amount(total)
	sum := 0.0
	for _, row := range rows {
		cell, _ := row.At(total.Column)
		part, _ := amount(cell)
		sum += part
	}
	return isNumber && math.Abs(sum-want) <= 1e-9*math.Abs(want)
}

func count(cells []Cell, test func(Cell) bool) (n int) {
	for _, cell := range cells {
		if test(cell) {
			n++
		}
	}
	return n
}
