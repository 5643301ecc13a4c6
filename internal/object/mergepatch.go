package object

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
