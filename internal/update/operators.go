package update

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"objserver/internal/object"
	"objserver/internal/query"
)

var operators = []string{
	"$set", "$unset", "$inc", "$mul", "$min", "$max", "$push", "$addToSet", "$pop", "$pull", "$pullAll", "$rename", "$bit",
}

// change is what an operator does to one value.
type change = func(old any) (any, error)

func parseOperation(operator, dotted string, operand any, schema Schema) (op operation, err error) {
	op.operator = operator
	if op.path, err = parsePath(dotted); err == nil && operator == "$rename" {
		target, _ := operand.(string)
		op.from = op.path
		op.path, err = parsePath(target)
	} else if err == nil {
		op.change, err = parseChange(operator, op.path, operand, schema)
	}
	if err != nil && object.Is(err, object.Internal) {
		err = object.BadRequest("%s.%s: %v", operator, object.Shorten(dotted), err)
	}
	return op, err
}

func parsePath(dotted string) (query.Path, error) {
	if object.IsServerKey(dotted) {
		key, _, _ := strings.Cut(dotted, ".")
		return nil, object.InvalidAt(object.Pointer("", key), "keys that start with _ are the server's")
	}
	if strings.HasPrefix(dotted, "$") || strings.Contains(dotted, ".$") {
		return nil, errors.New(`a key in a path cannot start with $; write \$ for one that does`)
	}
	return query.ParsePath(dotted)
}

func parseChange(operator string, path query.Path, operand any, schema Schema) (change, error) {
	switch operator {
	case "$set":
		return func(any) (any, error) { return operand, nil }, nil
	case "$unset":
		return func(any) (any, error) { return absent{}, nil }, nil
	case "$min", "$max":
		return extreme(schema.Stored(path, operand), operator == "$max"), nil
	case "$inc", "$mul":
		return arithmetic(operand, operator == "$mul")
	case "$bit":
		return bitwise(operand)
	case "$push", "$addToSet":
		return appending(path, operand, operator == "$addToSet", schema)
	case "$pop":
		return popping(operand)
	case "$pullAll":
		list, ok := operand.([]any)
		if !ok {
			return nil, fmt.Errorf("expected an array, not %s", object.KindOf(operand))
		}
		return removing(isAmong(storedAll(path, list, schema))), nil
	}
	matches, err := pullTest(path, operand, schema)
	return removing(matches), err
}

func extreme(bound any, greatest bool) change {
	return func(old any) (any, error) {
		if order := object.Compare(bound, old); isAbsent(old) || order != 0 && order > 0 == greatest {
			return bound, nil
		}
		return old, nil
	}
}

func storedAll(path query.Path, values []any, schema Schema) []any {
	stored := slices.Clone(values)
	for i, value := range stored {
		stored[i] = schema.Stored(append(slices.Clip(path), "0"), value)
	}
	return stored
}
