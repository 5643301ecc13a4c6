package object

import (
	"context"
	"errors"
	"slices"

	jsonpatch "github.com/evanphx/json-patch/v5"
)

// MergePatch applies a JSON Merge Patch (RFC 7396). Keys keep their places, and
// new ones come last.
func MergePatch(target, patch Doc) Doc {
	changes := make(map[string]any, len(patch))
	for _, field := range patch {
		changes[field.Key] = field.Value
	}
	merged := make(Doc, 0, len(target)+len(patch))
	for _, field := range target {
		change, changed := changes[field.Key]
		delete(changes, field.Key)
		if !changed {
			merged = append(merged, field)
		} else if change != nil {
			merged = append(merged, Field{field.Key, mergeValue(field.Value, change)})
		}
	}
	for _, field := range patch {
		if changes[field.Key] != nil {
			merged = append(merged, Field{field.Key, mergeValue(nil, field.Value)})
		}
	}
	return merged
}

func mergeValue(old, change any) any {
	patch, nested := change.(Doc)
	if !nested {
		return change
	}
	target, _ := old.(Doc)
	return MergePatch(target, patch)
}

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
		return ok && (text == "" || text[0] == '/')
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
// The library applies each run of changes. Tests are made here, because it
// compares numbers by their spelling and takes a missing value for null.
func (p JSONPatch) Apply(ctx context.Context, target Doc) (Doc, error) {
	doc, err := parseDoc(JSON(target))
	for len(p) > 0 && err == nil {
		run := slices.IndexFunc(p, func(operation Doc) bool { return At[string](operation, "op") == "test" })
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case run == 0:
			err, p = testOperation(doc, p[0]), p[1:]
		case run < 0:
			return p.change(doc)
		default:
			doc, err = p[:run].change(doc)
			p = p[run:]
		}
	}
	return doc, err
}

func (p JSONPatch) change(doc Doc) (Doc, error) {
	operations, err := jsonpatch.DecodePatch(JSON(List(p)))
	if err != nil {
		return nil, BadRequest("the JSON Patch is malformed: %v", err)
	}
	patched, err := operations.ApplyWithOptions(JSON(doc), &jsonpatch.ApplyOptions{AccumulatedCopySizeLimit: MaxObjectBytes})
	if _, tooMuch := errors.AsType[*jsonpatch.AccumulatedCopySizeError](err); tooMuch {
		return nil, Exceeds("the JSON Patch copies more than the limit of %d MiB for one object", MaxObjectBytes>>20)
	}
	if err != nil {
		pointer := ""
		if len(p) == 1 {
			pointer = At[string](p[0], "path")
		}
		return nil, InvalidAt(pointer, "the JSON Patch cannot be applied: %v", err)
	}
	return parseDoc(patched)
}

func parseDoc(text []byte) (Doc, error) {
	value, err := ParseJSON(text)
	doc, ok := value.(Doc)
	if err == nil && !ok {
		err = InvalidAt("", "the JSON Patch must leave an object, not %s", KindOf(value))
	}
	return doc, err
}

func testOperation(doc, operation Doc) error {
	pointer := At[string](operation, "path")
	want, _ := operation.Get("value")
	if got, found := Follow(doc, pointer); found && sameJSON(got, want) {
		return nil
	}
	return Errorf(Conflict, "test_failed", "the JSON Patch's test failed: %s is not %s", Quote(pointer), Shorten(string(JSON(want))))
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
