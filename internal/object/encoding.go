package object

import (
	"bytes"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// decodeText returns JSON text as UTF-8, without a byte-order mark.
func decodeText(data []byte) (string, error) {
	if wide, name := wideEncoding(data); wide != nil {
		// A decoder mends what is broken without a word, so the way back must give the same bytes.
		decoded, _ := wide.NewDecoder().Bytes(data)
		if again, _ := wide.NewEncoder().Bytes(decoded); !bytes.Equal(again, data) {
			return "", Errorf(Malformed, "invalid_json", "malformed JSON: the text starts as %s but is not valid in it; save it as UTF-8", name)
		}
		data = decoded
	}
	return strings.TrimPrefix(string(data), "\uFEFF"), nil
}

// wideEncoding tells UTF-16 and UTF-32 by a byte-order mark or, since JSON starts
// with an ASCII character, by where the zero bytes are.
func wideEncoding(data []byte) (encoding.Encoding, string) {
	if len(data) < 2 {
		return nil, ""
	}
	little := data[0] != 0 && data[1] == 0 || bytes.HasPrefix(data, []byte("\xff\xfe"))
	switch {
	case len(data) >= 4 && little && data[2] == 0 && data[3] == 0:
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), "UTF-32"
	case data[0] == 0 && data[1] == 0:
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), "UTF-32"
	case little:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "UTF-16"
	case data[0] == 0 || bytes.HasPrefix(data, []byte("\xfe\xff")):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "UTF-16"
	}
	return nil, ""
}
