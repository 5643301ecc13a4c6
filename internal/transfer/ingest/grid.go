package ingest

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/schema"
	"objserver/internal/transfer/table"
)

// grid is the source of a CSV file or a workbook.
type grid struct {
	*table.Table
	options Options
	names   map[int32]string // of the columns
	keyed   map[string]int32 // the columns of the server's keys, and the one that names the objects
	// exported says that it has the columns of an export, whose text is meant to the letter.
	exported bool
	// quotesText says that it is also still as it was written, with no number in quotes.
	quotesText bool
	layouts    []*layout // of the rows, once they are converted
	stored     []keyTree // of the object that an upsert finds for each row; nil if none were looked for
}

var (
	defused  = regexp.MustCompile(`^'+[=+\-@\t\r]`)
	lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")
)

func (f *File) openTable(t *table.Table, err error) (int, error) {
	if err != nil {
		return 0, err
	}
	g := &grid{Table: t, options: f.options, names: map[int32]string{}, keyed: map[string]int32{}}
	f.source = g
	for _, found := range object.D("separator", t.Separator, "sheet", t.Sheet, "header", t.Header.Number, "totals", t.Totals) {
		if found.Value != "" && found.Value != 0 {
			f.note(found.Key, found.Value)
		}
	}
	for _, row := range t.Skipped {
		f.Skipped = append(f.Skipped, object.D("row", int64(row.Number), "text", opening(row)))
	}
	return len(t.Rows), g.readHeader()
}

// opening returns enough of a row's text to know it by.
func opening(row table.Row) string {
	texts := make([]string, len(row.Cells))
	for i, cell := range row.Cells {
		texts[i] = object.Shorten(cell.Trimmed())
	}
	return object.Shorten(strings.Join(texts, ", "))
}

func (g *grid) readHeader() error {
	has := func(key string) bool {
		return slices.ContainsFunc(g.Header.Cells, func(cell table.Cell) bool { return cell.Text == key })
	}
	g.exported = has(object.KeyID) && has(object.KeyVersion)
	g.quotesText = g.exported && g.Separator == "," && g.Header.Cells[0].Kind == table.Bare
	var names []string
	for _, cell := range g.Header.Cells {
		name := g.text(cell)
		if !g.exported {
			name = strings.Join(strings.Fields(name), " ")
		}
		if key, found := match(name, serverKeys); found {
			g.keyed[key] = cell.Column
		}
		g.names[cell.Column], names = name, append(names, name)
	}
	if g.options.Name == "" || len(names) == 0 {
		return nil
	}
	name, found := match(g.options.Name, names)
	if !found {
		return errParam("name", "there is no column %s; row %d has %s", object.Quote(name), g.Header.Number, object.Clip(strings.Join(names, ", "), 500))
	}
	g.keyed[g.options.Name] = g.Header.Cells[slices.Index(names, name)].Column
	return nil
}

// isMarkedText reports whether the file says that a cell is text, whatever it looks like.
func (g *grid) isMarkedText(cell table.Cell) bool {
	return cell.Kind == table.Text || cell.Kind == table.Quoted && g.quotesText
}

// text returns what a cell says as text.
func (g *grid) text(cell table.Cell) string {
	text := cell.Text
	if !g.exported {
		if text = lineEnds.Replace(text); cell.Kind != table.Quoted {
			text = strings.TrimSpace(text)
		}
	}
	if strings.HasPrefix(text, "'") && defused.MatchString(text) {
		return text[1:]
	}
	return text
}

func (g *grid) identify(row int) (int, func(string) (string, bool), error) {
	return g.Rows[row].Number, func(key string) (string, bool) {
		column, known := g.keyed[key]
		if cell, filled := g.Rows[row].At(column); known && filled {
			return g.text(cell), true
		}
		return "", false
	}, nil
}

// column is the cells that some rows have in one column.
type column struct {
	rows  []int
	cells []table.Cell
}

// columnsOf returns the columns of some rows, by their positions.
func (g *grid) columnsOf(rows []int) map[int32]*column {
	columns := map[int32]*column{}
	for _, i := range rows {
		for _, cell := range g.Rows[i].Cells {
			c := columns[cell.Column]
			if c == nil {
				c = &column{}
				columns[cell.Column] = c
			}
			c.rows, c.cells = append(c.rows, i), append(c.cells, cell)
		}
	}
	return columns
}

// groups returns the positions of the items that are alike, in the order in which they first appear.
func groups[T comparable](items []T) (all [][]int) {
	group := map[T]int{}
	for i, item := range items {
		if _, seen := group[item]; !seen {
			group[item], all = len(all), append(all, nil)
		}
		all[group[item]] = append(all[group[item]], i)
	}
	return all
}

func (g *grid) convert(f *File, types []*schema.Type) error {
	g.layouts = make([]*layout, len(g.Rows))
	for _, rows := range groups(types) {
		l := &layout{grid: g, file: f, typ: types[rows[0]], fields: map[int32]*field{}, spellings: g.spellingsOf(rows)}
		for _, i := range rows {
			g.layouts[i] = l
		}
		if err := l.plan(g.columnsOf(rows)); err != nil {
			return err
		}
		for _, i := range rows {
			l.fill(i)
		}
	}
	return nil
}

func (g *grid) columnOf(row int, pointer string) string {
	var names []string
	if g.layouts != nil {
		for _, cell := range g.Header.Cells {
			if field := g.layouts[row].fields[cell.Column]; field != nil && overlap(field.path, pointer) {
				names = append(names, g.names[cell.Column])
			}
		}
	}
	return cmp.Or(strings.Join(names, ", "), dotted(pointer))
}

// overlap reports whether a field is, holds or lies within what a pointer leads to.
func overlap(path query.Path, pointer string) bool {
	own := path.Pointer()
	return pointer != "" && (strings.HasPrefix(own+"/", pointer+"/") || strings.HasPrefix(pointer, own+"/"))
}

func (g *grid) size(row int) (bytes int) {
	cells := g.Rows[row].Cells
	for _, cell := range cells {
		bytes += len(cell.Text) + len(`""`)
	}
	return bytes + int(cells[len(cells)-1].Column)
}

func (g *grid) excerpt(rows []int) ([]byte, int, error) {
	picked := make([]table.Row, len(rows))
	for k, i := range rows {
		picked[k] = g.Rows[i]
	}
	data, err := g.Excerpt(picked)
	return data, 2, err
}
