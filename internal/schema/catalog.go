package schema

import (
	"bytes"
	"fmt"
	"maps"
	"slices"

	"objserver/internal/object"
	"objserver/internal/query"
)

// SettingKind is the kind of the settings that hold the types.
const SettingKind = "type"

// reserved is a built-in type's name that this version does not define.
const reserved = "File"

const builtIns = `{
	"Object": {"title": "Object", "description": "Any fields, and any children.", "contains": ["*"]},
	"Storage": {"title": "Storage", "description": "A container whose children are named by their ids.", "contains": ["*"], "naming": "id"},
	"Shared": {"title": "Shared container", "description": "Lists every object of one type, wherever it lives.",
		"schema": {"type": "object", "required": ["of"], "properties": {"of": {"type": "string", "title": "Type to list"}}}}
}`

// Catalog is all the types at one time. It is never changed.
type Catalog struct {
	live    map[string]*Type
	pending map[string]*Type // the definitions that types are about to get
}

// Setting returns how a type is stored: with the definition in force, and with
// the one that it is changing to. Either may be nil.
func Setting(live, pending *Type) (setting object.Doc) {
	if live != nil {
		setting = setting.With("live", live.Definition)
	}
	if pending != nil {
		setting = setting.With("pending", pending.Definition)
	}
	return setting
}

// NewCatalog reads the stored types. It compiles only those that the last
// catalog, which may be nil, does not have.
func NewCatalog(settings map[string]object.Doc, last *Catalog) (*Catalog, error) {
	c := &Catalog{live: map[string]*Type{}, pending: map[string]*Type{}}
	if last == nil {
		last = &Catalog{}
	}
	definitions, err := object.ParseJSON([]byte(builtIns))
	if err != nil {
		return nil, err
	}
	for _, builtIn := range definitions.(object.Doc) {
		t := last.live[builtIn.Key]
		if t == nil {
			if t, err = Parse(builtIn.Key, builtIn.Value.(object.Doc)); err != nil {
				return nil, err
			}
			t.BuiltIn = true
		}
		c.live[t.Name] = t
	}
	for name, setting := range settings {
		for state, types := range map[string]map[string]*Type{"live": c.live, "pending": c.pending} {
			if definition := object.At[object.Doc](setting, state); definition != nil {
				if types[name], err = last.reuse(name, definition); err != nil {
					return nil, fmt.Errorf("the stored type %s cannot be read: %s", name, err.Error())
				}
			}
		}
	}
	return c, nil
}

func (c *Catalog) reuse(name string, definition object.Doc) (*Type, error) {
	for _, known := range []*Type{c.live[name], c.pending[name]} {
		if known.Is(definition) {
			return known, nil
		}
	}
	return Parse(name, definition)
}

// Is reports whether t, which may be nil, has just that definition.
func (t *Type) Is(definition object.Doc) bool {
	return t != nil && bytes.Equal(object.Encode(t.Definition), object.Encode(definition))
}

// Type returns the type of that name, or nil.
func (c *Catalog) Type(name string) *Type { return c.live[name] }

// Pending returns the definition that a type is about to get, or nil.
func (c *Catalog) Pending(name string) *Type { return c.pending[name] }

// WithPending returns the catalog as it would be if a type were about to change.
func (c *Catalog) WithPending(t *Type) *Catalog {
	return &Catalog{live: c.live, pending: map[string]*Type{t.Name: t}}
}

// IsBuiltIn reports whether the server has the name for itself.
func (c *Catalog) IsBuiltIn(name string) bool {
	return name == reserved || c.live[name] != nil && c.live[name].BuiltIn
}

// Types returns all the types, by name.
func (c *Catalog) Types() Types {
	var types Types
	for _, name := range slices.Sorted(maps.Keys(c.live)) {
		types = append(types, c.live[name])
	}
	return types
}

// Children returns the types that a container of the type takes.
func (c *Catalog) Children(container *Type) Types {
	return slices.DeleteFunc(c.Types(), func(t *Type) bool { return !container.Takes(t.Name) })
}

// Descendants returns the types that can lie anywhere below a container of the type.
func (c *Catalog) Descendants(container *Type) Types {
	found := c.Children(container)
	for i := 0; i < len(found) && len(found) < len(c.live); i++ {
		for _, child := range c.Children(found[i]) {
			if !slices.Contains(found, child) {
				found = append(found, child)
			}
		}
	}
	return found
}

// Indexes returns the indexes that all the types and some more need between them.
func (c *Catalog) Indexes(more ...*Type) []query.Index {
	var indexes []query.Index
	for _, t := range slices.Concat(c.Types(), more) {
		for _, ix := range t.AllIndexes() {
			if !slices.ContainsFunc(indexes, func(other query.Index) bool { return other.Name == ix.Name }) {
				indexes = append(indexes, ix)
			}
		}
	}
	return indexes
}
