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
	for element, rest, ok := e.cut(); ok; element, rest, ok = rest.cut() {
		if string(element.key) == key {
			return element.value, true
		}
	}
	return bsoncore.Value{}, false
}

// Has reports whether there is a key.
func (e Elements) Has(key string) bool {
	_, found := e.find(key)
	return found
}

// SameAt reports whether two documents hold the same bytes at a key, or both lack it.
func (e Elements) SameAt(other Elements, key string) bool {
	a, _ := e.find(key)
	b, _ := other.find(key)
	return a.Equal(b)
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

// Items yields the documents in the array at a key, without decoding them.
func (e Elements) Items(key string) iter.Seq[Elements] {
	return func(yield func(Elements) bool) {
		for item := range e.Within(key).all() {
			if !yield(within(item.value)) {
				return
			}
		}
	}
}

// Text returns the bytes of the string at a key, without copying them, or nil.
func (e Elements) Text(key string) []byte {
	if value, _ := e.find(key); value.Type == bsoncore.TypeString {
		return value.Data[4 : len(value.Data)-1]
	}
	return nil
}

// Since returns the elements that differ from an earlier document's, if both have the same keys in the same order.
func (e Elements) Since(earlier Elements) (differing Elements, sameKeys bool) {
	for len(e) > 0 {
		now, rest, ok := e.cut()
		was, earlierRest, had := earlier.cut()
		if !ok || !had || !bytes.Equal(now.key, was.key) {
			return nil, false
		}
		if !now.value.Equal(was.value) {
			differing = append(differing, e[:len(e)-len(rest)]...)
		}
		e, earlier = rest, earlierRest
	}
	return differing, len(earlier) == 0
}
