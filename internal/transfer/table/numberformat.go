package table

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// numberFormat is what a cell's style says that its number means.
type numberFormat struct {
	isTime bool
	digits int // to which it is padded with zeros, as postcodes are
}

var (
	literalInFormat = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]|(?i:general)`)
	elapsedInFormat = regexp.MustCompile(`(?i)\[(h+|m+|s+)\]`)
)

func (w *workbook) formatOf(style int) numberFormat {
	format, known := w.formats[style]
	if known {
		return format
	}
	if s, err := w.file.GetStyle(style); err == nil && s.CustomNumFmt != nil {
		code := *s.CustomNumFmt
		format.isTime = strings.ContainsAny(literalInFormat.ReplaceAllString(code, ""), "ymdhsYMDHS") && !elapsedInFormat.MatchString(code)
		if strings.Trim(code, "0") == "" {
			format.digits = min(len(code), 30)
		}
	} else if err == nil {
		id := s.NumFmt // those of ECMA-376, 18.8.30
		format.isTime = id >= 14 && id <= 22 || id >= 27 && id <= 36 || id == 45 || id == 47 || id >= 50 && id <= 58
	}
	w.formats[style] = format
	return format
}

// apply returns what a stored number stands for.
func (f numberFormat) apply(stored string, from1904 bool) (string, Kind) {
	const lastDay = 2_958_465 // of the year 9999
	number, err := strconv.ParseFloat(stored, 64)
	_, errWhole := strconv.ParseInt(stored, 10, 64)
	switch {
	case err != nil || math.IsNaN(number) || math.IsInf(number, 0):
		return stored, Text
	case f.isTime && number >= 0 && number < lastDay+1:
		return timeOf(number, from1904), Time
	case allDigits(stored) && len(stored) < f.digits:
		return strings.Repeat("0", f.digits-len(stored)) + stored, Text
	case errWhole == nil:
		return stored, Number
	case math.Abs(number) >= 1e18 || math.Abs(number) < 1e-6 && number != 0:
		return strconv.FormatFloat(number, 'e', -1, 64), Number
	}
	return strconv.FormatFloat(number, 'f', -1, 64), Number // 8.54 is stored as 8.5399999999999991
}

// timeOf spells a count of days. It keeps milliseconds, which excelize rounds away.
func timeOf(serial float64, from1904 bool) string {
	const msPerDay, leapDayThatNeverWas = 86_400_000, 60
	start := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if from1904 {
		start = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	} else if serial < leapDayThatNeverWas {
		start = start.AddDate(0, 0, 1)
	}
	ms := int64(math.Round(serial * msPerDay))
	switch t := time.UnixMilli(start.UnixMilli() + ms).UTC(); {
	case serial < 1:
		return t.Format("15:04:05.999")
	case ms%msPerDay == 0:
		return t.Format(time.DateOnly)
	default:
		return t.Format("2006-01-02T15:04:05.999")
	}
}
