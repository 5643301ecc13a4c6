package table

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"

	"github.com/xuri/excelize/v2"
)

// cellInfo is what excelize's stream of rows does not tell of a cell. Its other
// ways in hold the whole sheet in memory, with every gap filled.
type cellInfo struct {
	row, column int32 // from 1
	style       int32
	kind        Kind
	uncomputed  bool // a formula without its result
}

// read returns a sheet's rows.
func (w *workbook) read(sheet string) ([]Row, error) {
	infos, err := w.survey(sheet)
	if err != nil || len(infos) == 0 {
		return nil, err
	}
	stream, err := w.file.Rows(sheet)
	if err != nil {
		return nil, errDamaged(err)
	}
	defer stream.Close()
	var rows []Row
	for number := 1; len(infos) > 0 && stream.Next(); number++ {
		texts, err := stream.Columns(excelize.Options{RawCellValue: true})
		row := Row{Number: number}
		for ; err == nil && len(infos) > 0 && int(infos[0].row) == number; infos = infos[1:] {
			if cell := w.cell(infos[0], texts); cell.Trimmed() != "" {
				row.Cells, err = append(row.Cells, cell), w.budget.Spend(0, len(cell.Text))
			}
		}
		if err == nil {
			rows, err = appendRow(rows, row, w.budget)
		}
		if err != nil {
			return nil, errDamaged(err)
		}
	}
	if len(infos) > 0 {
		return nil, errDamaged(errors.New("the rows are out of order"))
	}
	return rows, nil
}

func (w *workbook) cell(info cellInfo, texts []string) Cell {
	cell := Cell{Column: info.column - 1, Kind: info.kind}
	if int(cell.Column) < len(texts) {
		cell.Text = texts[cell.Column]
	}
	switch {
	case info.uncomputed:
		cell.Text, cell.Kind = "a formula that was never computed", Failure
	case cell.Kind == Boolean && cell.Text != "":
		cell.Text = map[bool]string{true: "true", false: "false"}[cell.Text == "1" || cell.Text == "true"]
	case cell.Kind == Number:
		cell.Text, cell.Kind = w.formatOf(int(info.style)).apply(cell.Text, w.from1904)
	}
	return cell
}

// survey lists the cells of a sheet that hold something. It also refuses broken
// XML, at which excelize's stream just ends, and rows that are too many or too wide.
func (w *workbook) survey(sheet string) ([]cellInfo, error) {
	name, err := w.partOf(sheet)
	if err != nil {
		return nil, errDamaged(err)
	}
	part, err := w.archive.Open(name)
	if err != nil {
		return nil, errDamaged(err)
	}
	defer part.Close()
	s := surveyor{budget: w.budget}
	for decoder := xml.NewDecoder(part); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return s.cells, nil
		} else if err == nil {
			err = s.take(token)
		}
		if err != nil {
			return nil, errDamaged(err)
		}
	}
}

type surveyor struct {
	budget *Budget
	cells  []cellInfo
	at     cellInfo
	inside string // the innermost element, if nothing has ended since it began
	filled bool
	width  int32 // of the row so far
}

func (s *surveyor) take(token xml.Token) error {
	switch token := token.(type) {
	case xml.StartElement:
		return s.start(token)
	case xml.CharData:
		s.filled = s.filled || s.inside == "v" || s.inside == "t"
	case xml.EndElement:
		if s.inside = ""; token.Name.Local == "c" {
			return s.endCell()
		}
	}
	return nil
}

func (s *surveyor) start(element xml.StartElement) error {
	attribute := func(name string) string {
		for _, a := range element.Attr {
			if a.Name.Local == name {
				return a.Value
			}
		}
		return ""
	}
	switch s.inside = element.Name.Local; s.inside {
	case "row":
		s.at, s.width = cellInfo{row: cmp.Or(int32(atoi(attribute("r"))), s.at.row+1)}, 0
	case "c":
		s.at, s.filled = cellInfo{row: s.at.row, column: s.at.column + 1, style: int32(atoi(attribute("s"))), kind: kindOf(attribute("t"))}, false
		if name := attribute("r"); name != "" {
			column, _, err := excelize.CellNameToCoordinates(name)
			s.at.column = int32(column)
			return err
		}
	case "f":
		s.at.uncomputed = s.at.kind != Text // whose result may be the empty text
	}
	return nil
}

func (s *surveyor) endCell() error {
	if s.at.uncomputed = s.at.uncomputed && !s.filled; !s.filled && !s.at.uncomputed {
		return nil
	}
	if s.at.column <= s.width || s.at.column > maxColumns {
		return errors.New("the cells are out of order")
	}
	gap := s.at.column - s.width - 1 // which excelize fills
	s.cells, s.width = append(s.cells, s.at), s.at.column
	if err := s.budget.Spend(0, int(gap)); err != nil {
		return err
	}
	if len(s.cells) > maxValues {
		return s.budget.Spend(len(s.cells), 0)
	}
	return nil
}

func kindOf(cellType string) Kind {
	switch cellType {
	case "", "n":
		return Number
	case "b":
		return Boolean
	case "d":
		return Time
	case "e":
		return Failure
	}
	return Text
}
