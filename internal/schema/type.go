// Package schema holds the types: it checks their definitions, and turns what a
// caller sends into what is stored.
//
// An object's fields are first shaped (defaults filled in, times and points put
// into their stored forms) and then validated, so that what is stored meets its
// type when it is sent back. The values that indexes need are derived from them.
package schema

import (
	"regexp"
	"slices"

	"objserver/internal/object"
	"objserver/internal/query"
)

// The built-in types.
const (
	Object  = "Object"
	Storage = "Storage"
	Shared  = "Shared"
)

// anyType, in contains, stands for every type.
const anyType = "*"

var typeName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_.-]{0,63}$`)

// Type is a checked definition. It is never changed.
type Type struct {
	Name       string
	Definition object.Doc
	BuiltIn    bool
	Contains   []string // empty for a leaf
	NamesByID  bool
	Text       []query.Path
	Geo        []query.GeoField

	indexes []index
	rules   *rules // nil if any fields will do
}

// CheckName refuses what cannot be a type's name.
func CheckName(name string) error {
	if !typeName.MatchString(name) {
		return object.Errorf(object.Malformed, "invalid_name",
			"the type name %s is not a letter followed by up to 63 letters, digits, dots, dashes or underscores", object.Quote(name))
	}
	return nil
}

// Takes reports whether an object of the type may have a child of the named type.
func (t *Type) Takes(child string) bool {
	return t.TakesAny() || slices.Contains(t.Contains, child)
}

// TakesAny reports whether its children may be of any type.
func (t *Type) TakesAny() bool { return slices.Contains(t.Contains, anyType) }

// IsLeaf reports whether it takes no children.
func (t *Type) IsLeaf() bool { return len(t.Contains) == 0 }

// DefaultChild returns the type of a child that names none.
func (t *Type) DefaultChild() string {
	if len(t.Contains) == 1 && !t.TakesAny() {
		return t.Contains[0]
	}
	return Object
}

// Agrees reports whether two definitions say the same under these keys.
func (t *Type) Agrees(other *Type, keys ...string) bool {
	return !slices.ContainsFunc(keys, func(key string) bool {
		return object.Compare(object.At[any](t.Definition, key), object.At[any](other.Definition, key)) != 0
	})
}

// Accept returns the fields as they are stored after a write, defaults included.
func (t *Type) Accept(fields object.Doc) (object.Doc, object.Faults) {
	return t.rules.apply(fields, true)
}

// Convert returns stored fields in the form that this type stores them. It
// fills in no defaults.
func (t *Type) Convert(fields object.Doc) (object.Doc, object.Faults) {
	return t.rules.apply(fields, false)
}

// Merge applies a merge patch to an object's fields. A point that is sent in
// another form than it is stored in is replaced, as merging would mix the two.
func (t *Type) Merge(fields, patch object.Doc) object.Doc {
	for _, field := range t.Geo {
		value, _ := field.Path.Get(patch)
		sent, _ := value.(object.Doc)
		if len(sent) == 0 || (sent[0].Key == "lon" || sent[0].Key == "lat") == field.Flat {
			continue
		}
		var blank any = false // anything but an object, which keeps the field's place
		for _, key := range slices.Backward(field.Path) {
			blank = object.D(key, blank)
		}
		fields = object.MergePatch(fields, blank.(object.Doc))
	}
	return object.MergePatch(fields, patch)
}
