package m01

import (
	"slices"
	"strconv"
	"strings"

	"objserver/internal/object"
)

// setAside moves the values that have faults to the kept ones, each under its
// JSON Pointer. It reports whether there was any to move.
func (f *fitting) setAside(faults object.Faults) bool {
	culprits := map[string]object.Faults{}
	for _, fault := range faults {
		pointer := culprit(f.fields, fault.Pointer)
		culprits[pointer] = append(culprits[pointer], fault)
	}
	before := len(f.kept)
	f.fields = f.prune(f.fields, "", culprits).(object.Doc)
	return len(f.kept) > before
}

// culprit returns the innermost member that holds a fault and can be taken out. An
// element cannot, since the later ones would move, and nor can a sub-item's type.
func culprit(fields object.Doc, pointer string) string {
	for pointer != "" {
		outer := pointer[:strings.LastIndexByte(pointer, '/')]
		holder, _ := object.Follow(fields, outer)
		_, inDoc := holder.(object.Doc)
		if _, found := object.Follow(fields, pointer); found && inDoc && pointer != object.Pointer(outer, keyType) {
			break
		}
		pointer = outer
	}
	return pointer
}

func (f *fitting) prune(value any, pointer string, culprits map[string]object.Faults) any {
	switch v := value.(type) {
	case object.Doc:
		rest := make(object.Doc, 0, len(v))
		for _, field := range v {
			at := object.Pointer(pointer, field.Key)
			if faults := culprits[at]; faults != nil {
				f.keep(at, field.Value, describe(faults))
			} else {
				rest = append(rest, object.Field{Key: field.Key, Value: f.prune(field.Value, at, culprits)})
			}
		}
		return rest
	case []any:
		rest := slices.Clone(v)
		for i, element := range v {
			rest[i] = f.prune(element, pointer+"/"+strconv.Itoa(i), culprits)
		}
		return rest
	}
	return value
}

// keepReplacedIDs keeps the ids of sub-items that shaping found invalid, or twice in a list.
func (f *fitting) keepReplacedIDs(stored, shaped any, pointer string) {
	switch v := stored.(type) {
	case object.Doc:
		doc, _ := shaped.(object.Doc)
		id, _ := v.Get(keyID)
		if now, isText := object.At[any](doc, keyID).(string); id != nil && isText && now != strings.Trim(textOf(id), `"`) {
			f.keep(object.Pointer(pointer, keyID), id, "a sub-item needs an ObjectId of its own, and got "+now)
		}
		for _, field := range v {
			if rank := object.RankOf(field.Value); rank == object.RankDoc || rank == object.RankArray {
				f.keepReplacedIDs(field.Value, object.At[any](doc, field.Key), object.Pointer(pointer, field.Key))
			}
		}
	case []any:
		list, _ := shaped.([]any)
		for i := range min(len(v), len(list)) {
			f.keepReplacedIDs(v[i], list[i], pointer+"/"+strconv.Itoa(i))
		}
	}
}

func (f *fitting) keep(pointer string, value any, why string) {
	f.kept = append(f.kept, object.Field{Key: pointer, Value: value})
	f.notes.add(Misfit, "%s is now in %s (%s)", pointer, KeptField, why)
}

// describe words the first few faults.
func describe(faults object.Faults) string {
	const most = 3
	var parts []string
	for _, fault := range faults[:min(len(faults), most)] {
		parts = append(parts, strings.TrimSpace(fault.Pointer+" "+fault.Detail))
	}
	return strings.Join(parts, "; ")
}
