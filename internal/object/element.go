package object

import (
	"bytes"
	"iter"

	"go.mongodb.org/mongo-driver/v2/x/bsonx/bsoncore"
)

// element is one of some [Elements], and shares their memory.
type element struct {
	key   []byte // as it is stored
	value bsoncore.Value
}

// cut returns the first element and those after it, or false if there is no whole one.
func (e Elements) cut() (first element, rest Elements, ok bool) {
	if len(e) == 0 {
		return first, nil, false
	}
	end := 1 + bytes.IndexByte(e[1:], 0)
	if end == 0 {
		return first, nil, false
	}
	first.key = e[1:end]
	first.value, rest, ok = bsoncore.ReadValue(e[end+1:], bsoncore.Type(e[0]))
	return first, rest, ok
}

func (e Elements) all() iter.Seq[element] {
	return func(yield func(element) bool) {
		for next, rest, ok := e.cut(); ok && yield(next); {
			next, rest, ok = rest.cut()
		}
	}
}

func (e Elements) find(key string) (bsoncore.Value, bool) {
	key = EscapeKey(key)
	for element := range e.all() {
		if string(element.key) == key {
			return element.value, true
		}
	}
	return bsoncore.Value{}, false
}

// Within returns the elements of the document at a key, without decoding them, or nil.
func (e Elements) Within(key string) Elements {
	value, _ := e.find(key)
	return within(value)
}

// within returns the elements of a document or an array, and none for any other value.
func within(value bsoncore.Value) Elements {
	if value.Type != bsoncore.TypeEmbeddedDocument && value.Type != bsoncore.TypeArray {
		return nil
	}
	return ElementsOf(value.Data)
}
