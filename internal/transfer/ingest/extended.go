package ingest

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/schema"
	"objserver/internal/transfer/table"
)

// fromExtendedFields replaces, in place, the wrappers of MongoDB's Extended JSON by what they stand for.
func fromExtendedFields(doc object.Doc, pointer string, faults *object.Faults) object.Doc {
	for i, field := range doc {
		if isNested(field.Value) {
			doc[i].Value = fromExtended(field.Value, object.Pointer(pointer, field.Key), faults)
		}
	}
	return doc
}

func isNested(value any) bool {
	return object.RankOf(value) == object.RankDoc || object.RankOf(value) == object.RankArray
}

func fromExtended(value any, pointer string, faults *object.Faults) any {
	if list, isList := value.([]any); isList {
		for i, element := range list {
			if isNested(element) {
				list[i] = fromExtended(element, pointer+"/"+strconv.Itoa(i), faults)
			}
		}
		return list
	}
	doc := fromExtendedFields(value.(object.Doc), pointer, faults)
	if len(doc) != 1 {
		return doc
	}
	plain, ok := unwrapped(doc[0])
	if !ok {
		faults.Add(pointer, "%s is not valid, or has no value that JSON can keep", object.Shorten(string(object.JSON(doc))))
		return doc
	}
	return plain
}

// unwrapped returns what the only member of a document stands for. One that is no wrapper stays as it is.
func unwrapped(only object.Field) (any, bool) {
	text, isText := only.Value.(string)
	switch only.Key {
	case "$oid":
		id, ok := object.ParseID(text)
		return id.String(), ok
	case "$uuid", "$symbol":
		return text, isText
	case "$numberLong", "$numberInt", "$numberDouble", "$numberDecimal":
		if !isText {
			return only.Value, object.RankOf(only.Value) == object.RankNumber
		}
		return object.ParseNumber(text)
	case "$date":
		if ms, isNumber := only.Value.(int64); isNumber {
			return object.ParseInstant(object.Instant(ms).String())
		}
		date, ok := table.ParseDate(text) // older tools leave the colon out of the offset
		t, err := date.In(table.YMD, time.UTC)
		return object.Instant(t.UnixMilli()), ok && err == nil
	}
	return object.Doc{only}, true
}

// withDays turns the instants at midnight into days, in place, where the type wants those. MongoDB has no days.
func withDays(value any, t *schema.Type, path query.Path) any {
	switch value := value.(type) {
	case object.Instant:
		if day, atMidnight := strings.CutSuffix(value.String(), "T00:00:00.000Z"); atMidnight && describe(t, path).Format == "date" {
			return day
		}
	case object.Doc:
		for i, field := range value {
			if _, isInstant := field.Value.(object.Instant); isInstant || isNested(field.Value) {
				value[i].Value = withDays(field.Value, t, append(slices.Clip(path), field.Key))
			}
		}
	case []any:
		for i, element := range value {
			if _, isInstant := element.(object.Instant); isInstant || isNested(element) {
				value[i] = withDays(element, t, append(slices.Clip(path), strconv.Itoa(i)))
			}
		}
	}
	return value
}
