package ingest

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"objserver/internal/object"
	"objserver/internal/transfer/table"
)

// reading turns a column's cells into values. Its errors go on from the cell's text.
type reading func(table.Cell) (any, error)

// readingOf returns how a column is read: by its field's type, or else by what it holds.
func (l *layout) readingOf(at int32, f *field) (reading, error) {
	if len(f.Types) == 0 && f.Format == "" && len(f.Values) == 0 && f.path[0] != keyContent {
		return l.guessedReading(at, f)
	}
	readings, err := l.readingsOf(at, f)
	return func(cell table.Cell) (value any, first error) {
		if f.Is("null") && cell.Text == "null" && (!f.Is("string") || f.Format != "") {
			return nil, nil
		}
		for _, read := range readings {
			value, err := read(cell)
			if err == nil {
				return value, nil
			} else if first == nil {
				first = err
			}
		}
		return nil, first
	}, err
}

// readingsOf returns a reading for each thing that a field may be, in the order in which they are tried.
func (l *layout) readingsOf(at int32, f *field) (all []reading, err error) {
	if len(f.Values) > 0 {
		all = append(all, l.choiceReading(f.Values))
	}
	if f.Is("array") || f.Is("object") {
		all = append(all, l.readJSON)
	}
	// Where text is allowed too, a cell is something else only if it is spelled as JSON spells that.
	if f.Is("string") && !f.IsTime() || f.Is("boolean") && (f.Is("number") || f.Is("integer")) {
		return append(all, func(cell table.Cell) (any, error) { return l.literalOrText(cell, f), nil }), nil
	}
	if f.Is("number") || f.Is("integer") {
		mark, err := l.markOf(at, f)
		if err != nil {
			return nil, err
		}
		all = append(all, numberReading(mark, !f.Is("number")))
	}
	if f.Is("boolean") {
		all = append(all, readBoolean)
	}
	if f.IsTime() {
		order, err := l.orderOf(at, f)
		return append(all, timeReading(order, l.options.Zone, f.Format == "date")), err
	}
	if len(all) == 0 {
		all = append(all, l.readText)
	}
	return all, nil
}

func (g *grid) readText(cell table.Cell) (any, error) { return g.text(cell), nil }

func (g *grid) literalOrText(cell table.Cell, f *field) any {
	text := g.text(cell)
	if g.isMarkedText(cell) {
		return text
	}
	if f.Is("boolean") && (text == "true" || text == "false") {
		return text == "true"
	}
	if f.Is("number") || f.Is("integer") {
		number, _ := object.ParseNumber(text)
		if _, whole := number.(int64); whole || number != nil && f.Is("number") {
			return number
		}
	}
	return text
}

// choiceReading takes one of some values, in any case.
func (g *grid) choiceReading(values []any) reading {
	spellings := make([]string, len(values))
	for i, value := range values {
		if text, isText := value.(string); isText {
			spellings[i] = text
		} else {
			spellings[i] = string(object.JSON(value))
		}
	}
	errNone := errors.New("is not one of " + object.Clip(strings.Join(spellings, ", "), 300))
	return func(cell table.Cell) (any, error) {
		text := g.text(cell)
		if at := slices.Index(spellings, text); at >= 0 {
			return values[at], nil
		}
		alike := func(spelling string) bool { return strings.EqualFold(spelling, strings.TrimSpace(text)) }
		if at := slices.IndexFunc(spellings, alike); at >= 0 && !slices.ContainsFunc(spellings[at+1:], alike) {
			return values[at], nil
		}
		return nil, errNone
	}
}

func (g *grid) readJSON(cell table.Cell) (any, error) {
	text := cell.Trimmed()
	if !strings.HasPrefix(text, "[") && !strings.HasPrefix(text, "{") {
		return nil, errors.New(`is not JSON; write a list like ["a", "b"], and an object like {"a": 1}`)
	}
	if err := g.options.Table.Budget.Spend(strings.Count(text, ","), 0); err != nil {
		return nil, fmt.Errorf("cannot be read: %w", err)
	}
	value, err := object.ParseJSON([]byte(text))
	if err != nil {
		return nil, fmt.Errorf("cannot be read: %w", err)
	}
	return value, nil
}

func readBoolean(cell table.Cell) (any, error) {
	if value, ok := table.ParseBoolean(cell.Trimmed()); ok {
		return value, nil
	}
	return nil, errors.New("is neither true nor false, nor yes, no, 1 or 0")
}

func numberReading(mark table.Mark, whole bool) reading {
	return func(cell table.Cell) (any, error) {
		text, mark := strings.TrimPrefix(cell.Trimmed(), "'"), mark
		if !cell.Spelled() {
			mark = table.Point
		}
		number, ok := table.ParseNumber(text, mark)
		switch {
		case ok && whole:
			return wholeNumber(number)
		case ok:
			return number, nil
		case table.Marks(text)&mark != 0:
			return nil, errors.New("has more digits than a 64-bit integer or a double keeps")
		case table.Marks(text) != 0:
			return nil, fmt.Errorf("is not a number with a decimal %s, as the others have", mark)
		}
		return nil, errors.New("is not a number")
	}
}

func wholeNumber(number any) (any, error) {
	float, isFloat := number.(float64)
	switch {
	case !isFloat:
		return number, nil
	case float != math.Trunc(float):
		return nil, errors.New("is not a whole number")
	case math.Abs(float) > 1<<53:
		return number, nil
	}
	return int64(float), nil
}

func timeReading(order table.Order, zone *time.Location, dayOnly bool) reading {
	if dayOnly {
		zone = time.UTC
	}
	return func(cell table.Cell) (any, error) {
		date, ok := table.ParseDate(cell.Trimmed())
		if !ok {
			return nil, errors.New("is not a date, such as 2026-01-31, 31.01.2026 or 31 Jan 2026 09:30")
		}
		t, err := date.In(order, zone)
		switch {
		case err != nil:
			return nil, err
		case !dayOnly:
			return t.UTC().Format(time.RFC3339Nano), nil
		case date.HasTime():
			return nil, errors.New("has a time of day, and the field takes only a day")
		}
		return t.Format(time.DateOnly), nil
	}
}
