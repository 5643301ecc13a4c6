package table

import (
	"cmp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/width"

	"objserver/internal/object"
)

// Mark is a decimal mark, or a set of them.
type Mark uint8

// The decimal marks.
const (
	Point Mark = 1 << iota
	Comma
)

func (m Mark) String() string {
	if m == Comma {
		return "comma"
	}
	return "point"
}

// Sign returns the character.
func (m Mark) Sign() string {
	if m == Comma {
		return ","
	}
	return "."
}

// Marks returns the decimal marks with which a text is a number.
func Marks(text string) (marks Mark) {
	for _, mark := range []Mark{Point, Comma} {
		if _, ok := plainNumber(text, mark); ok {
			marks |= mark
		}
	}
	return marks
}

// ParseNumber reads a number, unless it has more digits than can be kept. It may
// have its thousands grouped, and a minus at either end or as brackets.
func ParseNumber(text string, mark Mark) (any, bool) {
	plain, ok := plainNumber(text, mark)
	if !ok {
		return nil, false
	}
	return object.ParseNumber(plain)
}

// plainNumber spells a number as JSON does.
func plainNumber(text string, mark Mark) (string, bool) {
	sign, text := cutSign(narrow(text))
	exponent := ""
	if at := strings.IndexAny(text, "eE"); at >= 0 {
		if text, exponent = text[:at], text[at:]; !isExponent(exponent[1:]) {
			return "", false
		}
	}
	whole, fraction, _ := strings.Cut(text, mark.Sign())
	digits, ok := ungrouped(whole)
	if !ok || !allDigits(fraction) || digits+fraction == "" {
		return "", false
	}
	if fraction != "" {
		fraction = "." + fraction
	}
	return sign + cmp.Or(strings.TrimLeft(digits, "0"), "0") + fraction + exponent, true
}

// narrow replaces the full-width digits and signs of East Asian keyboards, and the typographic minus.
func narrow(text string) string {
	if len(text) == utf8.RuneCountInString(text) {
		return text
	}
	return strings.Replace(width.Fold.String(text), "−", "-", 1)
}

func cutSign(text string) (sign, rest string) {
	switch last := len(text) - 1; {
	case last < 1:
	case text[0] == '+':
		return "", text[1:]
	case text[0] == '-':
		return "-", text[1:]
	case text[last] == '-':
		return "-", text[:last]
	case text[0] == '(' && text[last] == ')':
		return "-", text[1:last]
	}
	return "", text
}

func isExponent(text string) bool {
	if strings.HasPrefix(text, "+") || strings.HasPrefix(text, "-") {
		text = text[1:]
	}
	return text != "" && allDigits(text)
}

// ungrouped returns the digits of a whole number, which may be in groups of three or, as in India, of two before the last.
func ungrouped(text string) (string, bool) {
	rest := strings.TrimLeft(text, "0123456789")
	if rest == "" {
		return text, true
	}
	between, _ := utf8.DecodeRuneInString(rest)
	if !strings.ContainsRune(".,'’ \u00a0\u202f\u2009", between) || text[0] == '0' {
		return "", false
	}
	groups := strings.Split(text, string(between))
	for i, group := range groups {
		fits := len(group) == 3 || i == 0 && group != "" && len(group) < 3 || len(group) == 2 && between == ',' && i < len(groups)-1
		if !fits || !allDigits(group) {
			return "", false
		}
	}
	return strings.Join(groups, ""), true
}

func allDigits(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

// ParseBoolean reads the usual spellings of yes and no, spreadsheets' in other languages among them.
func ParseBoolean(text string) (value, ok bool) {
	switch strings.ToLower(narrow(text)) {
	case "true", "t", "yes", "y", "1", "on", "x", "wahr", "ja", "vrai", "oui", "verdadero", "sí", "si", "sì", "vero", "waar":
		return true, true
	case "false", "f", "no", "n", "0", "off", "falsch", "nein", "faux", "non", "falso", "onwaar", "nee":
		return false, true
	}
	return false, false
}
