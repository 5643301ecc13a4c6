package query

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"objserver/internal/object"
)

const maxWordBytes = 64

// unstroked maps the letters whose accent Unicode does not split off.
var unstroked = strings.NewReplacer("ø", "o", "ł", "l", "đ", "d", "ħ", "h", "ı", "i", "æ", "ae", "œ", "oe")

// Words returns the distinct words of a text, without case or accents. Each
// Han character and kana is a word, since those scripts leave no spaces.
//
// Objects are stored with their words, so a change here needs a migration.
func Words(text string) []string {
	var spaced strings.Builder
	for _, r := range fold(text) {
		switch {
		case r >= 0x2E80 && unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana):
			spaced.WriteString(" " + string(r) + " ")
		case isAccent(r):
		case unicode.IsLetter(r) || unicode.IsNumber(r) || unicode.IsMark(r):
			spaced.WriteRune(r)
		default:
			spaced.WriteByte(' ')
		}
	}
	words := strings.Fields(spaced.String())
	for i, word := range words {
		words[i] = object.Clip(word, maxWordBytes)
	}
	slices.Sort(words)
	return slices.Compact(words)
}

func fold(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII }) {
		return strings.ToLower(text)
	}
	return unstroked.Replace(norm.NFKD.String(cases.Fold().String(norm.NFKD.String(text))))
}

// isAccent tells the marks that writers often leave out from those, such as the
// vowel signs of Indic scripts, that spell a word.
func isAccent(r rune) bool {
	return r >= 0x300 && unicode.Is(unicode.Mn, r) && unicode.In(r, unicode.Inherited, unicode.Hebrew, unicode.Arabic)
}

// StoredWord returns how an object keeps a word of a field, or of its name if
// the field is nil. The field stays with the word so that a search can be held
// to some fields.
func StoredWord(word string, field Path) string {
	if field == nil {
		return word
	}
	return word + " " + field.String()
}

// HasWords tests that each word is in the name or in one of the fields.
func HasWords(words []string, fields []Path) And {
	// A plan seeks the first word, and the longest is likely the rarest.
	words = slices.SortedStableFunc(slices.Values(words), func(a, b string) int { return len(b) - len(a) })
	var filter And
	for _, word := range words {
		stored := []any{StoredWord(word, nil)}
		for _, field := range fields {
			stored = append(stored, StoredWord(word, field))
		}
		filter = append(filter, KeyIs(object.KeyWords, stored...))
	}
	return filter
}
