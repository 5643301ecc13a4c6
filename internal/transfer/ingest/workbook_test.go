package ingest_test

import (
	"archive/zip"
	"bytes"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"objserver/internal/apitest"
)

// workbook returns a file whose first sheet has some rows, from B2 on.
func workbook(t *testing.T, change func(*excelize.File) error, rows ...[]any) string {
	t.Helper()
	book := excelize.NewFile()
	defer book.Close()
	if change != nil {
		must(t, change(book))
	}
	for i, row := range rows {
		cell, _ := excelize.CoordinatesToCellName(2, i+2)
		must(t, book.SetSheetRow("Sheet1", cell, &row))
	}
	data, err := book.WriteToBuffer()
	must(t, err)
	return data.String()
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func otherSheet(row ...any) func(*excelize.File) error {
	return func(book *excelize.File) error {
		_, _ = book.NewSheet("Other")
		_ = book.SetSheetRow("Other", "A1", &row)
		return book.SetSheetRow("Other", "A2", &[]any{"x"})
	}
}

func workbooksGiveTheCleanObjects(t *testing.T, s *apitest.Server) {
	rows := [][]any{
		{"Staff"}, {},
		{"Name", "zip", "pay", "visits", "born", "lastSeen", "active", "state", "lon", "lat"},
		{"Zoë Müller", 750, 1234.5, 12000, time.Date(1984, 1, 31, 0, 0, 0, 0, time.UTC), time.Date(2024, 1, 31, 21, 30, 0, 0, time.UTC), true, "open", 8.54, 47.376},
		{"Doe, \"J\"\nline two", nil, "-0,25", "3", "3 Apr 1990", time.Date(2024, 7, 4, 0, 0, 0, 0, time.UTC), false, "closed", -0.12, 51.5},
	}
	for _, from1904 := range []bool{false, true} {
		wantObjects(t, s.Client, "type=Person", workbook(t, func(book *excelize.File) error {
			postcode, _ := book.NewStyle(&excelize.Style{CustomNumFmt: new("00000")})
			_ = book.SetCellStyle("Sheet1", "C5", "C5", postcode)
			_ = book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904})
			return otherSheet("notes")(book)
		}, rows...), cleanObjects)
	}
	wantObjects(t, s.Client, "", workbook(t, nil, []any{"a", "b", "c", "d"}, []any{"12", 1.234, true, time.Date(2024, 3, 4, 0, 0, 0, 0, time.UTC)}),
		`[{"a": "12", "b": 1.234, "c": true, "d": "2024-03-04"}]`)
}

// repacked returns a workbook with its first sheet's XML changed. If size is set, the archive claims that.
func repacked(t *testing.T, file string, size uint64, pairs ...string) string {
	t.Helper()
	from, err := zip.NewReader(strings.NewReader(file), int64(len(file)))
	must(t, err)
	var data bytes.Buffer
	to := zip.NewWriter(&data)
	for _, part := range from.File {
		if !strings.HasSuffix(part.Name, "sheet1.xml") {
			must(t, to.Copy(part))
			continue
		}
		if part.UncompressedSize64 = max(part.UncompressedSize64, size); size > 0 {
			must(t, to.Copy(part))
			continue
		}
		reader, _ := part.Open()
		text, _ := io.ReadAll(reader)
		writer, _ := to.Create(part.Name)
		_, err := io.WriteString(writer, changed(string(text), pairs...))
		must(t, err)
	}
	must(t, to.Close())
	return data.String()
}

func workbooksAreChecked(t *testing.T, s *apitest.Server) {
	two := workbook(t, otherSheet("c", "d"), []any{"a", "b"}, []any{1, 2})
	s.Post("/@import", two).Fails(422, "ambiguous_file", `"Sheet1", "Other"`, "sheet=")
	wantObjects(t, s.Client, "sheet=other", two, `[{"c": "x"}]`)
	s.Post("/@import?sheet=Third", two).Fails(400, "invalid_file", "Third")

	one := workbook(t, nil, []any{"a", "b"}, []any{1, 2})
	wantFaults(t, s.Post("/@import", repacked(t, one, 0, `"B3"><v>1`, `"B3" t="e"><v>#DIV/0!`, "<v>2</v>", "<f>1+1</f>")).Fails(422, "invalid_data", "#DIV/0!", "formula"), "3 a", "3 b")
	wantObjects(t, s.Client, "", repacked(t, one, 0, "<v>2</v>", "<f>1+1</f><v>8.5399999999999991</v>"), `[{"a": 1, "b": 8.54}]`)
	s.Post("/@import", repacked(t, one, 0, "</sheetData></worksheet>", "")).Fails(400, "invalid_file", "damaged")
	s.Post("/@import", repacked(t, one, 600<<20)).Fails(413, "limit_exceeded", "512 MiB")
}
