package tree

import (
	"slices"
	"strconv"
	"strings"

	"objserver/internal/access"
	"objserver/internal/object"
	"objserver/internal/query"
)

// Field names something inside the object at a path: a value, an element of a list
// by its _id or its position, or an attached object and what is inside that.
type Field struct {
	Path object.Path
	Keys []string
}

// Found is what a [Field] names: an attached object if Keys is empty, else a value in the node.
type Found struct {
	Node  *Node
	Keys  []string
	Value any
}

// reach follows a field through attached objects. If one is missing, it returns its
// owner, with the keys from that field on.
func (s *Session) reach(field Field, permission access.Permission) (holder *Node, keys []string, vacant bool, err error) {
	if len(field.Keys) > object.MaxNesting {
		return nil, nil, false, object.Exceeds("the field's path is deeper than the limit of %d levels", object.MaxNesting)
	}
	if holder, err = s.resolve(field.Path, permission, nil); err != nil {
		return nil, nil, false, err
	}
	for keys = field.Keys; len(keys) > 0 && s.typeOf(holder.object).Attached[keys[0]] != ""; keys = keys[1:] {
		if err := s.guarded(holder).checkAttached(keys[0], permission); err != nil {
			return nil, nil, false, err
		}
		attached, err := s.tx.Child(holder.ID().Slot(), object.Name(keys[0]))
		if attached == nil {
			return holder, keys, true, err
		}
		holder = holder.child(attached)
	}
	return holder, keys, false, s.guarded(holder).checkReadable(keys[:min(1, len(keys))]...)
}

// GetField returns what a field names.
func (s *Session) GetField(field Field) (Found, error) {
	holder, keys, _, err := s.reach(field, access.View)
	if err != nil {
		return Found{}, err
	}
	value, present := valueAt(holder.Fields(), keys)
	if !present {
		return Found{}, field.errMissing()
	}
	return Found{holder, keys, value}, nil
}

func (f Field) errMissing() error {
	return object.Errorf(object.NotFound, "not_found", "%s has no value at %s", f.Path, object.Quote(strings.Join(f.Keys, "/")))
}

// position returns where in a list the element is that a key names by its _id or its position, or -1.
func position(list []any, key string) int {
	at := slices.IndexFunc(list, func(element any) bool {
		doc, _ := element.(object.Doc)
		return key != "" && object.At[string](doc, object.KeyID) == key
	})
	if i, isIndex := object.ArrayIndex(key); at < 0 && isIndex && i < len(list) {
		return i
	}
	return at
}

// keyOf returns the lasting name of a list's element: its _id if it has one, else its position.
func keyOf(list []any, at int) string {
	doc, _ := list[at].(object.Doc)
	if id := object.At[string](doc, object.KeyID); id != "" && position(list, id) == at {
		return id
	}
	return strconv.Itoa(at)
}

func valueAt(value any, keys []string) (any, bool) {
	for _, key := range keys {
		present := false
		switch container := value.(type) {
		case object.Doc:
			value, present = container.Get(key)
		case []any:
			if at := position(container, key); at >= 0 {
				value, present = container[at], true
			}
		}
		if !present {
			return nil, false
		}
	}
	return value, true
}

// positions returns keys that lead to a value with each element's position in place of its _id.
func positions(fields object.Doc, keys []string) query.Path {
	path := slices.Clone(keys)
	for i, key := range keys {
		container, _ := valueAt(fields, keys[:i])
		if list, isList := container.([]any); isList {
			path[i] = strconv.Itoa(position(list, key))
		}
	}
	return path
}

// removed, as a new value, takes the old one out.
type removed struct{}

// withValue returns a container with a new value at some keys, and whether there is a place for one.
func withValue(container any, keys []string, value any) (any, bool) {
	if len(keys) > 1 {
		inner, present := valueAt(container, keys[:1])
		if !present {
			return nil, false
		}
		if value, present = withValue(inner, keys[1:], value); !present {
			return nil, false
		}
	}
	_, remove := value.(removed)
	switch container := container.(type) {
	case object.Doc:
		if remove {
			return container.Without(keys[0]), true
		}
		return container.With(keys[0], value), true
	case []any:
		if at := position(container, keys[0]); at >= 0 && remove {
			return slices.Delete(slices.Clone(container), at, at+1), true
		} else if at >= 0 {
			return slices.Replace(slices.Clone(container), at, at+1, value), true
		}
	}
	return nil, false
}
