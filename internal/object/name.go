package object

import (
	"fmt"
	"path"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Name is what an object is called in its container. Only the root's is empty.
type Name string

// ParseName checks a name and normalises it to NFC.
func ParseName(text string) (Name, error) {
	if isPlain(text) && text != "" && text[0] != '.' && len(text) <= MaxNameBytes {
		return Name(text), nil
	}
	name := norm.NFC.String(text)
	if why := nameFault(name); why != "" {
		return "", Errorf(Malformed, "invalid_name", "the name %s %s", Quote(text), why)
	}
	return Name(name), nil
}

// isPlain reports whether a text has only the characters that no URL encodes, as most names do.
func isPlain(text string) bool {
	for i := range len(text) {
		if c := text[i]; (c|0x20 < 'a' || c|0x20 > 'z') && !isDigit(c) && c != '-' && c != '_' && c != '.' {
			return false
		}
	}
	return true
}

func nameFault(name string) string {
	switch {
	case name == "":
		return "is empty"
	case !utf8.ValidString(name):
		return "is not valid UTF-8"
	case len(name) > MaxNameBytes:
		return fmt.Sprintf("is longer than %d bytes", MaxNameBytes)
	case name == "." || name == "..":
		return "is reserved"
	case name[0] == '@' || name[0] == '+':
		return "starts with " + name[:1]
	case strings.Contains(name, "/"):
		return "holds a slash"
	case strings.ContainsFunc(name, unicode.IsControl):
		return "holds a control character"
	}
	return ""
}

// SuggestName makes a valid name of any text, and reports whether one was left.
func SuggestName(text string) (Name, bool) {
	text = strings.Map(func(r rune) rune {
		switch {
		case r == '/':
			return '-'
		case unicode.IsControl(r):
			return -1
		}
		return r
	}, strings.ToValidUTF8(text, ""))
	text = strings.TrimLeftFunc(text, func(r rune) bool { return r == '@' || r == '+' || unicode.IsSpace(r) })
	text = norm.NFC.String(strings.TrimSpace(text))
	name, err := ParseName(fit(text, ""))
	return name, err == nil
}

// Numbered returns the nth alternative to a name that is taken: a-1.txt for a.txt.
func (n Name) Numbered(nth int) Name {
	return Name(fit(string(n), fmt.Sprintf("-%d", nth)))
}

// fit puts a suffix before the extension, and shortens the stem to make room.
func fit(text, suffix string) string {
	const longestExtension = 32
	ext := path.Ext(text)
	if ext == text || len(ext) > longestExtension {
		ext = ""
	}
	return Clip(strings.TrimSuffix(text, ext), MaxNameBytes-len(suffix)-len(ext)) + suffix + ext
}

// Clip cuts text to at most size bytes, between characters.
func Clip(text string, size int) string {
	if len(text) <= size {
		return text
	}
	for size > 0 && !utf8.RuneStart(text[size]) {
		size--
	}
	return text[:size]
}
