package update

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"objserver/internal/object"
	"objserver/internal/query"
)

// onArray returns a change of an array. A missing one is taken as empty if creates, else left missing.
func onArray(creates bool, edit func([]any) []any) change {
	return func(old any) (any, error) {
		list, isList := old.([]any)
		switch {
		case isAbsent(old) && !creates:
			return old, nil
		case !isList && !isAbsent(old):
			return nil, fmt.Errorf("it needs an array, and the field holds %s", object.KindOf(old))
		}
		return edit(slices.Clone(list)), nil
	}
}

func appending(path query.Path, operand any, distinct bool, schema Schema) (change, error) {
	values := []any{operand}
	if doc, _ := operand.(object.Doc); slices.ContainsFunc(doc, func(f object.Field) bool { return f.Key == "$each" }) {
		var isList bool
		if values, isList = doc[0].Value.([]any); !isList || len(doc) > 1 {
			return nil, errors.New("$each takes an array, and nothing beside it")
		}
	}
	values = storedAll(path, values, schema)
	return onArray(true, func(list []any) []any {
		if !distinct {
			return append(list, values...)
		}
		seen, old := map[string]bool{}, len(list)
		for i, value := range slices.Concat(list, values) {
			key := string(object.AppendOrdered(nil, value))
			if i >= old && !seen[key] {
				list = append(list, value)
			}
			seen[key] = true
		}
		return list
	}), nil
}

func popping(operand any) (change, error) {
	end, _ := object.Number(operand)
	if end != 1 && end != -1 {
		return nil, errors.New("expected 1 for the last element, or -1 for the first")
	}
	return onArray(false, func(list []any) []any {
		if end == 1 {
			return list[:max(0, len(list)-1)]
		}
		return list[min(1, len(list)):]
	}), nil
}

func removing(matches func(any) bool) change {
	return onArray(false, func(list []any) []any { return slices.DeleteFunc(list, matches) })
}

func isAmong(values []any) func(any) bool {
	return query.Test{Condition: query.OneOf(values...)}.Match
}

// pullTest reads $pull's operand: a value, operators for an element, or a filter on its fields.
func pullTest(path query.Path, operand any, schema Schema) (func(any) bool, error) {
	doc, isDoc := operand.(object.Doc)
	if !isDoc {
		return isAmong(storedAll(path, []any{operand}, schema)), nil
	}
	ofElement := len(doc) > 0 && strings.HasPrefix(doc[0].Key, "$") && !slices.Contains([]string{"$and", "$or", "$nor"}, doc[0].Key)
	if !ofElement {
		doc = object.D("$elemMatch", doc)
	}
	filter, err := query.ParseTest(doc, path, "$pull."+path.String(), schema)
	return func(element any) bool {
		if ofElement {
			return filter(element)
		}
		return object.RankOf(element) == object.RankDoc && filter([]any{element})
	}, err
}
