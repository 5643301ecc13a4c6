package publish

import (
	"cmp"
	"slices"
	"strings"

	"objserver/internal/object"
	"objserver/internal/schema"
)

// describeType returns the schema of a type's objects as they are read.
func describeType(t *schema.Type) object.Doc {
	own := object.At[object.Doc](t.Definition, "schema")
	// The server's keys stand beside the fields, so the top level cannot be closed.
	fields := describeSchema(own.Without("additionalProperties"), own, 0)
	kind := object.D("type", "object", "properties", object.D(object.KeyType, object.D("type", "string", "enum", []any{t.Name})))
	return object.D("title", cmp.Or(object.At[string](t.Definition, "title"), t.Name),
		"allOf", []any{object.D("$ref", "#/components/schemas/Object"), kind, fields})
}

// describeSchema rewrites JSON Schema in the older dialect of OpenAPI 3.0. What that
// cannot say is left out, so the result takes at least all that the type does.
func describeSchema(value any, root object.Doc, refs int) object.Doc {
	const maxRefs = 3 // references are written out, and may be recursive
	source, _ := value.(object.Doc)
	if point := schema.PointSchema(object.At[string](source, "format")); point != nil {
		source = object.MergePatch(source.Without("default", "items", "properties", "required"), point.With("type", pointType(source)))
	}
	if target, ok := strings.CutPrefix(object.At[string](source, "$ref"), "#"); ok && refs < maxRefs {
		referred, _ := object.Follow(root, target)
		return object.MergePatch(describeSchema(referred, root, refs+1), describeSchema(source.Without("$ref"), root, refs))
	}
	described := object.Doc{}
	for _, field := range source {
		described = append(described, describeKeyword(field, func(sub any) any { return describeSchema(sub, root, refs) })...)
	}
	if _, hasItems := described.Get("items"); object.At[string](described, "type") == "array" && !hasItems || object.At[any](source, "prefixItems") != nil {
		described = described.With("items", object.D("nullable", true))
	}
	if _, typed := described.Get("type"); !typed {
		described = described.With("nullable", true)
	}
	return described
}

func pointType(source object.Doc) any {
	if slices.Contains(object.ListAt[string](source, "type"), "null") {
		return []any{"object", "null"}
	}
	return "object"
}

func describeKeyword(field object.Field, describe func(any) any) object.Doc {
	switch key, value := field.Key, field.Value; key {
	case "title", "description", "format", "enum", "minimum", "maximum", "multipleOf", "minLength", "maxLength",
		"pattern", "minItems", "maxItems", "uniqueItems", "deprecated", "required":
		return object.Doc{field}
	case "const":
		return object.D("enum", []any{value})
	case "type":
		return describeTypes(value)
	case "items", "additionalProperties":
		return object.D(key, describe(value))
	case "properties":
		properties := slices.Clone(value.(object.Doc))
		for i := range properties {
			properties[i].Value = describe(properties[i].Value)
		}
		return object.D(key, properties)
	case "allOf", "anyOf":
		parts := slices.Clone(value.([]any))
		for i := range parts {
			parts[i] = describe(parts[i])
		}
		return object.D(key, parts)
	}
	return nil
}

func describeTypes(value any) object.Doc {
	names, isList := value.([]any)
	if !isList {
		names = []any{value}
	}
	others := slices.DeleteFunc(slices.Clone(names), func(name any) bool { return name == "null" })
	switch {
	case len(others) != 1:
		return nil
	case len(names) > 1:
		return object.D("type", others[0], "nullable", true)
	}
	return object.D("type", others[0])
}
