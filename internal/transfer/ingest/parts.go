package ingest

import (
	"cmp"
	"maps"
	"net/url"
	"slices"

	"objserver/internal/object"
	"objserver/internal/transfer/table"
	"objserver/internal/tree"
)

// Size is how much some rows hold.
type Size struct{ Rows, Bytes int }

func (s Size) plus(other Size) Size { return Size{s.Rows + other.Rows, s.Bytes + other.Bytes} }

// Within reports whether it is no more than a limit.
func (s Size) Within(limit Size) bool { return s.Rows <= limit.Rows && s.Bytes <= limit.Bytes }

// Part is some rows of a file, for one import.
type Part struct {
	// Under is the part whose only row is the container of this one's, or nil if they go into the file's.
	Under *Part
	rows  []int
}

// Split returns the file in parts that keep to a limit, unless a single row does
// not. A row comes with all that lies under it, or else alone and before that.
func (f *File) Split(limit Size) (parts []*Part) {
	below, sizes := map[int][]int{}, make([]Size, len(f.Rows))
	for i, row := range f.Rows {
		below[row.Parent] = append(below[row.Parent], i)
		for at, own := i, (Size{1, f.source.size(i)}); at != tree.TopRow; at = f.Rows[at].Parent {
			sizes[at] = sizes[at].plus(own)
		}
	}
	var split func(parent int, under *Part)
	split = func(parent int, under *Part) {
		var open *Part
		var filled Size
		for _, i := range below[parent] {
			if !sizes[i].Within(limit) {
				alone := &Part{Under: under, rows: []int{i}}
				parts, open = append(parts, alone), nil
				split(i, alone)
				continue
			}
			if filled = filled.plus(sizes[i]); open == nil || !filled.Within(limit) {
				open, filled = &Part{Under: under}, sizes[i]
				parts = append(parts, open)
			}
			open.rows = appendSubtree(open.rows, i, below)
		}
	}
	split(tree.TopRow, nil)
	for _, part := range parts {
		slices.Sort(part.rows)
	}
	return parts
}

func appendSubtree(rows []int, top int, below map[int][]int) []int {
	rows = append(rows, top)
	for _, child := range below[top] {
		rows = appendSubtree(rows, child, below)
	}
	return rows
}

// Excerpt is a part as a file of its own.
type Excerpt struct {
	Data []byte
	// Numbers holds the number that each of its rows has in the whole file.
	Numbers []int
	first   int // the number that its first row has in itself
}

// Excerpt writes a part.
func (f *File) Excerpt(part *Part) (e Excerpt, err error) {
	for _, i := range part.rows {
		e.Numbers = append(e.Numbers, f.places[i].number)
	}
	e.Data, e.first, err = f.source.excerpt(part.rows)
	return e, err
}

// Original returns the number in the whole file of the excerpt's row with some number.
func (e Excerpt) Original(number int) int {
	return e.Numbers[min(max(number-e.first, 0), len(e.Numbers)-1)]
}

// NameOf returns the name that the file gives to a part's first row.
func (f *File) NameOf(part *Part) string { return f.Rows[part.rows[0]].Name }

// Settle changes an import's parameters, so that each part is read as it would be within the whole file.
func (f *File) Settle(params url.Values, parts []*Part) {
	params.Set("encoding", "utf-8")
	g, isTable := f.source.(*grid)
	if !isTable {
		params.Set("format", JSON)
		return
	}
	params.Del("sheet")
	params.Set("header", "1")
	if params.Set("format", object.At[string](f.Detected, "format")); g.Separator != "" {
		params.Set("separator", g.Separator)
	}
	types := make([]string, len(f.Rows))
	for i, row := range f.Rows {
		types[i] = row.Type
	}
	partOf := make([]*Part, len(f.Rows))
	for _, part := range parts {
		for _, i := range part.rows {
			partOf[i] = part
		}
	}
	for _, rows := range groups(types) {
		columns := g.columnsOf(rows)
		for _, at := range slices.Sorted(maps.Keys(columns)) {
			g.settle(params, g.names[at], columns[at], partOf)
		}
	}
}

// settle adds what a whole column shows, if one of its pieces would show something else.
func (g *grid) settle(params url.Values, name string, whole *column, partOf []*Part) {
	pieces := map[*Part][]table.Cell{}
	for k, i := range whole.rows {
		pieces[partOf[i]] = append(pieces[partOf[i]], whole.cells[k])
	}
	content, marks := g.guess(whole.cells), markHabit(whole.cells)
	var orders habit[table.Order]
	if _, isDate := table.ParseDate(whole.cells[0].Trimmed()); isDate {
		orders = orderHabit(whole.cells)
	}
	for _, cells := range pieces {
		if content == plainText && g.guess(cells) != plainText {
			params.Set("text", withName(params.Get("text"), name))
		}
		if mark := marks.unanimous(); mark != 0 && !marks.alien && markHabit(cells).inDoubt() {
			params.Set("decimal", cmp.Or(params.Get("decimal"), mark.String()))
		}
		if order := orders.unanimous(); order != 0 && orderHabit(cells).inDoubt() {
			params.Set("dates", cmp.Or(params.Get("dates"), order.String()))
		}
	}
}
