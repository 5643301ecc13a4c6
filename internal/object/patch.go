package object

import (
	"context"
	"fmt"
	"slices"
	"strings"
)

// JSONPatch is a list of well-formed JSON Patch (RFC 6902) operations.
type JSONPatch []Doc

// ParseJSONPatch checks the shape of each operation.
func ParseJSONPatch(value any) (JSONPatch, error) {
	list, ok := value.([]any)
	if !ok {
		return nil, BadRequest("a JSON Patch is an array of operations, not %s", KindOf(value))
	}
	patch := make(JSONPatch, len(list))
	for i, item := range list {
		patch[i], _ = item.(Doc)
		if why := operationFault(patch[i]); why != "" {
			return nil, BadRequest("operation %d of the JSON Patch %s", i, why)
		}
	}
	return patch, nil
}

func operationFault(operation Doc) string {
	isPointer := func(key string) bool {
		value, _ := operation.Get(key)
		text, ok := value.(string)
		_, valid := splitPointer(text)
		return ok && valid
	}
	switch At[string](operation, "op") {
	case "add", "replace", "test":
		if _, ok := operation.Get("value"); !ok {
			return "needs a value"
		}
	case "move", "copy":
		if !isPointer("from") {
			return `needs a JSON Pointer, such as "/a/b", in from`
		}
	case "remove":
	default:
		return "needs an op: add, remove, replace, move, copy or test"
	}
	if !isPointer("path") {
		return `needs a JSON Pointer, such as "/a/b", in path`
	}
	return ""
}

// Apply returns the patched document, in which instants and ids are strings.
//
// It works on values rather than through a library's JSON text, which would
// compare numbers by their spelling and take a missing value for null.
func (p JSONPatch) Apply(ctx context.Context, target Doc) (Doc, error) {
	patched, err := p.ApplyToValue(ctx, target)
	doc, ok := patched.(Doc)
	if err == nil && !ok {
		err = InvalidAt("", "the JSON Patch must leave an object, not %s", KindOf(patched))
	}
	return doc, err
}

// ApplyToValue is Apply for any value.
func (p JSONPatch) ApplyToValue(ctx context.Context, target any) (any, error) {
	w := patcher{root: plainCopy(target)}
	for i, operation := range p {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		w.position = i
		if err := w.apply(operation); err != nil {
			return nil, err
		}
	}
	return w.root, nil
}

// patcher changes its own copy of a document in place.
type patcher struct {
	root     any
	position int // of the operation under way
	copied   int // bytes, since each copy can double the document
}

func (w *patcher) apply(operation Doc) error {
	path, from, value := At[string](operation, "path"), At[string](operation, "from"), At[any](operation, "value")
	switch At[string](operation, "op") {
	case "add":
		return w.put(path, plainCopy(value), insertMember)
	case "replace":
		return w.put(path, plainCopy(value), replaceMember)
	case "remove":
		return w.put(path, nil, removeMember)
	case "move":
		return w.move(from, path)
	case "copy":
		return w.copy(from, path)
	}
	if got, found := Follow(w.root, path); found && sameJSON(got, value) {
		return nil
	}
	return Errorf(Conflict, "test_failed", "the JSON Patch's test failed: %s is not %s", Quote(path), Shorten(string(JSON(value))))
}

func (w *patcher) move(from, to string) error {
	value, found := Follow(w.root, from)
	switch {
	case !found:
		return w.refuse(from, "there is nothing to move")
	case from == to:
		return nil
	case strings.HasPrefix(to, from+"/"):
		return w.refuse(to, "a value cannot be moved into itself")
	}
	if err := w.put(from, nil, removeMember); err != nil {
		return err
	}
	return w.put(to, value, insertMember)
}

func (w *patcher) copy(from, to string) error {
	value, found := Follow(w.root, from)
	if !found {
		return w.refuse(from, "there is nothing to copy")
	}
	if w.copied += len(JSON(value)); w.copied > MaxObjectBytes {
		return Exceeds("the JSON Patch copies more than the limit of %d MiB for one object", MaxObjectBytes>>20)
	}
	return w.put(to, plainCopy(value), insertMember)
}

// put makes an edit with a value where a pointer leads.
func (w *patcher) put(pointer string, value any, edit memberEdit) error {
	keys, _ := splitPointer(pointer)
	if depth, _ := measure(value); depth > 0 && len(keys)+depth > MaxNesting {
		return errNesting()
	}
	root, ok := editAt(w.root, keys, value, edit)
	if !ok {
		return w.refuse(pointer, "there is no such place")
	}
	w.root = root
	return nil
}

func (w *patcher) refuse(pointer, why string) error {
	return InvalidAt(pointer, "%s, so operation %d of the JSON Patch cannot be applied", why, w.position)
}

// plainCopy returns a deep copy of a value as its JSON would read back.
func plainCopy(value any) any {
	switch v := value.(type) {
	case Doc:
		doc := make(Doc, len(v))
		for i, field := range v {
			doc[i] = Field{field.Key, plainCopy(field.Value)}
		}
		return doc
	case []any:
		list := make([]any, len(v))
		for i, item := range v {
			list[i] = plainCopy(item)
		}
		return list
	case Instant, ID:
		return fmt.Sprint(v)
	}
	return value
}

// sameJSON is JSON's own equality, in which the order of keys does not count.
func sameJSON(a, b any) bool {
	switch x := a.(type) {
	case Doc:
		y, ok := b.(Doc)
		return ok && slices.EqualFunc(x.sorted(), y.sorted(), func(f, g Field) bool {
			return f.Key == g.Key && sameJSON(f.Value, g.Value)
		})
	case []any:
		y, ok := b.([]any)
		return ok && slices.EqualFunc(x, y, sameJSON)
	}
	return Compare(a, b) == 0
}

// Keys returns the top-level keys that the patch names.
func (p JSONPatch) Keys() (keys []string) {
	for _, operation := range p {
		for _, member := range []string{"path", "from"} {
			if steps := strings.SplitN(At[string](operation, member), "/", 3); len(steps) > 1 {
				keys = append(keys, pointerUnescaper.Replace(steps[1]))
			}
		}
	}
	return keys
}
