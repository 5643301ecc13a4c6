package table

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"objserver/internal/object"
)

// workbook is an open .xlsx file.
type workbook struct {
	file     *excelize.File
	archive  *zip.Reader
	budget   *Budget
	formats  map[int]numberFormat // by style
	from1904 bool
}

// IsWorkbook reports whether a file starts as a workbook does.
func IsWorkbook(data []byte) bool { return bytes.HasPrefix(data, []byte("PK\x03\x04")) }

// ReadWorkbook reads the table in an .xlsx file: that of the sheet that is named, else the only one.
func ReadWorkbook(data []byte, options Options) (_ *Table, err error) {
	defer func() {
		if recover() != nil { // excelize trusts some of what a file says
			err = errDamaged(errors.New("its parts do not fit together"))
		}
	}()
	book, err := openWorkbook(data, options.Budget)
	if err != nil {
		return nil, err
	}
	defer book.file.Close()
	sheet, rows, err := book.pick(options.Sheet)
	if err != nil {
		return nil, err
	}
	return newTable(&Table{Sheet: sheet}, rows, options)
}

func errDamaged(cause error) error {
	if !object.Is(cause, object.Internal) {
		return cause
	}
	return Malformed("the workbook is damaged or cut short: %s", object.Shorten(cause.Error()))
}

func openWorkbook(data []byte, budget *Budget) (*workbook, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, errDamaged(err)
	}
	if _, err := fs.Stat(archive, "xl/workbook.xml"); err != nil {
		return nil, Unsupported("the file is an archive, but no .xlsx workbook")
	}
	if budget != nil && unpacksHuge(archive) {
		return nil, errUnpacked()
	}
	file, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{RawCellValue: true})
	if err != nil {
		if file != nil {
			file.Close()
		}
		return nil, errDamaged(err)
	}
	properties, _ := file.GetWorkbookProps() // opening has read them
	return &workbook{file, archive, budget, map[int]numberFormat{}, properties.Date1904 != nil && *properties.Date1904}, nil
}

// unpacksHuge goes by the declared sizes, past which archive/zip reads nothing.
func unpacksHuge(archive *zip.Reader) bool {
	total := uint64(0)
	for _, part := range archive.File {
		name, size := strings.ToLower(part.Name), min(part.UncompressedSize64, maxUnpacked+1)
		streamed := strings.HasPrefix(name, "xl/worksheets/sheet") || name == "xl/sharedstrings.xml" || strings.HasPrefix(name, "xl/media/")
		if total += size; total > maxUnpacked || size > maxUnpackedPart && !streamed {
			return true
		}
	}
	return false
}

// pick reads a sheet. With no name, that is the one visible sheet that holds more than notes.
func (w *workbook) pick(name string) (sheet string, rows []Row, err error) {
	sheets := w.file.GetSheetList()
	if name != "" {
		at := slices.IndexFunc(sheets, func(sheet string) bool { return strings.EqualFold(sheet, name) })
		if at < 0 {
			return "", nil, Malformed("sheet: the workbook has no sheet %s, only %s", object.Quote(name), listed(sheets))
		}
		rows, err = w.read(sheets[at])
		return sheets[at], rows, err
	}
	var rivals []string
	for _, candidate := range sheets {
		if visible, _ := w.file.GetSheetVisible(candidate); !visible {
			continue
		}
		found, err := w.read(candidate)
		switch {
		case err != nil:
			return "", nil, err
		case substance(found) > substance(rows):
			sheet, rows, rivals = candidate, found, []string{candidate}
		case substance(found) == substance(rows) && len(found) > 0:
			rivals = append(rivals, candidate)
		}
	}
	if len(rivals) > 1 {
		return "", nil, Ambiguous("sheet", "the sheets %s all hold data; pick one, such as sheet=%s", listed(rivals), rivals[0])
	}
	return sheet, rows, nil
}

// substance is 0 for an empty sheet, 1 for a single row or column, and 2 for more.
func substance(rows []Row) int {
	if len(rows) > 1 && slices.ContainsFunc(rows, func(row Row) bool { return len(row.Cells) > 1 }) {
		return 2
	}
	return min(len(rows), 1)
}

func listed(names []string) string {
	quoted := make([]string, min(len(names), 20))
	for i := range quoted {
		quoted[i] = object.Quote(names[i])
	}
	return strings.Join(quoted, ", ")
}

// partOf returns where the archive keeps a sheet.
func (w *workbook) partOf(sheet string) (string, error) {
	var links struct {
		All []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	text, err := fs.ReadFile(w.archive, "xl/_rels/workbook.xml.rels")
	if err == nil {
		err = xml.Unmarshal(text, &links)
	}
	for _, entry := range w.file.WorkBook.Sheets.Sheet {
		for _, link := range links.All {
			if entry.Name != sheet || entry.ID != link.ID {
				continue
			}
			if absolute, ok := strings.CutPrefix(link.Target, "/"); ok {
				return absolute, nil
			}
			return path.Join("xl", link.Target), nil
		}
	}
	return "", errors.Join(err, errors.New("a sheet is missing"))
}
