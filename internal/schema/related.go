package schema

import (
	"slices"

	"objserver/internal/object"
)

// Related returns some types, and all that it takes to make a form for one of them:
// those that they extend or refer to, and those that they can hold in a field.
func (c *Catalog) Related(types Types) Types {
	found := slices.Clone(types)
	for i := 0; i < len(found); i++ {
		written := found[i].Definition
		required, held := Requires(written), heldBy(object.At[any](written, "schema"))
		found = append(found, c.where(func(t *Type) bool {
			return !slices.Contains(found, t) && (slices.Contains(required, t.Name) || t.IsA(held...))
		})...)
	}
	return found
}

// heldBy returns the types that a schema names for sub-items and attached objects.
func heldBy(schema any) []string {
	doc, _ := schema.(object.Doc)
	names := append(object.ListAt[string](doc, "x-types"), object.At[string](doc, "x-attached"))
	for _, field := range doc {
		names = append(names, heldBy(field.Value)...)
	}
	list, _ := schema.([]any)
	for _, element := range list {
		names = append(names, heldBy(element)...)
	}
	return names
}
