package ingest

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/schema"
)

// serverKeys are those that a table's columns may have.
var serverKeys = []string{
	object.KeyID, object.KeyParent, object.KeyName, object.KeyType, object.KeyVersion, object.KeyCreated, object.KeyModified, keyPath, keyContent,
}

const keyPath = "_path"

// describe returns what a type, which may be nil, says of a field.
func describe(t *schema.Type, path query.Path) schema.Description {
	if t == nil {
		return schema.Description{}
	}
	return t.Describe(path)
}

// Known returns whether a type has a use for a column of some name.
func Known(t *schema.Type, nameColumn string) func(string) bool {
	keys := slices.Concat(describe(t, nil).Keys, serverKeys, []string{"lon", "lat"})
	if nameColumn != "" { // an empty key would be spelled like the dash in a cell of data
		keys = append(keys, nameColumn)
	}
	return func(name string) bool {
		first, _, _ := strings.Cut(name, ".")
		return name != "" && slices.ContainsFunc(keys, func(key string) bool { return folded(key) == folded(name) || key == first })
	}
}

// folded returns a name without what people vary: case, and what stands between words.
func folded(name string) string {
	words := strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || r == '_' || r == '-' {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKC.String(name))
	if object.IsServerKey(name) {
		return "_" + words
	}
	return words
}

// match returns the key that a name stands for: itself, else the only one that is spelled alike.
func match(name string, keys []string) (string, bool) {
	if slices.Contains(keys, name) {
		return name, true
	}
	want := folded(name)
	alike := slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return folded(key) != want })
	if slices.Sort(alike); len(slices.Compact(alike)) == 1 {
		return alike[0], true
	}
	return name, false
}

// pathOf returns the field that a column's name stands for in a type, or else among stored keys.
// If exact, it is spelled as the name is.
func pathOf(name string, t *schema.Type, stored spellings, exact bool) query.Path {
	existing := func(above query.Path, key string) (string, bool) {
		keys := slices.Concat(describe(t, above).Keys, serverKeys)
		if exact {
			return key, slices.Contains(keys, key)
		}
		if declared, found := match(key, keys); found {
			return declared, true
		}
		return match(key, stored.of(above, key))
	}
	if key, found := existing(nil, name); found {
		return query.Path{key}
	}
	path, err := query.ParsePath(name)
	if err != nil || !exact && slices.ContainsFunc(path, func(key string) bool { return key != strings.TrimSpace(key) }) {
		return query.Path{name} // such as "No." or "Price incl. VAT"
	}
	for i := range path {
		path[i], _ = existing(path[:i], path[i])
	}
	return path
}

// withValue sets the value at a path, in place. It reports false if another is there, or in the way.
func withValue(doc object.Doc, path query.Path, value any) (object.Doc, bool) {
	at := slices.IndexFunc(doc, func(field object.Field) bool { return field.Key == path[0] })
	switch {
	case at < 0 && len(path) == 1:
		return append(doc, object.Field{Key: path[0], Value: value}), true
	case at < 0:
		inner, _ := withValue(nil, path[1:], value)
		return append(doc, object.Field{Key: path[0], Value: inner}), true
	}
	inner, fits := doc[at].Value.(object.Doc)
	if !fits || len(path) == 1 {
		return doc, false
	}
	doc[at].Value, fits = withValue(inner, path[1:], value)
	return doc, fits
}
