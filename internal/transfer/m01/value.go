package m01

import (
	"encoding/base64"
	"fmt"
	"math"
	"strconv"
	"time"
	"unicode/utf8"

	"go.mongodb.org/mongo-driver/v2/bson"

	"objserver/internal/object"
)

// decoder turns BSON into values that JSON can hold, and notes where that changes their form.
type decoder struct{ notes notes }

// document decodes a document that the driver has validated.
func (d *decoder) document(raw bson.Raw, pointer string) object.Doc {
	elements, _ := raw.Elements()
	doc, keys := make(object.Doc, len(elements)), make(map[string]int, len(elements))
	for _, element := range elements {
		keys[element.Key()] = 0
	}
	for i, element := range elements {
		key := d.key(element.Key(), keys, pointer)
		doc[i] = object.Field{Key: key, Value: d.value(element.Value(), object.Pointer(pointer, key))}
	}
	return doc
}

// key makes a key valid and single. Uses counts the tries at each key of the document.
func (d *decoder) key(stored string, uses map[string]int, pointer string) string {
	if uses[stored]++; uses[stored] == 1 && utf8.ValidString(stored) {
		return stored
	}
	quoted := strconv.Quote(stored)
	for ; ; uses[stored]++ {
		key := fmt.Sprintf("%s-%d", quoted[1:len(quoted)-1], uses[stored])
		if _, taken := uses[key]; !taken {
			uses[key] = 1
			d.notes.add(Value, "the key %s is repeated or is not UTF-8, and is now %s", object.Quote(stored), object.Pointer(pointer, key))
			return key
		}
	}
}

func (d *decoder) value(raw bson.RawValue, pointer string) any {
	switch raw.Type {
	case bson.TypeEmbeddedDocument:
		return d.document(raw.Document(), pointer)
	case bson.TypeArray:
		values, _ := raw.Array().Values()
		list := make([]any, len(values))
		for i, value := range values {
			list[i] = d.value(value, pointer+"/"+strconv.Itoa(i))
		}
		return list
	}
	if value, ok := plain(raw); ok {
		return value
	}
	d.notes.add(Value, "JSON cannot hold the %s at %s, so it is in Extended JSON", raw.Type, pointer)
	return extended(raw)
}

// plain returns a value that JSON has a form for. An id is text, as a caller would send and look for it.
func plain(raw bson.RawValue) (any, bool) {
	switch raw.Type {
	case bson.TypeNull, 0: // 0 is that of a key which is not there
		return nil, true
	case bson.TypeBoolean:
		return raw.Boolean(), true
	case bson.TypeInt32, bson.TypeInt64:
		return raw.AsInt64(), true
	case bson.TypeDouble:
		return raw.Double(), !math.IsNaN(raw.Double()) && !math.IsInf(raw.Double(), 0)
	case bson.TypeString:
		return raw.StringValue(), utf8.ValidString(raw.StringValue())
	case bson.TypeObjectID:
		return raw.ObjectID().Hex(), true
	case bson.TypeDateTime:
		instant := object.Instant(raw.DateTime())
		return instant, instant.Time().Year() >= 0 && instant.Time().Year() <= 9999
	}
	return nil, false
}

// extended returns a value in canonical Extended JSON. One that holds broken text
// has no such form, and becomes its bytes.
func extended(raw bson.RawValue) any {
	asBytes := func(data []byte) any {
		return object.D("$binary", object.D("base64", base64.StdEncoding.EncodeToString(data), "subType", "00"))
	}
	if raw.Type == bson.TypeString {
		return asBytes([]byte(raw.StringValue()))
	}
	text, err := bson.MarshalExtJSON(bson.D{{Key: "v", Value: raw}}, true, false)
	var back struct{ V bson.RawValue }
	if err == nil && bson.UnmarshalExtJSON(text, true, &back) == nil && (raw.Type == bson.TypeDouble || raw.Type == bson.TypeDecimal128 || back.V.Equal(raw)) {
		if value, err := object.ParseJSON(text); err == nil {
			return value.(object.Doc)[0].Value
		}
	}
	return object.D("$type", int64(raw.Type), "$value", asBytes(raw.Value))
}

// The numbers that Python's date.toordinal gives to 1970-01-01 and 9999-12-31.
const epochDay, lastDay = 719_163, 3_652_059

// readDate converts what m01.mongo stored for a date to the form of a schema's format.
func readDate(format string, value any) any {
	const dayLength = object.Instant(24 * time.Hour / time.Millisecond)
	instant, isTime := value.(object.Instant)
	if day, ok := object.Number(value); ok && day == math.Trunc(day) && day >= 1 && day <= lastDay {
		instant, isTime = object.Instant(day-epochDay)*dayLength, true
	}
	switch {
	case isTime && format == "date-time":
		return instant
	case isTime && format == "date" && instant%dayLength == 0:
		return instant.Time().Format(time.DateOnly)
	}
	return value
}

// textOf returns a value as text: a string as it is, nothing for null, and else its JSON.
func textOf(value any) string {
	if text, ok := value.(string); ok || value == nil {
		return text
	}
	return string(object.JSON(value))
}
