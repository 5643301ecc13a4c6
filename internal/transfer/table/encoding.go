package table

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	wide "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"objserver/internal/object"
)

const (
	utf8Name      = "utf-8"
	byteOrderMark = "\uFEFF"
)

// CheckEncoding refuses the name of a character set that is not known.
func CheckEncoding(name string) error {
	_, err := htmlindex.Get(name)
	return err
}

// Decode returns a file's text, and the name of its encoding. What the file
// marks goes before what is declared, which may be nothing.
func Decode(data []byte, declared string) (text, name string, err error) {
	charset, name := markedEncoding(data)
	if charset == nil && declared != "" && !bytes.HasPrefix(data, []byte(byteOrderMark)) {
		if charset, err = htmlindex.Get(declared); err != nil {
			return "", "", Unsupported("the encoding " + object.Quote(declared) + " is not known")
		}
		name, _ = htmlindex.Name(charset)
	}
	switch {
	case charset != nil && name != utf8Name:
		text, err = decodeAs(data, charset, name)
	case utf8.Valid(data):
		text, name = string(data), utf8Name
	case bytes.IndexByte(data, 0) < 0:
		text, err = decodeWestern(data, charset != nil)
		name = "windows-1252"
	default:
		return "", "", Unsupported("the file is not text")
	}
	return strings.TrimLeft(text, byteOrderMark), name, err
}

// markedEncoding tells UTF-16 and UTF-32 by a byte-order mark, or by the zero bytes of the first characters.
func markedEncoding(data []byte) (encoding.Encoding, string) {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	var zeros [2]int
	sample := data[:min(len(data), 256)]
	for i, b := range sample {
		if b == 0 {
			zeros[i%2]++
		}
	}
	mostly := func(side int) bool { return zeros[side] > len(sample)/8 && zeros[1-side] <= zeros[side]/8 }
	switch {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), "utf-32le"
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), "utf-32be"
	case starts("\xff\xfe") || mostly(1):
		return wide.UTF16(wide.LittleEndian, wide.IgnoreBOM), "utf-16le"
	case starts("\xfe\xff") || mostly(0):
		return wide.UTF16(wide.BigEndian, wide.IgnoreBOM), "utf-16be"
	}
	return nil, ""
}

func decodeAs(data []byte, charset encoding.Encoding, name string) (string, error) {
	decoded, err := charset.NewDecoder().Bytes(data)
	// A decoder mends what is broken without a word, so the way back must give the same bytes.
	if at := bytes.IndexRune(decoded, utf8.RuneError); at >= 0 || err != nil {
		if again, _ := charset.NewEncoder().Bytes(decoded); !bytes.Equal(again, data) {
			return "", Malformed("line %d is not valid %s; save the file as UTF-8", lineAt(decoded, max(at, 0)), name)
		}
	}
	return string(decoded), nil
}

// decodeWestern reads what is not UTF-8 as Windows-1252, unless it seems to be something else.
func decodeWestern(data []byte, declaredUTF8 bool) (string, error) {
	valid, invalid, first := 0, 0, 0
	for at := 0; at < len(data); {
		r, size := utf8.DecodeRune(data[at:])
		if size > 1 {
			valid++
		} else if r == utf8.RuneError {
			if invalid++; invalid == 1 {
				first = at
			}
		}
		at += size
	}
	if declaredUTF8 || valid*20 > invalid {
		return "", Ambiguous("encoding", "line %d holds the byte 0x%02X, which is not UTF-8; mend it, or name the file's encoding, such as encoding=windows-1252",
			lineAt(data, first), data[first])
	}
	if at := oddInWestern(data); at >= 0 {
		return "", Ambiguous("encoding", "the file is not UTF-8, and line %d does not look like Windows-1252; name its encoding, such as encoding=windows-1250, windows-1251, windows-1252, macintosh, shift_jis or gbk",
			lineAt(data, at))
	}
	return decodeAs(data, charmap.Windows1252, "windows-1252")
}

// oddInWestern returns the position of a byte that Western text would not have there, or -1.
func oddInWestern(data []byte) int {
	const longestRun, withinWords = 3, "’‘´–—·°…\u00a0\u00ad®™×"
	at := func(i int) rune {
		if i < 0 || i >= len(data) {
			return ' '
		}
		return charmap.Windows1252.DecodeByte(data[i])
	}
	run := 0
	for i, b := range data {
		if b < utf8.RuneSelf || b == 0xA0 || i > 0 && b == data[i-1] {
			run = 0
			continue
		}
		run++
		before, r, after := at(i-1), at(i), at(i+1)
		inWord := unicode.IsLetter(before) && unicode.IsLetter(after)
		strayCapital := unicode.IsUpper(r) && (unicode.IsLower(before) || inWord && unicode.IsLower(after))
		if run > longestRun || r == utf8.RuneError || unicode.IsControl(r) || strayCapital ||
			inWord && !unicode.IsLetter(r) && !strings.ContainsRune(withinWords, r) {
			return i
		}
	}
	return -1
}

func lineAt(data []byte, at int) int {
	return 1 + max(bytes.Count(data[:at], []byte("\n")), bytes.Count(data[:at], []byte("\r")))
}
