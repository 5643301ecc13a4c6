package object

import (
	"math"
	"regexp"
	"strconv"
	"strings"
)

var jsonNumber = regexp.MustCompile(`^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$`)

// ParseNumber reads text that is a JSON number which can be kept.
func ParseNumber(text string) (any, bool) {
	if !jsonNumber.MatchString(text) {
		return nil, false
	}
	return keepNumber(text)
}

// keepNumber converts a well-formed JSON number, unless that would lose digits.
func keepNumber(text string) (any, bool) {
	if !strings.ContainsAny(text, ".eE") && text != "-0" {
		n, err := strconv.ParseInt(text, 10, 64)
		return n, err == nil
	}
	f, err := strconv.ParseFloat(text, 64)
	return f, err == nil && keepsDigits(f, text)
}

// keepsDigits reports whether f can give back the digits of text: in its
// shortest form, or rounded to as many digits, as C's %.17g writes it.
func keepsDigits(f float64, text string) bool {
	const alwaysKept, mostInADouble = 15, 767
	digits := significantDigits(text)
	switch {
	case digits == "":
		return true
	case f == 0 || len(digits) > mostInADouble:
		return false
	case len(digits) <= alwaysKept && math.Abs(f) > 1e-307:
		return true
	}
	return digits == significantDigits(strconv.FormatFloat(f, 'e', -1, 64)) ||
		digits == significantDigits(strconv.FormatFloat(f, 'e', len(digits)-1, 64))
}

func significantDigits(number string) string {
	if i := strings.IndexAny(number, "eE"); i >= 0 {
		number = number[:i]
	}
	return strings.Trim(strings.Replace(number, ".", "", 1), "-0")
}

// appendFloat writes the shortest text that reads back as the same float, and
// never as an integer.
func appendFloat(dst []byte, f float64) []byte {
	if math.IsNaN(f) || math.IsInf(f, 0) {
		return append(dst, "null"...)
	}
	if size := math.Abs(f); size != 0 && (size < 1e-6 || size >= 1e16) {
		return strconv.AppendFloat(dst, f, 'e', -1, 64)
	}
	dst = strconv.AppendFloat(dst, f, 'f', -1, 64)
	if f == math.Trunc(f) {
		dst = append(dst, ".0"...)
	}
	return dst
}
