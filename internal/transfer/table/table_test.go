package table

import (
	"reflect"
	"testing"
	"time"
	"unicode/utf8"

	"objserver/internal/object"
)

func TestNumbers(t *testing.T) {
	for text, want := range map[string][2]any{ // with a point, and with a comma
		"12": {int64(12), int64(12)}, "+007": {int64(7), int64(7)}, "１２": {int64(12), int64(12)}, "12-": {int64(-12), int64(-12)},
		"1.234": {1.234, int64(1234)}, "1,234": {int64(1234), 1.234}, "0,123": {nil, 0.123}, "1234,567": {nil, 1234.567},
		"1,234.5": {1234.5, nil}, "1.234,5": {nil, 1234.5}, "1\u00a0234,5": {nil, 1234.5}, "12,34,567": {int64(1234567), nil},
		"1,5E-3": {nil, 0.0015}, "(.5)": {-0.5, nil},
		"": {}, "-": {}, ".": {}, "1,23,4": {}, "1.2.3": {}, "1 23": {}, "1e": {}, "--1": {}, "5%": {}, "NaN": {}, "0x10": {}, "2²": {}, "99999999999999999999": {},
	} {
		for i, mark := range []Mark{Point, Comma} {
			if got, ok := ParseNumber(text, mark); ok != (want[i] != nil) || ok && got != want[i] {
				t.Errorf("%q with a %s is %v (%t), want %v", text, mark, got, ok, want[i])
			}
		}
	}
}

func TestDates(t *testing.T) {
	for text, want := range map[string]string{
		"2024-03-04": "2024-03-04T00:00:00Z", "20240304": "2024-03-04T00:00:00Z", "4.3.24": "2024-03-04T00:00:00Z", "04-Mar-99": "1999-03-04T00:00:00Z",
		"4. März 2024": "2024-03-04T00:00:00Z", "Sept 4, 2024 at 12:05 am": "2024-09-04T00:05:00Z", "Mon, 04 Mar 2024 09:30:00 GMT": "2024-03-04T09:30:00Z",
		"2024-03-04t09:30:00.25-00:30": "2024-03-04T10:00:00.25Z", "2024-03-04 09:30+01": "2024-03-04T08:30:00Z",
		"30/02/2024": "", "2024-13-01": "", "4/3/50": "", "4/3": "", "45355": "", "4 Foo 2024": "", "2024-03-04 25:00": "", "2024-03-04 09:30 CET": "", "4/3/2024 13:00 pm": "",
	} {
		got := ""
		if date, ok := ParseDate(text); ok {
			if at, err := date.In(DMY, time.UTC); err == nil {
				got = at.UTC().Format(time.RFC3339Nano)
			}
		}
		if got != want {
			t.Errorf("%q is %q, want %q", text, got, want)
		}
	}
}

func TestAWorkbooksExcerptReadsTheSame(t *testing.T) {
	want := &Table{Sheet: "Sheet1", Header: Row{1, []Cell{{"a", 0, Text}, {"b", 1, Text}, {"c", 3, Text}}}, Rows: []Row{
		{2, []Cell{{"007", 0, Text}, {"8.54", 1, Number}, {"true", 3, Boolean}}}, {3, []Cell{{"12", 3, Number}}},
	}}
	data, err := want.Excerpt(want.Rows)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := ReadWorkbook(data, Options{}); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

// FuzzCSV holds that any bytes are read or refused with a cause, and that what is read can be written and read again.
func FuzzCSV(f *testing.F) {
	for _, seed := range []string{
		"a,b\n1,2\n", "\xef\xbb\xbfa;b\r\n1,5;\"x\r\n\"\"y\"\r\n", "\xff\xfea\x00\t\x00b\x00\n\x001\x00", "Title\r\ra|b\rx|\xfc", "sep=;\na;b\n;x",
		"a,b\n\"open", "a,b\n \"x\" ,5\" nail\n,,\n", "a,b\nx,1\ny,2\nTotal,3", "\"", "\n\n", "a\n31.01.2024 9:30 pm\n(1'234.5e3)",
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		text, _, err := Decode(data, "")
		var read *Table
		if err == nil {
			read, err = ReadCSV(text, Options{Budget: &Budget{}})
		}
		if object.Is(err, object.Internal) || err == nil && !utf8.ValidString(text) {
			t.Fatalf("got %q, %v", text, err)
		}
		if err != nil || read.Header.Cells == nil {
			return
		}
		written, _ := read.Excerpt(read.Rows)
		again := scanner{text: string(written[len(byteOrderMark):]), separator: read.Separator}
		for _, want := range append([]Row{read.Header}, read.Rows...) {
			if got, _, err := again.row(); err != nil || !reflect.DeepEqual(got.Cells, want.Cells) {
				t.Fatalf("row %d came back as %+v (%v), not %+v", want.Number, got.Cells, err, want.Cells)
			}
			for _, cell := range want.Cells {
				if number, ok := ParseNumber(cell.Text, Comma); ok && Marks(cell.Text)&Comma == 0 {
					t.Fatalf("%q is %v, and no number", cell.Text, number)
				}
				if date, ok := ParseDate(cell.Text); ok {
					_, _ = date.In(MDY, time.UTC)
				}
			}
		}
	})
}
