package query

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"objserver/internal/object"
)

func badParam(name, format string, args ...any) *object.Error {
	return object.Errorf(object.Malformed, "invalid_parameter", "%s: %s", name, fmt.Sprintf(format, args...))
}

func notA(name, wanted string, value any) error {
	return badParam(name, "expected %s, not %s", wanted, object.Shorten(string(object.JSON(value))))
}

// Flag reads a parameter that is true or false.
func Flag(name string, value any) (bool, error) {
	switch value {
	case true, "true", "True", "1":
		return true, nil
	case false, "false", "False", "0":
		return false, nil
	}
	return false, notA(name, "true or false", value)
}

func text(name string, value any) (string, error) {
	if s, _ := value.(string); s != "" {
		return s, nil
	}
	return "", notA(name, "a name", value)
}

func number(value any) (float64, bool) {
	if s, ok := value.(string); ok {
		n, err := strconv.ParseFloat(strings.TrimSpace(s), 64)
		return n, err == nil && !math.IsNaN(n) && !math.IsInf(n, 0) && !strings.ContainsAny(s, "xX_")
	}
	return object.Number(value)
}

func wholeNumber(name string, value any, most float64) (int, error) {
	n, ok := number(value)
	switch {
	case !ok || n < 1 || n != math.Trunc(n):
		return 0, notA(name, "a whole number from 1", value)
	case n > most:
		return 0, badParam(name, "it can be at most %.0f", most)
	}
	return int(n), nil
}

// items reads an array, or text with commas.
func items(value any) []any {
	switch value := value.(type) {
	case []any:
		return value
	case string:
		return object.List(strings.Split(value, ","))
	}
	return []any{value}
}

// numbers reads as many numbers as the form has parts.
func numbers(name string, value any, form string) ([]float64, error) {
	list := items(value)
	if len(list) != 1+strings.Count(form, ",") {
		return nil, notA(name, form, value)
	}
	return each(list, func(_ int, item any) (float64, error) {
		if n, ok := number(item); ok {
			return n, nil
		}
		return 0, notA(name, form, value)
	})
}

func fieldNames(name string, value any) ([]string, error) {
	return each(items(value), func(_ int, item any) (string, error) {
		if s, ok := item.(string); ok {
			return strings.TrimSpace(s), nil
		}
		return "", notA(name, "names of fields", value)
	})
}

func parsePaths(name string, value any, parse func(string) (Path, error)) ([]Path, error) {
	names, err := fieldNames(name, value)
	if err != nil {
		return nil, err
	}
	paths, err := each(names, func(_ int, dotted string) (Path, error) { return parse(dotted) })
	if err != nil {
		return nil, badParam(name, "%v", err)
	}
	return paths, nil
}

func parseSortParam(value any) (Sort, error) {
	keys, err := fieldNames("sort", value)
	if err != nil {
		return nil, err
	}
	sort, err := ParseSort(keys)
	if err != nil {
		return nil, badParam("sort", "%v", err)
	}
	return sort, nil
}

func parseWords(value any) ([]string, error) {
	s, ok := value.(string)
	if !ok {
		return nil, notA("q", "text", value)
	}
	words := Words(s)
	if len(words) > maxWords {
		return nil, object.Exceeds("q: there are more than the limit of %d words", maxWords)
	}
	return words, nil
}

// jsonObject reads an object, or text that is the JSON of one.
func jsonObject(name string, value any) (any, error) {
	if s, ok := value.(string); ok {
		var err error
		if value, err = object.ParseJSON([]byte(s)); object.Is(err, object.TooLarge) {
			return nil, err
		} else if err != nil {
			return nil, malformed("%s: %v", name, err)
		}
	}
	if _, ok := value.(object.Doc); !ok {
		return nil, malformed("%s: expected a JSON object, not %s", name, object.KindOf(value))
	}
	return value, nil
}
