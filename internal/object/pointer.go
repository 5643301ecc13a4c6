package object

import "strings"

var (
	pointerEscaper   = strings.NewReplacer("~", "~0", "/", "~1")
	pointerUnescaper = strings.NewReplacer("~1", "/", "~0", "~")
)

// Pointer extends a JSON Pointer (RFC 6901) by one key.
func Pointer(parent, key string) string { return parent + "/" + pointerEscaper.Replace(key) }

// splitPointer returns a JSON Pointer's keys, and whether it is well-formed.
func splitPointer(pointer string) ([]string, bool) {
	keys := strings.Split(pointer, "/")
	if keys[0] != "" || strings.Count(pointer, "~") != strings.Count(pointer, "~0")+strings.Count(pointer, "~1") {
		return nil, false
	}
	for i, key := range keys {
		keys[i] = pointerUnescaper.Replace(key)
	}
	return keys[1:], true
}

// Follow returns the value that a JSON Pointer refers to.
func Follow(value any, pointer string) (any, bool) {
	keys, found := splitPointer(pointer)
	for ; found && len(keys) > 0; keys = keys[1:] {
		value, found = member(value, keys[0])
	}
	if !found {
		return nil, false
	}
	return value, true
}
