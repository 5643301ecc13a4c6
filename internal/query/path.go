package query

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"objserver/internal/object"
)

// Path leads to a value inside an object, by keys and positions in arrays.
type Path []string

// publicKeys are the server's keys that a caller can filter and sort by.
var publicKeys = []string{
	object.KeyID, object.KeyParent, object.KeyName, object.KeyType,
	object.KeyVersion, object.KeyCreated, object.KeyModified,
}

// ParsePath reads a caller's dotted path. The error says what is wrong with it.
func ParsePath(dotted string) (Path, error) {
	path, err := splitPath(dotted)
	if err == nil && object.IsServerKey(path[0]) && (len(path) > 1 || !slices.Contains(publicKeys, path[0])) {
		err = fmt.Errorf("%s is not a stored key; the server's are %s", object.Quote(dotted), strings.Join(publicKeys, ", "))
	}
	return path, err
}

// splitPath reads a dotted path, in which \. is a dot that belongs to a key,
// \$ a dollar and \\ a backslash.
func splitPath(dotted string) (Path, error) {
	var path Path
	var key []byte
	for i := 0; i < len(dotted); i++ {
		switch c := dotted[i]; {
		case c == '\\' && i+1 < len(dotted) && strings.IndexByte(`.$\`, dotted[i+1]) >= 0:
			i++
			key = append(key, dotted[i])
		case c == '.':
			path, key = append(path, string(key)), key[:0]
		default:
			key = append(key, c)
		}
	}
	switch path = append(path, string(key)); {
	case slices.Contains(path, ""):
		return nil, fmt.Errorf("the field path %s has an empty part", object.Quote(dotted))
	case len(path) > object.MaxNesting:
		return nil, errors.New("the field path is deeper than any object")
	}
	return path, nil
}

var dotEscaper = strings.NewReplacer(`\`, `\\`, ".", `\.`)

// String returns the path as a caller writes it.
func (p Path) String() string { return p.join(dotEscaper.Replace) }

// Stored returns the path as MongoDB reads it.
func (p Path) Stored() string { return p.join(object.EscapeKey) }

func (p Path) join(escape func(string) string) string {
	if len(p) == 1 {
		return escape(p[0])
	}
	keys := make([]string, len(p))
	for i, key := range p {
		keys[i] = escape(key)
	}
	return strings.Join(keys, ".")
}

// Pointer returns the path as a JSON Pointer.
func (p Path) Pointer() string {
	pointer := ""
	for _, key := range p {
		pointer = object.Pointer(pointer, key)
	}
	return pointer
}

// Is reports whether the path is just that top-level key.
func (p Path) Is(key string) bool { return len(p) == 1 && p[0] == key }

// Positional reports whether any part may mean a position in an array.
func (p Path) Positional() bool {
	return len(p) > 1 && slices.ContainsFunc(p[1:], func(key string) bool {
		_, isIndex := object.ArrayIndex(key)
		return isIndex
	})
}

// Get follows the path through objects only.
func (p Path) Get(source object.Source) (any, bool) {
	value, found := source.Get(p[0])
	for _, key := range p[1:] {
		doc, _ := value.(object.Doc)
		value, found = doc.Get(key)
	}
	return value, found
}

// Values returns what the path reaches when each array on the way, and at its
// end, stands for its elements. Null is left out.
func (p Path) Values(source object.Source) []any {
	values := []any{source}
	for _, key := range p {
		var next []any
		for _, value := range values {
			if container, ok := value.(object.Source); ok {
				child, _ := container.Get(key)
				if list, isList := child.([]any); isList {
					next = append(next, list...)
				} else {
					next = append(next, child)
				}
			}
		}
		values = next
	}
	return slices.DeleteFunc(values, func(value any) bool { return value == nil })
}
