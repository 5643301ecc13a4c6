package table

import (
	"bytes"
	"strings"

	"github.com/xuri/excelize/v2"

	"objserver/internal/object"
)

// Excerpt returns a file of the table's own kind that holds its header, in row 1, and some rows.
func (t *Table) Excerpt(rows []Row) ([]byte, error) {
	rows = append([]Row{t.Header}, rows...)
	if t.Separator == "" {
		return workbookOf(rows)
	}
	file := bytes.NewBufferString(byteOrderMark)
	for _, row := range rows {
		column := int32(0)
		for _, cell := range row.Cells {
			if file.WriteString(strings.Repeat(t.Separator, int(cell.Column-column))); cell.Kind == Quoted {
				cell.Text = `"` + strings.ReplaceAll(cell.Text, `"`, `""`) + `"`
			}
			file.WriteString(cell.Text)
			column = cell.Column
		}
		file.WriteByte('\n')
	}
	return file.Bytes(), nil
}

func workbookOf(rows []Row) ([]byte, error) {
	file := excelize.NewFile()
	defer file.Close()
	sheet, err := file.NewStreamWriter(file.GetSheetName(0))
	if err != nil {
		return nil, err
	}
	for i, row := range rows {
		values := make([]any, row.Cells[len(row.Cells)-1].Column+1)
		for _, cell := range row.Cells {
			values[cell.Column] = cell.stored()
		}
		first, _ := excelize.CoordinatesToCellName(1, i+1)
		if err := sheet.SetRow(first, values); err != nil {
			return nil, err
		}
	}
	if err := sheet.Flush(); err != nil {
		return nil, err
	}
	written, err := file.WriteToBuffer()
	return written.Bytes(), err
}

// stored returns what excelize must be given for a cell that reads the same.
func (c Cell) stored() any {
	switch c.Kind {
	case Number:
		if number, ok := object.ParseNumber(c.Text); ok {
			return number
		}
	case Boolean:
		return c.Text == "true"
	case Failure:
		return excelize.Cell{Formula: "NA()"}
	}
	return c.Text
}
