package m01

import (
	"fmt"
	"maps"
	"slices"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/schema"
)

// typeSet is the types of the new store.
type typeSet struct {
	*schema.Catalog
	settings map[string]object.Doc
}

// define adds or replaces a type, with the checks that a server would make.
func (s *typeSet) define(name string, definition object.Doc) error {
	if s.IsBuiltIn(name) {
		return fmt.Errorf("%s is a built-in type, which cannot be changed", name)
	}
	change, err := s.Plan(name, definition)
	if err != nil {
		return err
	} else if len(change.Indexes) > query.MaxIndexes {
		return fmt.Errorf("that would take %d indexes, and a store holds %d", len(change.Indexes), query.MaxIndexes)
	}
	s.settings[name] = schema.Setting(change.New)
	s.Catalog, err = schema.NewCatalog(s.settings, s.Catalog)
	return err
}

func (m *Migration) defineGivenTypes() (err error) {
	m.types.settings = map[string]object.Doc{}
	if m.types.Catalog, err = schema.NewCatalog(nil, nil); err != nil {
		return err
	}
	for _, file := range m.options.Types {
		if err := m.types.define(file.Name, file.Definition); err != nil {
			return fmt.Errorf("--types: %s: %w", file.File, err)
		}
	}
	return nil
}

// completeTypes adds what the given types leave unsaid and the tree needs. What they do say holds.
func (m *Migration) completeTypes() error {
	needed := map[string]bool{}
	for _, it := range m.items {
		it.typ = typeFor(it)
		needed[it.typ] = true
	}
	for _, file := range m.options.Types {
		addSubItemTypes(needed, file.Definition)
	}
	for _, name := range slices.Sorted(maps.Keys(needed)) {
		if m.types.Type(name) == nil && schema.CheckName(name) == nil {
			if err := m.amend(name, object.D("contains", []any{"*"}), "it has no definition, so it takes any fields and children"); err != nil {
				return err
			}
		}
	}
	m.makeRoomForAll()
	return nil
}

func (m *Migration) makeRoomForAll() {
	tried := map[[3]any]bool{}
	for _, it := range m.items {
		if it.parent == nil {
			continue
		}
		if need := [3]any{it.parent.typ, it.attached, it.field}; !tried[need] {
			tried[need] = true
			m.makeRoom(m.types.Type(it.parent.typ), it)
		}
	}
}

// typeFor returns the name of an item's type here.
func typeFor(it *item) string {
	switch {
	case it.typ == "":
		return schema.Object
	case it.typ == schema.File || it.typ == schema.Shared:
		it.notes.add(Type, "%s means something else here, so its type is m01.%[1]s", it.typ)
		return "m01." + it.typ
	case schema.CheckName(it.typ) != nil:
		it.notes.add(Type, "%s cannot be a type's name, so it is an %s", object.Quote(it.typ), schema.Object)
		return schema.Object
	}
	return it.typ
}

// addSubItemTypes adds the types that a part of a definition takes as sub-items.
func addSubItemTypes(names map[string]bool, part any) {
	doc, _ := part.(object.Doc)
	for _, name := range object.ListAt[string](doc, "x-types") {
		names[name] = true
	}
	for _, field := range doc {
		addSubItemTypes(names, field.Value)
	}
	list, _ := part.([]any)
	for _, element := range list {
		addSubItemTypes(names, element)
	}
}

// makeRoom lets a type have a child or an attached object, if its definition is
// silent on that. Where it cannot, the item is reported when it finds no place.
func (m *Migration) makeRoom(t *schema.Type, it *item) {
	if _, said := t.Definition.Get("contains"); !it.attached && !said {
		_ = m.amend(t.Name, t.Definition.With("contains", []any{"*"}), `its objects have children, so it now has "contains": ["*"]`)
	}
	written, hasSchema := t.Definition.Get("schema")
	rules, isDoc := written.(object.Doc)
	properties := object.At[object.Doc](rules, "properties")
	if _, said := properties.Get(it.field); it.attached && !said && t.Attached[it.field] == "" && isDoc == hasSchema {
		property := object.D("x-attached", it.typ)
		_ = m.amend(t.Name, t.Definition.With("schema", rules.With("properties", properties.With(it.field, property))),
			fmt.Sprintf("its objects have attached ones, so it now has the property %s: %s", object.Quote(it.field), object.JSON(property)))
	}
}

func (m *Migration) amend(name string, definition object.Doc, why string) error {
	err := m.types.define(name, definition)
	if err == nil {
		m.typeNotes = append(m.typeNotes, Note{Type, name, why, "/@types/" + name})
	}
	return err
}
