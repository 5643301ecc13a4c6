package object

import "slices"

// memberEdit changes one member of an object or array in place, and returns the
// container. It reports whether the key names a place where that can be done.
type memberEdit func(container any, key string, value any) (any, bool)

// editAt makes an edit where some keys lead. With no keys, the value takes the place of the whole.
func editAt(whole any, keys []string, value any, edit memberEdit) (any, bool) {
	switch len(keys) {
	case 0:
		return value, true
	case 1:
		return edit(whole, keys[0], value)
	}
	inner, _ := member(whole, keys[0])
	inner, ok := editAt(inner, keys[1:], value, edit)
	if !ok {
		return nil, false
	}
	return replaceMember(whole, keys[0], inner)
}

// position returns where a container has a key, or -1.
func position(container any, key string) int {
	switch c := container.(type) {
	case Doc:
		return c.index(key)
	case []any:
		if i, ok := ArrayIndex(key); ok && i < len(c) {
			return i
		}
	}
	return -1
}

func member(container any, key string) (any, bool) {
	i := position(container, key)
	if i < 0 {
		return nil, false
	}
	if doc, ok := container.(Doc); ok {
		return doc[i].Value, true
	}
	return container.([]any)[i], true
}

func replaceMember(container any, key string, value any) (any, bool) {
	i := position(container, key)
	if i < 0 {
		return nil, false
	}
	if doc, ok := container.(Doc); ok {
		doc[i].Value = value
	} else {
		container.([]any)[i] = value
	}
	return container, true
}

func removeMember(container any, key string, _ any) (any, bool) {
	i := position(container, key)
	if i < 0 {
		return nil, false
	}
	if doc, ok := container.(Doc); ok {
		return slices.Delete(doc, i, i+1), true
	}
	return slices.Delete(container.([]any), i, i+1), true
}

// insertMember sets an object's key, or makes room in an array, whose end is "-".
func insertMember(container any, key string, value any) (any, bool) {
	switch c := container.(type) {
	case Doc:
		if replaced, ok := replaceMember(c, key, value); ok {
			return replaced, true
		}
		return append(c, Field{key, value}), true
	case []any:
		if key == "-" {
			return append(c, value), true
		}
		if i, ok := ArrayIndex(key); ok && i <= len(c) {
			return slices.Insert(c, i, value), true
		}
	}
	return nil, false
}
