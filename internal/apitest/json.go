package apitest

import (
	"encoding/json"
	"fmt"
	"math/big"
	"slices"
	"strings"
)

// Array returns a JSON array whose elements are element(0) to element(n-1).
func Array(n int, element func(i int) string) string {
	elements := make([]string, n)
	for i := range elements {
		elements[i] = element(i)
	}
	return "[" + strings.Join(elements, ",") + "]"
}

func decode(text string) (any, error) {
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	var value any
	err := decoder.Decode(&value)
	return value, err
}

func encode(value any) string {
	text, err := json.Marshal(value)
	if err != nil {
		return fmt.Sprint(value)
	}
	return string(text)
}

func equal(a, b any) bool { return holds(a, b) && holds(b, a) }

// holds reports whether got is want, but for further keys in its objects.
// Numbers are compared by their exact values.
func holds(got, want any) bool {
	switch want := want.(type) {
	case map[string]any:
		object, ok := got.(map[string]any)
		for key, member := range want {
			if value, found := object[key]; !found || !holds(value, member) {
				return false
			}
		}
		return ok
	case []any:
		list, ok := got.([]any)
		return ok && slices.EqualFunc(list, want, holds)
	case json.Number:
		number, _ := got.(json.Number)
		x, isNumber := new(big.Rat).SetString(string(number))
		y, _ := new(big.Rat).SetString(string(want))
		return isNumber && x.Cmp(y) == 0
	}
	return got == want
}
