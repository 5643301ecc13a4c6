package object

import (
	"slices"
	"strconv"
	"strings"
)

// Doc is a JSON object whose keys keep their order.
type Doc []Field

// Field is one member of a [Doc].
type Field struct {
	Key   string
	Value any
}

// Source is something whose top-level fields can be looked up.
type Source interface {
	Get(key string) (value any, found bool)
}

// D builds a Doc from keys and values in turn.
func D(pairs ...any) Doc {
	doc := make(Doc, len(pairs)/2)
	for i := range doc {
		doc[i] = Field{pairs[2*i].(string), pairs[2*i+1]}
	}
	return doc
}

// List turns a typed slice into an array value.
func List[T any](items []T) []any {
	list := make([]any, len(items))
	for i, item := range items {
		list[i] = item
	}
	return list
}

// Get returns the value of a key.
func (d Doc) Get(key string) (any, bool) {
	if i := d.index(key); i >= 0 {
		return d[i].Value, true
	}
	return nil, false
}

// At returns the value of a key if it is a T, else T's zero value.
func At[T any, S Source](source S, key string) T {
	value, _ := source.Get(key)
	typed, _ := value.(T)
	return typed
}

// ListAt returns those elements of the array at a key that are a T.
func ListAt[T any, S Source](source S, key string) []T {
	var items []T
	for _, value := range At[[]any](source, key) {
		if item, ok := value.(T); ok {
			items = append(items, item)
		}
	}
	return items
}

// With returns a copy of d in which key has the value, in its old place or last.
func (d Doc) With(key string, value any) Doc {
	i := d.index(key)
	if i < 0 {
		return append(slices.Clip(d), Field{key, value})
	}
	next := slices.Clone(d)
	next[i].Value = value
	return next
}

// Without returns a copy of d that lacks the keys.
func (d Doc) Without(keys ...string) Doc {
	return slices.DeleteFunc(slices.Clone(d), func(f Field) bool { return slices.Contains(keys, f.Key) })
}

func (d Doc) index(key string) int {
	for i := range d {
		if d[i].Key == key {
			return i
		}
	}
	return -1
}

// Number returns a numeric value as a float.
func Number(value any) (float64, bool) {
	switch n := value.(type) {
	case int64:
		return float64(n), true
	case float64:
		return n, true
	}
	return 0, false
}

// ArrayIndex reads a path segment as a position in an array.
func ArrayIndex(segment string) (int, bool) {
	i, err := strconv.Atoi(segment)
	return i, err == nil && i >= 0 && strconv.Itoa(i) == segment
}

// KindOf names a value's JSON type, for messages.
func KindOf(value any) string {
	switch value.(type) {
	case nil:
		return "null"
	case bool:
		return "a boolean"
	case int64, float64:
		return "a number"
	case Doc:
		return "an object"
	case []any:
		return "an array"
	}
	return "a string"
}

// IsServerKey reports whether a top-level key belongs to the server.
func IsServerKey(key string) bool { return strings.HasPrefix(key, "_") }
