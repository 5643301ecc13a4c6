package apitest

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
	"strings"
)

// Answer is what the server said to one request.
//
// Its values are reached by dotted paths such as "items.0._name"; the empty
// path is the whole body. A value that is not there reads as zero.
type Answer struct {
	Status int
	Header http.Header
	Body   string

	t         Reporter
	request   string
	abandoned bool // the status was wrong, so further checks would only add noise
	decoded   any
}

// At returns a value of the body. Numbers are [json.Number].
func (a *Answer) At(path string) any {
	value, _ := a.find(path)
	return value
}

// Text returns a string of the body.
func (a *Answer) Text(path string) string {
	text, _ := a.At(path).(string)
	return text
}

// Float returns a number of the body.
func (a *Answer) Float(path string) float64 {
	number, _ := a.At(path).(json.Number)
	value, _ := number.Float64()
	return value
}

// Int returns a whole number of the body.
func (a *Answer) Int(path string) int { return int(a.Float(path)) }

// Len returns the length of an array of the body.
func (a *Answer) Len(path string) int {
	list, _ := a.At(path).([]any)
	return len(list)
}

// Column returns, as text, one value from each element of an array.
func (a *Answer) Column(array, path string) []string {
	column := make([]string, a.Len(array))
	for i := range column {
		column[i] = fmt.Sprint(a.At(fmt.Sprintf("%s.%d.%s", array, i, path)))
	}
	return column
}

// ETag returns the header of that name.
func (a *Answer) ETag() string { return a.Header.Get("ETag") }

// Part returns the answer to one of the requests of a batch.
func (a *Answer) Part(index int) *Answer {
	at := fmt.Sprintf("responses.%d.", index)
	part := &Answer{
		Status: a.Int(at + "status"), Header: http.Header{},
		t: a.t, request: fmt.Sprintf("request %d of %s", index, a.request), abandoned: a.abandoned,
	}
	headers, _ := a.At(at + "headers").(map[string]any)
	for name, value := range headers {
		part.Header.Set(name, fmt.Sprint(value))
	}
	if part.decoded = a.At(at + "body"); part.decoded != nil {
		part.Body = encode(part.decoded)
	}
	return part
}

func (a *Answer) find(path string) (value any, found bool) {
	if a.decoded == nil {
		a.decoded, _ = decode(a.Body)
	}
	value, found = a.decoded, a.decoded != nil
	for key := range strings.FieldsFuncSeq(path, func(r rune) bool { return r == '.' }) {
		if value, found = step(value, key); !found {
			break
		}
	}
	return value, found
}

func step(value any, key string) (any, bool) {
	switch container := value.(type) {
	case map[string]any:
		member, found := container[key]
		return member, found
	case []any:
		if i, err := strconv.Atoi(key); err == nil && i >= 0 && i < len(container) {
			return container[i], true
		}
	}
	return nil, false
}

func (a *Answer) failf(format string, args ...any) {
	a.t.Helper()
	if !a.abandoned {
		a.t.Errorf("%s\n%s\ngot %d %s", a.request, fmt.Sprintf(format, args...), a.Status, shorten(a.Body))
	}
}

func (a *Answer) abandon(format string, args ...any) {
	a.t.Helper()
	a.failf(format, args...)
	a.abandoned = true
}

func shorten(text string) string {
	const longest = 700
	if len(text) > longest {
		return strings.ToValidUTF8(text[:longest], "") + "…"
	}
	return strings.TrimSpace(text)
}
