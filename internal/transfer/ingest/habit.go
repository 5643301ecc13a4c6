package ingest

import (
	"cmp"
	"slices"
	"strings"

	"objserver/internal/object"
	"objserver/internal/transfer/table"
)

// habit is what some cells show of one of two customs: the decimal mark, or the order in dates.
type habit[T table.Mark | table.Order] struct {
	votes  [2]int // of the cells that allow only the first custom, or only the second
	doubts []int  // the positions of the cells that mean one thing in each
	alien  bool   // a cell is no number, or no date, at all
}

// shown returns the custom that most cells show, or 0 if none shows any.
func (h habit[T]) shown() T {
	switch {
	case h.votes[0]+h.votes[1] == 0:
		return 0
	case h.votes[0] >= h.votes[1]:
		return 1
	}
	return 2
}

func (h habit[T]) inDoubt() bool { return h.shown() == 0 && len(h.doubts) > 0 }

func (h *habit[T]) note(position int, allowed T, matters bool) {
	switch {
	case allowed == 0:
		h.alien = true
	case allowed <= 2:
		h.votes[allowed-1]++
	case matters:
		h.doubts = append(h.doubts, position)
	}
}

// join adds what a column shows, if it holds nothing else.
func (h *habit[T]) join(column habit[T]) {
	if !column.alien {
		h.votes[0], h.votes[1] = h.votes[0]+column.votes[0], h.votes[1]+column.votes[1]
	}
}

// unanimous returns the custom that is shown if no cell shows the other, else 0.
func (h habit[T]) unanimous() T {
	if h.votes[0] > 0 && h.votes[1] > 0 {
		return 0
	}
	return h.shown()
}

func markHabit(cells []table.Cell) (h habit[table.Mark]) {
	for i, cell := range cells {
		if text := cell.Trimmed(); cell.Spelled() && strings.Trim(text, "0123456789") != "" {
			h.note(i, table.Marks(text), strings.ContainsAny(text, ".,"))
		}
	}
	return h
}

func orderHabit(cells []table.Cell) (h habit[table.Order]) {
	for i, cell := range cells {
		if date, ok := table.ParseDate(cell.Trimmed()); ok {
			orders, matters := date.Orders()
			h.note(i, orders, matters)
		} else {
			h.alien = true
		}
	}
	return h
}

// habits is what all the columns show together.
type habits struct {
	mark  habit[table.Mark]
	order habit[table.Order]
}

func (l *layout) allHabits() *habits {
	if l.habits == nil {
		l.habits = &habits{}
		for at, field := range l.fields {
			if field.IsTime() {
				l.habits.order.join(orderHabit(l.columns[at].cells))
			} else if !field.Is("string") {
				l.habits.mark.join(markHabit(l.columns[at].cells))
			}
		}
	}
	return l.habits
}

// markOf returns a column's decimal mark: as told, else as it shows, else as the other columns do.
func (l *layout) markOf(at int32, f *field) (table.Mark, error) {
	if l.quotesText && len(f.Types) == 0 {
		return table.Point, nil
	}
	cells := l.columns[at].cells
	own := markHabit(cells)
	if mark := cmp.Or(l.options.Decimal, own.shown()); mark != 0 || len(own.doubts) == 0 {
		if own.shown() != 0 {
			l.file.note("decimal", mark)
		}
		return cmp.Or(mark, table.Point), nil
	}
	text := cells[own.doubts[0]].Trimmed()
	written, other := table.Point, table.Comma
	if strings.Contains(text, ",") {
		written, other = other, written
	}
	usual := written == table.Point && l.Separator == ","
	fractional := func(i int) bool { return !strings.HasSuffix(cells[i].Trimmed(), "000") }
	switch key, elsewhere := f.path[len(f.path)-1], l.allHabits().mark.unanimous(); {
	case key == "lon" || key == "lat" || usual && elsewhere != table.Comma:
		return written, nil
	case elsewhere != 0 && !usual:
		return elsewhere, nil
	case f.Is("integer") && !f.Is("number") && slices.ContainsFunc(own.doubts, fractional):
		return other, nil
	}
	return 0, l.file.errAmbiguous("decimal", l.columns[at].rows[own.doubts[0]], f.path.Pointer(),
		"in %s the %s may mark decimals or thousands, and no other cell tells; say decimal=%s if it marks decimals, else decimal=%s", object.Quote(text), written, written, other)
}

// orderOf returns the order in a column's dates: as told, else as it shows, else as the other columns do.
func (l *layout) orderOf(at int32, f *field) (table.Order, error) {
	if l.options.Dates != 0 {
		return l.options.Dates, nil
	}
	cells := l.columns[at].cells
	own := orderHabit(cells)
	order, why := own.unanimous(), "no other date tells which"
	if order == 0 && len(own.doubts) == 0 {
		return cmp.Or(own.shown(), table.DMY), nil
	}
	if order == 0 && own.shown() != 0 {
		why = "other dates have it both ways"
	} else if order == 0 {
		order = l.allHabits().order.unanimous()
		if date, _ := table.ParseDate(cells[own.doubts[0]].Trimmed()); order == 0 && date.Dotted() {
			order = table.DMY
		}
	}
	if order == 0 {
		return 0, l.file.errAmbiguous("dates", l.columns[at].rows[own.doubts[0]], f.path.Pointer(),
			"%s may have the day or the month first, and %s; say dates=dmy or dates=mdy", object.Quote(cells[own.doubts[0]].Trimmed()), why)
	}
	l.file.note("dates", order)
	return order, nil
}
