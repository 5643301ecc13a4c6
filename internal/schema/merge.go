package schema

import (
	"slices"

	"objserver/internal/object"
	"objserver/internal/query"
)

// Merge applies a merge patch to an object's fields. A point that is sent in
// another form than it is stored in is replaced, as merging would mix the two.
func (t *Type) Merge(fields, patch object.Doc) object.Doc { return t.MergeAt(nil, fields, patch) }

// MergeAt is Merge for the value at a path.
func (t *Type) MergeAt(path query.Path, value, patch object.Doc) object.Doc {
	return object.MergePatch(t.withoutReplacedPoints(path, value, patch), patch)
}

// withoutReplacedPoints empties each point that the patch has in another form, so that its field keeps its place.
func (t *Type) withoutReplacedPoints(path query.Path, value, patch object.Doc) object.Doc {
	if t.rules == nil || len(value) == 0 || len(patch) == 0 {
		return value
	}
	if isLonLat(value) != isLonLat(patch) && slices.ContainsFunc(t.nodesAt(path), func(n node) bool { return isPointFormat(n.Format) }) {
		return object.Doc{}
	}
	inner := map[string]object.Doc{}
	for _, field := range patch {
		inner[field.Key], _ = field.Value.(object.Doc)
	}
	value = slices.Clone(value)
	for i, field := range value {
		if doc, isDoc := field.Value.(object.Doc); isDoc {
			value[i].Value = t.withoutReplacedPoints(append(slices.Clip(path), field.Key), doc, inner[field.Key])
		}
	}
	return value
}

func isLonLat(doc object.Doc) bool { return doc[0].Key == "lon" || doc[0].Key == "lat" }
