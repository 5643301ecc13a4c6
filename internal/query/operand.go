package query

import (
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"

	"objserver/internal/object"
)

// urlText is a value of the short form, whose type the schema decides.
type urlText string

// shortForm parses where.city=Bern and where.age:gte=30.
func (p *whereParser) shortForm(param object.Field) (Filter, error) {
	at := place{label: object.Shorten(param.Key)}
	dotted, operator := strings.TrimPrefix(param.Key, shortFormPrefix), "eq"
	if i := strings.LastIndexByte(dotted, ':'); i >= 0 {
		dotted, operator = dotted[:i], strings.TrimPrefix(dotted[i+1:], "$")
	}
	path, err := ParsePath(dotted)
	if err != nil {
		return nil, at.fail("%v", err)
	}
	at.field, at.path = path, path
	operand := param.Value
	if text, ok := operand.(string); ok {
		operand = shortOperand(operator, text)
	}
	return p.operator("$"+operator, operand, at)
}

func shortOperand(operator, text string) any {
	switch operator {
	case "in", "nin", "all":
		var list []any
		for item := range strings.SplitSeq(text, ",") {
			list = append(list, urlText(item))
		}
		return list
	case "exists", "size", "elemMatch", "not":
		if value, err := object.ParseJSON([]byte(text)); err == nil {
			return value
		}
		return text
	case "prefix", "contains":
		return text
	}
	return urlText(text)
}

func readOperand(schema Schema, field Path, operand any) ([]any, error) {
	text, fromURL := operand.(urlText)
	switch {
	case object.IsServerKey(field[0]):
		value, err := serverOperand(field[0], operand)
		return []any{value}, err
	case fromURL:
		return schema.TextReadings(field, string(text))
	}
	return schema.Readings(field, operand)
}

func serverOperand(key string, operand any) (any, error) {
	text, isText := operand.(string)
	if fromURL, ok := operand.(urlText); ok {
		text, isText = string(fromURL), true
		if number, ok := object.ParseNumber(text); ok && key == object.KeyVersion {
			return number, nil
		}
	}
	if !isText {
		return operand, nil
	}
	switch key {
	case object.KeyID, object.KeyParent:
		if id, ok := object.ParseID(text); ok {
			return id, nil
		}
		return nil, fmt.Errorf("%s is not an id of 24 hexadecimal digits", object.Quote(text))
	case object.KeyCreated, object.KeyModified:
		return ReadInstant(text)
	case object.KeyVersion:
		return nil, fmt.Errorf("%s is not a number", object.Quote(text))
	case object.KeyName:
		return norm.NFC.String(text), nil
	}
	return text, nil
}

// ReadInstant reads what a caller compares an instant with: an RFC 3339 time,
// or a day, which stands for its start in UTC.
func ReadInstant(text string) (object.Instant, error) {
	// In a URL, the plus of an offset that was not encoded arrives as a space.
	for _, spelling := range []string{text, text + "T00:00:00Z", strings.Replace(text, " ", "+", 1)} {
		if instant, ok := object.ParseInstant(spelling); ok {
			return instant, nil
		}
	}
	return 0, fmt.Errorf("%s is not a time, such as 2026-01-05T09:30:00Z", object.Quote(text))
}
