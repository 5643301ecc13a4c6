package export_test

import (
	"encoding/csv"
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"objserver/internal/apitest"
)

// serverColumns is how many columns come before the fields.
const serverColumns = 8

func openWorkbook(t *testing.T, s *apitest.Server, path string) *excelize.File {
	t.Helper()
	book, err := excelize.OpenReader(strings.NewReader(s.Get(path + "/@export?format=xlsx").Is(200).Body))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { book.Close() })
	return book
}

// wantTable checks the fields' columns, in both kinds of table.
func wantTable(t *testing.T, s *apitest.Server, path string, rows ...[]string) {
	t.Helper()
	text, marked := strings.CutPrefix(s.Get(path+"/@export?format=csv").Is(200).Body, "\uFEFF")
	fromCSV, errCSV := csv.NewReader(strings.NewReader(text)).ReadAll()
	fromBook, errBook := openWorkbook(t, s, path).GetRows("Sheet1", excelize.Options{RawCellValue: true})
	if !marked || errCSV != nil || errBook != nil || len(fromCSV) != len(rows) || len(fromBook) != len(rows) {
		t.Fatalf("want %d rows after a byte-order mark, got %q (%v) and %q (%v)", len(rows), fromCSV, errCSV, fromBook, errBook)
	}
	for i, row := range rows {
		want(t, fmt.Sprint("CSV, row ", i), fromCSV[i][serverColumns:], row)
		want(t, fmt.Sprint("workbook, row ", i), append(fromBook[i], make([]string, len(fromCSV[i])-len(fromBook[i]))...), fromCSV[i])
	}
}

func tablesHaveEveryField(t *testing.T, s *apitest.Server) {
	s.Batch("/@batch", `PUT /wide {}`,
		`PUT /wide/a {"_type": "Shop", "at": [8.5, -47], "opened": "2026-01-05T10:30:00+01:00", "size": {"h": 1, "in": {"cm": 2.5}}}`,
		`PUT /wide/b {"size": "big", "a.b": 9007199254740993, "tags": ["x", {"y": null}], "none": null, "empty": {}, "odd": {"": 1}}`,
		`PUT /wide/b/last {"late": "Zürich, \"CH\"\n"}`).Is(200)
	wantTable(t, s, "/wide",
		[]string{"at.lon", "at.lat", "opened", "size.h", "size.in.cm", "size", `a\.b`, "tags", "none", "empty", "odd", "late"},
		[]string{"8.5", "-47", "2026-01-05T09:30:00.000Z", "1", "2.5", "", "", "", "", "", "", ""},
		[]string{"", "", "", "", "", "big", "9007199254740993", `["x",{"y":null}]`, "", "{}", `{"":1}`, ""},
		[]string{"", "", "", "", "", "", "", "", "", "", "", "Zürich, \"CH\"\n"})
}

func tablesAreDefused(t *testing.T, s *apitest.Server) {
	s.Put("/calc/=a?parents=true", `{"=head": "=1+1", "b": "+41 31", "c": "-1+1", "d": "@SUM(A1)", "e": "\t=1", "f": "'=1", "g": "'tis", "h": -5, "i": "-0.5", "j": " a;=1 "}`).Is(201)
	wantTable(t, s, "/calc",
		[]string{"'=head", "b", "c", "d", "e", "f", "g", "h", "i", "j"},
		[]string{"'=1+1", "'+41 31", "'-1+1", "'@SUM(A1)", "'\t=1", "''=1", "'tis", "-5", "-0.5", " a;=1 "})
	s.Get("/calc/@export?format=csv").Contains(",'=a,", `," a;=1 "`)
	book := openWorkbook(t, s, "/calc")
	for cell, kind := range map[string]excelize.CellType{"I2": excelize.CellTypeInlineString, "P2": excelize.CellTypeUnset} {
		if got, err := book.GetCellType("Sheet1", cell); got != kind || err != nil {
			t.Errorf("%s is of the type %v (%v), want %v", cell, got, err, kind)
		}
	}
}

func tablesRefuseWhatTheyCannotHold(_ *testing.T, s *apitest.Server) {
	s.Put("/full/a?parents=true", `{"long": "`+strings.Repeat("é", 32768)+`", "bell": "\u0007"}`).Is(201)
	s.Get("/full/@export?format=xlsx&fields=long").Fails(413, "limit_exceeded", `"long" of /full/a`, "32,767")
	s.Get("/full/@export?format=xlsx&fields=bell").Fails(422, "invalid_data", `"bell" of /full/a`)
	s.Get("/full/@export?format=csv").Is(200).Contains("é,\a")

	keys := apitest.Array(16_384, func(i int) string { return fmt.Sprintf(`"k%d": 0`, i) })
	s.Put("/full/b", "{"+strings.Trim(keys, "[]")+"}").Is(201)
	s.Get("/full/@export?format=csv").Fails(413, "limit_exceeded", "16,384 columns")
}
