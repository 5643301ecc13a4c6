package schema

import (
	"fmt"
	"maps"
	"slices"
	"sync"

	"objserver/internal/object"
	"objserver/internal/query"
)

// SettingKind is the kind of the settings that hold the types.
const SettingKind = "type"

const builtInJSON = `{
	"Object": {"title": "Object", "description": "Any fields, and any children.", "contains": ["*"]},
	"Storage": {"title": "Storage", "description": "A container whose children are named by their ids.", "contains": ["*"], "naming": "id"},
	"Shared": {"title": "Shared container", "description": "Lists every object of one type, wherever it lives.",
		"schema": {"type": "object", "required": ["of"], "properties": {"of": {"type": "string", "title": "Type to list"}}}},
	"File": {"title": "File", "description": "Bytes, with their media type.",
		"schema": {"type": "object", "properties": {
			"size": {"type": "integer", "readOnly": true},
			"contentType": {"type": "string", "maxLength": 255, "pattern": "^[\\w!#$&^.+-]+/[\\w!#$&^.+-]+( *;[ -~]*)?$"},
			"sha256": {"type": "string", "readOnly": true}}}}
}`

var builtIns = sync.OnceValue(func() map[string]*definition {
	definitions := map[string]*definition{}
	written, _ := object.ParseJSON([]byte(builtInJSON))
	for _, field := range written.(object.Doc) {
		definitions[field.Key], _ = parseDefinition(field.Key, field.Value.(object.Doc))
		definitions[field.Key].BuiltIn = true
	}
	return definitions
})

// Catalog is all the types at one time. It is never changed.
type Catalog struct {
	definitions map[string]*definition
	byName      map[string]*Type
	sorted      Types
	change      *Change // that is under way, or nil
}

// Setting returns how a type is stored: with the definition in force, which may be nil.
func Setting(live *Type) object.Doc {
	if live == nil {
		return nil
	}
	return object.D("live", live.Definition)
}

// NewCatalog reads the stored types. It compiles only what differs from the last
// catalog, which may be nil.
func NewCatalog(settings map[string]object.Doc, last *Catalog) (*Catalog, error) {
	if last == nil {
		last = &Catalog{}
	} else if last.change != nil && Setting(last.change.New).Equal(settings[last.change.Name]) {
		last = last.change.next
	}
	definitions := maps.Clone(builtIns())
	for name, setting := range settings {
		if written := object.At[object.Doc](setting, "live"); last.definitions[name].is(written) && written != nil {
			definitions[name] = last.definitions[name]
		} else if written != nil {
			definitions[name], _ = parseDefinition(name, written)
		}
	}
	c, culprit, faults := build(definitions, last, "")
	if len(faults) > 0 {
		return nil, fmt.Errorf("the stored type %s cannot be read: %s", culprit, faults.Err().Error())
	}
	for name, setting := range settings {
		if pending, changing := setting.Get("pending"); changing {
			written, _ := pending.(object.Doc)
			change, err := c.Plan(name, written)
			if err != nil {
				return nil, fmt.Errorf("the stored change of %s cannot be read: %s", name, err.Error())
			}
			c.change = change
		}
	}
	return c, nil
}

// build resolves definitions, starting with the named one. It stops at the first that has faults.
func build(definitions map[string]*definition, last *Catalog, first string) (c *Catalog, culprit string, faults object.Faults) {
	c = &Catalog{definitions: definitions, byName: map[string]*Type{}}
	names := slices.Sorted(maps.Keys(definitions))
	order := names
	if definitions[first] != nil {
		order = append([]string{first}, slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == first })...)
	}
	for _, name := range order {
		if c.byName[name], faults = c.resolve(definitions[name], last.byName[name]); len(faults) > 0 {
			return nil, name, faults
		}
	}
	for _, name := range names {
		c.sorted = append(c.sorted, c.byName[name])
	}
	for _, name := range order {
		if faults = c.byName[name].link(); len(faults) > 0 {
			return nil, name, faults
		}
	}
	return c, "", nil
}

// Parse checks a definition that needs no types but the built-in ones.
func Parse(name string, written object.Doc) (*Type, error) {
	c, err := NewCatalog(nil, nil)
	if err != nil {
		return nil, err
	}
	change, err := c.Plan(name, written)
	if err != nil {
		return nil, err
	}
	return change.New, nil
}

// Is reports whether t, which may be nil, has just that definition.
func (t *Type) Is(written object.Doc) bool { return t != nil && t.is(written) }

// Type returns the type of that name, or nil.
func (c *Catalog) Type(name string) *Type { return c.byName[name] }

// IsBuiltIn reports whether the server has the name for itself.
func (c *Catalog) IsBuiltIn(name string) bool { return builtIns()[name] != nil }

// Types returns all the types, by name.
func (c *Catalog) Types() Types { return slices.Clone(c.sorted) }

func (c *Catalog) where(test func(*Type) bool) (found Types) {
	for _, t := range c.sorted {
		if test(t) {
			found = append(found, t)
		}
	}
	return found
}

// Extending returns the named types and all that extend one of them.
func (c *Catalog) Extending(names ...string) Types {
	return c.where(func(t *Type) bool { return t.IsA(names...) })
}

// Children returns the types that a container of the type takes.
func (c *Catalog) Children(container *Type) Types {
	return c.where(func(t *Type) bool { return container.Takes(t.Name) })
}

// Descendants returns the types that can lie anywhere below a container of the type.
func (c *Catalog) Descendants(container *Type) Types {
	found := c.Children(container)
	for i := 0; i < len(found) && len(found) < len(c.sorted); i++ {
		for _, child := range c.Children(found[i]) {
			if !slices.Contains(found, child) {
				found = append(found, child)
			}
		}
	}
	return found
}

// MayBeAttached reports whether an object of the type can be attached to another.
func (c *Catalog) MayBeAttached(t *Type) bool {
	return slices.ContainsFunc(c.sorted, func(owner *Type) bool {
		return len(owner.Attached) > 0 && t.IsA(slices.Collect(maps.Values(owner.Attached))...)
	})
}

// WithOwners returns some types, and all to which an object of one of them can be attached, at any depth.
func (c *Catalog) WithOwners(types Types) Types {
	types = slices.Clone(types)
	for i := 0; i < len(types); i++ {
		types = append(types, c.where(func(owner *Type) bool {
			return !slices.Contains(types, owner) && types[i].IsA(slices.Collect(maps.Values(owner.Attached))...)
		})...)
	}
	return types
}

// Indexes returns the indexes that all the types and some more need between them.
func (c *Catalog) Indexes(more ...*Type) []query.Index {
	var indexes []query.Index
	for _, t := range slices.Concat(c.sorted, more) {
		for _, ix := range t.AllIndexes() {
			if !slices.ContainsFunc(indexes, func(other query.Index) bool { return other.Name == ix.Name }) {
				indexes = append(indexes, ix)
			}
		}
	}
	return indexes
}
