// Package schema holds the types: it checks their definitions, and turns what a
// caller sends into what is stored.
//
// A definition is what was written. A [Type] is a definition resolved within a
// [Catalog]: with what it inherits, and with the types that it refers to.
//
// An object's fields are first shaped (defaults filled in, times, points and
// sub-items put into their stored forms) and then validated, so that what is
// stored meets its type when it is sent back. The values that indexes need are
// derived from them.
package schema

import (
	"regexp"
	"slices"

	"objserver/internal/object"
	"objserver/internal/page"
	"objserver/internal/query"
)

// The built-in types.
const (
	Object  = "Object"
	Storage = "Storage"
	Shared  = "Shared"
	File    = "File"
)

// anyType, in contains, stands for every type.
const anyType = "*"

var typeName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_.-]{0,63}$`)

// Type is a resolved definition. It is never changed.
type Type struct {
	*definition
	Text   []query.Path
	Geo    []query.GeoField
	Guards []Guard
	// Attached holds the type of each field that is an attached object.
	Attached map[string]string

	catalog *Catalog
	lineage []*definition // its own, then those that it extends, the more specific first
	indexes []index       // the inherited ones too
	rules   *rules        // nil if any fields will do
}

// CheckName refuses what cannot be a type's name.
func CheckName(name string) error {
	if !typeName.MatchString(name) {
		return object.Errorf(object.Malformed, "invalid_name",
			"the type name %s is not a letter followed by up to 63 letters, digits, dots, dashes or underscores", object.Quote(name))
	}
	return nil
}

// IsA reports whether t, which may be nil, is one of the named types or extends one.
func (t *Type) IsA(names ...string) bool {
	return t != nil && slices.ContainsFunc(t.lineage, func(d *definition) bool { return slices.Contains(names, d.Name) })
}

// Takes reports whether an object of the type may have a child of the named type.
func (t *Type) Takes(child string) bool {
	return t.TakesAny() || t.catalog.Type(child).IsA(t.Contains...)
}

// TakesAny reports whether its children may be of any type.
func (t *Type) TakesAny() bool { return slices.Contains(t.Contains, anyType) }

// Attaches reports whether a field of the type may hold an attached object of the named type.
func (t *Type) Attaches(field, attached string) bool {
	is := func(name string) bool { return t.catalog.Type(attached).IsA(name) }
	return t.Attached[field] != "" && every(t.rules.attachedAll[field], is)
}

// IsLeaf reports whether it takes no children.
func (t *Type) IsLeaf() bool { return len(t.Contains) == 0 }

// DefaultChild returns the type of a child that names none.
func (t *Type) DefaultChild() string {
	if len(t.Contains) == 1 && !t.TakesAny() {
		return t.Contains[0]
	}
	return Object
}

// View returns the template of a page view, or nil. The most specific type's wins.
func (t *Type) View(name string) *page.Template {
	for _, d := range t.lineage {
		if view := d.views[name]; view != nil {
			return view
		}
	}
	return nil
}

// DefaultView returns the name of the view that a browser gets, or none.
func (t *Type) DefaultView() string {
	for _, d := range t.lineage {
		if d.defaultView != "" {
			return d.defaultView
		}
	}
	return ""
}

// Accept returns the fields as they are stored after a write, defaults included.
func (t *Type) Accept(fields object.Doc) (object.Doc, object.Faults) { return t.apply(fields, true) }

// Convert returns stored fields in the form that this type stores them. It
// fills in no defaults.
func (t *Type) Convert(fields object.Doc) (object.Doc, object.Faults) { return t.apply(fields, false) }

// apply shapes fields and validates the result.
func (t *Type) apply(fields object.Doc, fill bool) (object.Doc, object.Faults) {
	return t.applyWith(&shaper{fill: fill}, fields)
}

func (t *Type) applyWith(s *shaper, fields object.Doc) (object.Doc, object.Faults) {
	s.rules, s.catalog = t.rules, t.catalog
	if t.rules == nil {
		return s.shapeDoc(fields, nil), nil
	}
	shaped := s.shapeDoc(fields, []node{t.rules.root})
	for field := range t.Attached {
		if _, inline := fields.Get(field); inline {
			s.faults.Add(object.Pointer("", field), "is an attached object, which is written at %s/%s", object.FieldsView, field)
		}
	}
	return shaped, sorted(append(s.faults, t.rules.validate(t.rules.root, shaped)...))
}
