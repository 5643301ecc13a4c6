package object

import (
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Instant is a point in time, in milliseconds since 1970, as BSON keeps it.
type Instant int64

// rfc3339 is stricter than time.Parse, which also takes one-digit hours and commas.
var rfc3339 = regexp.MustCompile(`^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]([01]\d|2[0-3]):[0-5]\d)$`)

// Now returns the present instant.
func Now() Instant { return Instant(time.Now().UnixMilli()) }

// ParseInstant reads an RFC 3339 time, dropping what is finer than a millisecond.
func ParseInstant(text string) (Instant, bool) {
	text = strings.ToUpper(text)
	if !rfc3339.MatchString(text) {
		return 0, false
	}
	t, err := time.Parse(time.RFC3339Nano, text)
	year := t.UTC().Year() // an offset can push it past what four digits can write
	return Instant(t.UnixMilli()), err == nil && year >= 0 && year <= 9999
}

// Time returns the instant in UTC.
func (i Instant) Time() time.Time { return time.UnixMilli(int64(i)).UTC() }

func (i Instant) String() string { return string(i.appendText(nil)) }

func (i Instant) appendText(dst []byte) []byte {
	// Go has a fast path for this layout only.
	t := i.Time()
	dst, ms := t.AppendFormat(dst, time.RFC3339), t.Nanosecond()/1e6
	return append(dst[:len(dst)-1], '.', byte('0'+ms/100), byte('0'+ms/10%10), byte('0'+ms%10), 'Z')
}

// ParseSpan reads a positive length of time in days, such as 90d, or in Go's units, such as 12h or 30s.
func ParseSpan(text string) (time.Duration, bool) {
	const mostDays = 36_500
	if count, inDays := strings.CutSuffix(text, "d"); inDays {
		days, err := strconv.Atoi(count)
		return time.Duration(days) * 24 * time.Hour, err == nil && days > 0 && days <= mostDays
	}
	span, err := time.ParseDuration(text)
	return span, err == nil && span > 0
}
