package object

import (
	"bytes"
	"encoding/binary"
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
	end := 1
	for end < len(e) && e[end] != 0 {
		end++
	}
	if end >= len(e) {
		return first, nil, false
	}
	kind, data := bsoncore.Type(e[0]), e[end+1:]
	if size := commonSize(kind, data); size >= 4 && size <= len(data) {
		return element{e[1:end], bsoncore.Value{Type: kind, Data: data[:size]}}, data[size:], true
	}
	first.key = e[1:end]
	first.value, rest, ok = bsoncore.ReadValue(data, kind)
	return first, rest, ok
}

// commonSize returns the length of a value of the commonest types, or 0. Every query and answer comes by here.
func commonSize(kind bsoncore.Type, data []byte) int {
	switch {
	case len(data) < 4:
	case kind == bsoncore.TypeObjectID:
		return len(ID{})
	case kind == bsoncore.TypeString:
		return 4 + int(int32(binary.LittleEndian.Uint32(data)))
	case kind == bsoncore.TypeDateTime, kind == bsoncore.TypeDouble:
		return 8
	case kind == bsoncore.TypeInt32:
		return 4
	}
	return 0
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
	if value, _ := e.find(key); value.Type == bsoncore.TypeString && len(value.Data) > 4 {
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
