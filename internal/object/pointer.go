package object

import "strings"

var (
	pointerEscaper   = strings.NewReplacer("~", "~0", "/", "~1")
	pointerUnescaper = strings.NewReplacer("~1", "/", "~0", "~")
)

// Pointer extends a JSON Pointer (RFC 6901) by one key.
func Pointer(parent, key string) string { return parent + "/" + pointerEscaper.Replace(key) }

// Follow returns the value that a JSON Pointer refers to.
func Follow(value any, pointer string) (any, bool) {
	keys := strings.Split(pointer, "/")
	if keys[0] != "" {
		return nil, false
	}
	for _, key := range keys[1:] {
		found := false
		switch container := value.(type) {
		case Doc:
			value, found = container.Get(pointerUnescaper.Replace(key))
		case []any:
			if i, ok := ArrayIndex(key); ok && i < len(container) {
				value, found = container[i], true
			}
		}
		if !found {
			return nil, false
		}
	}
	return value, true
}
