package object

import (
	"bytes"
	"fmt"
	"math"
	"net/url"
	"strconv"
	"strings"

	"go.mongodb.org/mongo-driver/v2/x/bsonx/bsoncore"
)

// Elements is a run of BSON elements: a document without its frame. Reading one
// field of it decodes no other.
type Elements []byte

// Encode returns the BSON elements of a document.
func Encode(doc Doc) Elements {
	if len(doc) == 0 {
		return nil
	}
	dst := make([]byte, 0, 256)
	for _, field := range doc {
		dst = AppendElement(dst, EscapeKey(field.Key), field.Value)
	}
	return dst
}

// ElementsOf returns the elements of a whole BSON document, without copying them.
func ElementsOf(document []byte) Elements { return document[4 : len(document)-1] }

// BSON returns the elements as a whole BSON document.
func (e Elements) BSON() []byte { return bsoncore.BuildDocument(make([]byte, 0, len(e)+5), e) }

// Get decodes one field.
func (e Elements) Get(key string) (any, bool) {
	if value, found := e.find(key); found {
		return decodeValue(value), true
	}
	return nil, false
}

// Doc decodes every field.
func (e Elements) Doc() Doc {
	count := 0
	for range e.all() {
		count++
	}
	return e.AppendTo(make(Doc, 0, count))
}

// AppendTo decodes every field onto the end of doc.
func (e Elements) AppendTo(doc Doc) Doc {
	for element := range e.all() {
		doc = append(doc, Field{unescapeKey(string(element.key)), decodeValue(element.value)})
	}
	return doc
}

var keyEscaper = strings.NewReplacer("%", "%25", ".", "%2E", "$", "%24", "\x00", "%00")

// EscapeKey returns a key as it is stored. MongoDB cannot query or index a key
// that holds a dot, a dollar or a NUL, so these are percent-encoded, and the
// empty key is a lone percent sign.
func EscapeKey(key string) string {
	if key == "" {
		return "%"
	}
	for i := range len(key) {
		if c := key[i]; c == '%' || c == '.' || c == '$' || c == 0 {
			return keyEscaper.Replace(key)
		}
	}
	return key
}

func unescapeKey(stored string) string {
	if stored == "%" {
		return ""
	}
	if key, err := url.PathUnescape(stored); err == nil {
		return key
	}
	return stored
}

// AppendElement appends the BSON element for a value, under a key that is escaped already.
func AppendElement(dst []byte, key string, value any) []byte {
	switch v := value.(type) {
	case nil:
		return bsoncore.AppendNullElement(dst, key)
	case bool:
		return bsoncore.AppendBooleanElement(dst, key, v)
	case int64:
		if v >= math.MinInt32 && v <= math.MaxInt32 {
			return bsoncore.AppendInt32Element(dst, key, int32(v))
		}
		return bsoncore.AppendInt64Element(dst, key, v)
	case float64:
		return bsoncore.AppendDoubleElement(dst, key, v)
	case string:
		return bsoncore.AppendStringElement(dst, key, v)
	case Instant:
		return bsoncore.AppendDateTimeElement(dst, key, int64(v))
	case ID:
		return bsoncore.AppendObjectIDElement(dst, key, v)
	case Doc:
		start, dst := bsoncore.AppendDocumentElementStart(dst, key)
		for _, field := range v {
			dst = AppendElement(dst, EscapeKey(field.Key), field.Value)
		}
		return closeDocument(dst, start)
	case []any:
		start, dst := bsoncore.AppendArrayElementStart(dst, key)
		for i, item := range v {
			dst = AppendElement(dst, strconv.Itoa(i), item)
		}
		return closeDocument(dst, start)
	}
	panic(fmt.Sprintf("object: %T is not a value", value))
}

func closeDocument(dst []byte, start int32) []byte {
	dst = append(dst, 0)
	return bsoncore.UpdateLength(dst, start, int32(len(dst))-start)
}

// decodeValue reads the types that AppendElement writes. Any other, which only
// a write behind the server's back can leave, reads as its description.
func decodeValue(value bsoncore.Value) any {
	switch value.Type {
	case bsoncore.TypeNull:
		return nil
	case bsoncore.TypeBoolean:
		return value.Boolean()
	case bsoncore.TypeInt32:
		return int64(value.Int32())
	case bsoncore.TypeInt64:
		return value.Int64()
	case bsoncore.TypeDouble:
		return value.Double()
	case bsoncore.TypeString:
		return value.StringValue()
	case bsoncore.TypeDateTime:
		return Instant(value.DateTime())
	case bsoncore.TypeObjectID:
		return ID(value.ObjectID())
	case bsoncore.TypeEmbeddedDocument:
		return ElementsOf(value.Data).Doc()
	case bsoncore.TypeArray:
		list := []any{}
		for element := range ElementsOf(value.Data).all() {
			list = append(list, decodeValue(element.value))
		}
		return list
	default:
		return value.String()
	}
}

// Equal reports whether two documents would be stored alike.
func (d Doc) Equal(other Doc) bool { return bytes.Equal(Encode(d), Encode(other)) }
