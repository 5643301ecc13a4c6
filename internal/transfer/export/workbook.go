package export

import (
	"archive/zip"
	"errors"
	"io"
	"io/fs"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"

	"objserver/internal/object"
	"objserver/internal/transfer/spool"
	"objserver/internal/tree"
)

// workbookFileBytes of a file fit a cell, as base64.
const workbookFileBytes = 24_000

// workbook writes an .xlsx file of one sheet.
type workbook struct{ table }

func newWorkbook(r *Request) encoder { return &workbook{newTable(r, workbookFileBytes)} }

func (w *workbook) add(to *spool.File, e *tree.Exported) error {
	if w.rows+1 == excelize.TotalRows {
		return object.Exceeds("a workbook holds no more than the limit of 1,048,575 objects; narrow the export, or use format=csv")
	}
	return w.table.add(to, e)
}

func (w *workbook) join(to *spool.File, added io.Reader) error {
	book := excelize.NewFile()
	defer book.Close()
	// Left to itself, excelize builds the whole file in memory.
	book.SetZipWriter(func(io.Writer) excelize.ZipWriter { return zip.NewWriter(to) })
	err := w.fill(book, added)
	if err == nil {
		err = book.Write(io.Discard)
	}
	if _, onDisk := errors.AsType[*fs.PathError](err); onDisk {
		return spool.NoRoom(err)
	}
	return err
}

func (w *workbook) fill(book *excelize.File, added io.Reader) error {
	sheet, err := book.NewStreamWriter(book.GetSheetName(0))
	if err != nil {
		return err
	}
	if err := sheet.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}); err != nil {
		return err
	}
	number := 0
	err = w.eachRow(added, func(row []any) error {
		if err := w.checkFits(row); err != nil {
			return err
		}
		number++
		return sheet.SetRow("A"+strconv.Itoa(number), row)
	})
	if err != nil {
		return err
	}
	return sheet.Flush()
}

// checkFits refuses the text that excelize would alter.
func (w *workbook) checkFits(row []any) error {
	for i, cell := range row {
		switch text, _ := cell.(string); {
		case len(text) > excelize.TotalCellChars && len(utf16.Encode([]rune(text))) > excelize.TotalCellChars:
			return object.Exceeds("%s of %s is past the limit of 32,767 characters in a workbook's cell; leave it out with fields, or use format=csv",
				object.Quote(w.columns[i]), row[w.numbers[keyPath]])
		case strings.ContainsFunc(text, notInXML):
			return object.Errorf(object.Invalid, "invalid_data", "%s of %s has a control character that a workbook cannot hold; leave it out with fields, or use format=csv",
				object.Quote(w.columns[i]), row[w.numbers[keyPath]])
		}
	}
	return nil
}

func notInXML(r rune) bool {
	return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xFFFE || r == 0xFFFF
}
