package schema

import (
	"slices"

	"objserver/internal/object"
)

// The keywords that objserver adds to JSON Schema.
const (
	keywordSubItem  = "x-types"
	keywordAttached = "x-attached"
)

// readKeywords finds the sub-items and the attached objects. The types that they
// name need not exist yet, so that types can hold each other.
func (r *rules) readKeywords(nodes []node) (faults object.Faults) {
	fieldOf := map[node]string{}
	for _, n := range reachable(r.root, always) {
		for key, property := range n.Properties {
			fieldOf[property] = key
		}
	}
	for _, n := range nodes {
		if value, used := r.written(n).Get(keywordSubItem); used {
			list, _ := value.([]any)
			if r.subItems[n] = object.ListAt[string](r.written(n), keywordSubItem); len(list) == 0 || !every(list, isTypeName) {
				faults.Add(r.pointerTo(n.Location)+"/"+keywordSubItem, "expected an array of one or more names of types")
			}
			if slices.Contains(n.Types, "array") {
				faults.Add(r.pointerTo(n.Location)+"/"+keywordSubItem, "for a list of sub-items, it belongs on items")
			}
		}
		if value, used := r.written(n).Get(keywordAttached); used {
			if why := r.attach(fieldOf[n], value); why != "" {
				faults.Add(r.pointerTo(n.Location)+"/"+keywordAttached, "%s", why)
			}
		}
	}
	for _, n := range reachable(r.root, inPlace) { // an attached object is never among the fields
		n.Required = slices.DeleteFunc(n.Required, func(key string) bool { return r.attached[key] != "" })
	}
	return faults
}

func (r *rules) attach(field string, named any) (fault string) {
	name, err := object.ParseName(field)
	switch {
	case !isTypeName(named):
		return "expected the name of a type"
	case field == "":
		return "only a top-level field can be an attached object"
	case err != nil || string(name) != field:
		return "the key of an attached object must be a valid name"
	case r.attached[field] == "": // the more specific type's comes first
		r.attached[field] = named.(string)
	}
	r.attachedAll[field] = append(r.attachedAll[field], named.(string))
	return ""
}

func isTypeName(value any) bool {
	text, _ := value.(string)
	return typeName.MatchString(text)
}

func every[T any](items []T, test func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !test(item) })
}
