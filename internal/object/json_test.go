package object_test

import (
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"pgregory.net/rapid"

	"objserver/internal/object"
)

// standard returns a value as encoding/json reads its JSON.
func standard(value any) any {
	switch v := value.(type) {
	case object.Doc:
		members := map[string]any{}
		for _, field := range v {
			members[field.Key] = standard(field.Value)
		}
		return members
	case []any:
		list := []any{}
		for _, item := range v {
			list = append(list, standard(item))
		}
		return list
	case int64:
		return float64(v)
	}
	return value
}

func TestJSONRoundTrips(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		value := values(scalars(), 3).Draw(t, "value")
		text := object.JSON(value)
		if back, err := object.ParseJSON(text); err != nil || !reflect.DeepEqual(back, value) {
			t.Fatalf("%s reads back as %#v, %v", text, back, err)
		}
		var theirs any
		if err := json.Unmarshal(text, &theirs); err != nil || !reflect.DeepEqual(theirs, standard(value)) {
			t.Fatalf("encoding/json reads %s as %#v, %v", text, theirs, err)
		}
	})
}

func TestNumbersKeepTheirDigits(t *testing.T) {
	for text, want := range map[string]string{
		"9223372036854775807": "9223372036854775807", "-9223372036854775808": "-9223372036854775808",
		"1.0": "1.0", "1E2": "100.0", "-0": "-0.0", "0e999": "0.0", "1e21": "1e+21", "5e-324": "5e-324",
		"0.10000000000000001": "0.1", "47.376886600000006": "47.376886600000006", "1.50000000000000000000": "1.5",
	} {
		if got := show(parse(t, text)); got != want {
			t.Errorf("%s comes back as %s, want %s", text, got, want)
		}
	}
	for _, text := range []string{"9223372036854775808", "-9223372036854775809", "1e309", "1e-400", "9007199254740993.0", "0.12345678901234567890123"} {
		_, err := object.ParseJSON([]byte(`{"a/b": [0, ` + text + `]}`))
		if !object.Is(err, object.Invalid) || object.AsError(err).Faults[0].Pointer != "/a~1b/1" {
			t.Errorf("%s: got %v, want a fault at /a~1b/1", text, err)
		}
	}
}

func TestMalformedJSONNamesPlaceAndCause(t *testing.T) {
	var wide strings.Builder
	for i := range 20 {
		fmt.Fprintf(&wide, `"k%d":0,`, i)
	}
	for text, want := range map[string]string{
		"":                              "line 1, column 1 (offset 0): expected a value, but the text ends",
		"{\r\n \"é\": tru}":             "line 2, column 7 (offset 10): expected a value, but found 't'",
		`{"a":1,}`:                      "column 8 (offset 7): expected a key in double quotes",
		`{"a" 1}`:                       "expected a colon",
		`[01]`:                          "expected a comma or ]",
		`1.`:                            "expected a digit",
		`{} {}`:                         "expected the end of the text",
		`"a`:                            "expected a closing quote",
		`"\x"`:                          "four hexadecimal digits",
		`"\ud83d"`:                      "half of a surrogate pair",
		"\"a\tb\"":                      "must be escaped",
		"\"Z\xfcrich\"":                 "column 3 (offset 2): the byte 0xFC is not valid UTF-8",
		"{\x93a\x94: 1}":                "the byte 0x93 is not valid UTF-8",
		"\xff\xfe\"\x00\x3d\xd8\"\x00":  "starts as UTF-16 but is not valid",
		`{"a":1,"\u0061":2}`:            `column 8 (offset 7): the key "a" is repeated`,
		"{" + wide.String() + `"k0":1}`: `"k0" is repeated`, "{" + wide.String() + `"k16":1}`: `"k16" is repeated`,
	} {
		if _, err := object.ParseJSON([]byte(text)); !object.Is(err, object.Malformed) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestNestingIsLimited(t *testing.T) {
	deepest := strings.Repeat("[", object.MaxNesting) + strings.Repeat("]", object.MaxNesting)
	if err := object.CheckFields(object.D("a", parse(t, deepest))); !object.Is(err, object.TooLarge) {
		t.Errorf("CheckFields: got %v", err)
	}
	if _, err := object.ParseJSON([]byte("[" + deepest + "]")); !object.Is(err, object.TooLarge) {
		t.Errorf("ParseJSON: got %v", err)
	}
}

func TestSizeCountsAsJSON(t *testing.T) {
	const frame, escaped = len(`{"a":""}`), len(`\u0001`)
	fitting := strings.Repeat("\x01", (object.MaxObjectBytes-frame)/escaped)
	if err := object.CheckFields(object.D("a", fitting)); err != nil {
		t.Errorf("at the limit: got %v", err)
	}
	longest := slices.Repeat([]any{-1.2345678901234567e-100}, object.MaxObjectBytes/len("-1.2345678901234567e-100,")+1)
	for _, fields := range []object.Doc{object.D("a", fitting+"\x01"), object.D(fitting+"\x01", nil), object.D("a", longest)} {
		if err := object.CheckFields(fields); !object.Is(err, object.TooLarge) {
			t.Errorf("past the limit: got %v", err)
		}
	}
}

func TestEveryUnicodeEncodingIsRead(t *testing.T) {
	const text = `{"city":"Zürich 😀"}`
	for _, e := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM),
	} {
		for _, mark := range []string{"", "\uFEFF"} {
			encoded, _ := e.NewEncoder().String(mark + text)
			if got := show(parse(t, encoded)); got != text {
				t.Errorf("%v with the mark %q: got %s", e, mark, got)
			}
		}
	}
}

func FuzzParseJSON(f *testing.F) {
	for _, seed := range []string{`{"a":[1,-2.5e3,null,true],"":"\ud83d\ude00\n"}`, `[1e400]`, `{"a":1,"a":2}`, "\xff\xfe1\x00", "\xef\xbb\xbf{}"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		value, err := object.ParseJSON(data)
		if err != nil {
			if object.Is(err, object.Internal) || json.Valid(data) && strings.Contains(err.Error(), "): expected ") {
				t.Fatalf("refused with %v", err)
			}
			return
		}
		var theirs any
		plain := data[0] < 0x80 && !strings.Contains(string(data), "\x00")
		if err := json.Unmarshal(data, &theirs); plain && (err != nil || !reflect.DeepEqual(theirs, standard(value))) {
			t.Fatalf("read as %s, but encoding/json gives %v, %v", show(value), theirs, err)
		}
		if back := parse(t, show(value)); !reflect.DeepEqual(back, value) {
			t.Fatalf("%s reads back as %s", show(value), show(back))
		}
	})
}
