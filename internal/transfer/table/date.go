package table

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Order is the order of the numbers in a date such as 03/04/24, or a set of orders.
type Order uint8

// The orders.
const (
	DMY Order = 1 << iota
	MDY
	YMD
)

func (o Order) String() string { return map[Order]string{DMY: "dmy", MDY: "mdy", YMD: "ymd"}[o] }

var (
	clockAtEnd = regexp.MustCompile(`(?:t|,? +(?:at )?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? *(?:([ap])\.?m\.?)? *(z|utc|gmt)? *(?:([+-]\d\d)(?::?([0-5]\d))?)?$`)
	weekday    = regexp.MustCompile(`^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +`)
	threeParts = regexp.MustCompile(`^(\d+|\pL+)(?:st|nd|rd|th)?([-/., ]+)(\d+|\pL+)(?:st|nd|rd|th)?[-/., ]+(\d+)$`)
	compactDay = regexp.MustCompile(`^([12]\d{3})(\d\d)(\d\d)$`)

	monthNames = [][]string{
		strings.Fields("january february march april may june july august september october november december"),
		strings.Fields("januar februar märz april mai juni juli august september oktober november dezember"),
		strings.Fields("janvier février mars avril mai juin juillet août septembre octobre novembre décembre"),
	}
)

// Date is a day, perhaps with a time, as it was spelled.
type Date struct {
	parts  [3]string
	fixed  Order // the order, if the spelling shows it
	dotted bool
	clock  time.Duration
	zone   *time.Location // nil if none is named
}

// ParseDate reads the usual spellings of a date. Whether there is such a day, [Date.In] tells.
func ParseDate(text string) (d Date, ok bool) {
	text = weekday.ReplaceAllString(strings.ToLower(strings.ReplaceAll(narrow(text), "\u202f", " ")), "")
	if clock := clockAtEnd.FindStringSubmatch(text); clock != nil {
		if text = strings.TrimSuffix(text, clock[0]); !d.setClock(clock[1:]) {
			return d, false
		}
	}
	if day := compactDay.FindStringSubmatch(text); day != nil {
		d.parts, d.fixed = [3]string(day[1:]), YMD
		return d, true
	}
	day := threeParts.FindStringSubmatch(text)
	if day == nil {
		return d, false
	}
	d.parts, d.dotted = [3]string{day[1], day[3], day[4]}, day[2][0] == '.'
	for i, order := range []Order{MDY, DMY} {
		if !allDigits(d.parts[i]) {
			d.parts[i], d.fixed = strconv.Itoa(monthOf(d.parts[i])), order
		}
	}
	if len(day[1]) == 4 && allDigits(day[1]) {
		d.fixed = YMD
	}
	return d, d.parts[0] != "0" && d.parts[1] != "0"
}

// setClock takes the groups of clockAtEnd.
func (d *Date) setClock(groups []string) bool {
	hour, minute, second, half := atoi(groups[0]), atoi(groups[1]), atoi(groups[2]), groups[4]
	if hour > 23 || minute > 59 || second > 59 || half != "" && (hour < 1 || hour > 12) {
		return false
	}
	if half != "" {
		if hour %= 12; half == "p" {
			hour += 12
		}
	}
	d.clock = time.Duration((hour*60+minute)*60+second)*time.Second + time.Duration(atoi((groups[3] + "000000000")[:9]))
	if groups[5] != "" {
		d.zone = time.UTC
	}
	if hours := groups[6]; hours != "" {
		d.zone = time.FixedZone("", atoi(hours)*3600+atoi(hours[:1]+"0"+groups[7])*60)
	}
	return atoi(strings.TrimLeft(groups[6], "+-")) < 24
}

// monthOf returns the month whose name starts so, or 0.
func monthOf(name string) int {
	for _, names := range monthNames {
		if i := slices.IndexFunc(names, func(full string) bool { return len(name) >= 3 && strings.HasPrefix(full, name) }); i >= 0 {
			return i + 1
		}
	}
	return 0
}

func atoi(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

// Orders returns which of DMY and MDY the date allows, and whether it matters which is taken.
func (d Date) Orders() (orders Order, matters bool) {
	first, second := atoi(d.parts[0]), atoi(d.parts[1])
	switch {
	case d.fixed != 0 || first == second || first > 12 && second > 12:
		return DMY | MDY, false
	case first > 12:
		return DMY, true
	case second > 12:
		return MDY, true
	}
	return DMY | MDY, true
}

// Dotted reports whether it is written like 03.04.2024, which has the day first wherever it is the custom.
func (d Date) Dotted() bool { return d.dotted }

// HasTime reports whether it has a time other than midnight.
func (d Date) HasTime() bool { return d.clock != 0 }

// In returns the time that the date stands for, given an order and a zone for where it shows none.
func (d Date) In(order Order, zone *time.Location) (time.Time, error) {
	if d.fixed != 0 {
		order = d.fixed
	}
	day, month, yearText := atoi(d.parts[0]), atoi(d.parts[1]), d.parts[2]
	switch order {
	case MDY:
		day, month = month, day
	case YMD:
		day, yearText = atoi(d.parts[2]), d.parts[0]
	}
	year, err := fullYear(yearText)
	if err != nil {
		return time.Time{}, err
	}
	if d.zone != nil {
		zone = d.zone
	}
	t := time.Date(year, time.Month(month), day, 0, 0, int(d.clock/time.Second), int(d.clock%time.Second), zone)
	switch {
	case t.Day() != day || int(t.Month()) != month:
		return t, fmt.Errorf("is no day of the calendar, read as %s", strings.ToUpper(order.String()))
	case d.clock != 0 && t.Hour() != int(d.clock/time.Hour):
		return t, fmt.Errorf("is a time that the clocks skip in %s", zone)
	}
	return t, nil
}

// fullYear adds the century where Excel and POSIX agree on it.
func fullYear(text string) (int, error) {
	switch year := atoi(text); {
	case len(text) == 4:
		return year, nil
	case len(text) == 2 && year < 30:
		return 2000 + year, nil
	case len(text) == 2 && year >= 69:
		return 1900 + year, nil
	}
	return 0, errors.New("does not show its century; write the year with four digits")
}
