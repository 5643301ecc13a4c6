package main

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// longestSlug, in characters of up to four bytes, leaves room for an id in a name's 255 bytes.
const longestSlug = 56

// plainSpelling covers the Latin letters that Unicode does not split into a letter and an accent,
// and the marks that stand inside a word without dividing it.
var plainSpelling = strings.NewReplacer(
	"ß", "ss", "æ", "ae", "œ", "oe", "þ", "th", "ø", "o", "ł", "l", "đ", "d", "ð", "d", "ħ", "h", "ı", "i", "ə", "a",
	"'", "", "’", "", "‘", "", "`", "", "ʻ", "", "ʼ", "",
)

// nameSiblings gives each place a slug of its own. Of namesakes the most populous gets the plain
// one, and the others have their GeoNames id added. The order that they come in makes no
// difference, which is what lets a second run recognise the work of the first.
func nameSiblings(places []*place) {
	slices.SortFunc(places, func(a, b *place) int {
		return cmp.Or(cmp.Compare(b.Population, a.Population), cmp.Compare(a.GeonameID, b.GeonameID))
	})
	taken := make(map[string]bool, len(places))
	for _, p := range places {
		p.Slug = cmp.Or(slug(p.Name), strconv.Itoa(p.GeonameID))
		for taken[p.Slug] {
			p.Slug += "-" + strconv.Itoa(p.GeonameID)
		}
		taken[p.Slug] = true
	}
}

// slug makes a name easy to type in a URL: "Biel/Bienne" is biel-bienne, and "Zürich" is zurich.
// It keeps only letters and digits, so the server takes any result but the empty one.
func slug(name string) string {
	unaccented := strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFD.String(name))
	words := strings.FieldsFunc(plainSpelling.Replace(unaccented), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r)
	})
	// The server keeps names in NFC, and must be found to hold the very name that it was sent.
	letters := []rune(norm.NFC.String(strings.Join(words, "-")))
	return strings.TrimSuffix(string(letters[:min(len(letters), longestSlug)]), "-")
}
