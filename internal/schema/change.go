package schema

import (
	"fmt"
	"maps"
	"slices"

	"objserver/internal/object"
	"objserver/internal/query"
)

// Change is a new definition for one type, or its deletion, with all that follows
// for the types that extend it, refer to it, hold it or take it as a child.
type Change struct {
	Name     string
	Old, New *Type // nil where there was, or will be, none
	// Reshaped names the types whose objects must be checked, and perhaps converted.
	Reshaped []string
	// Narrowed holds the next forms of the types whose children or attached objects must be checked.
	Narrowed Types
	// Indexes are all that the types need afterwards, and Peak is how many there are meanwhile.
	Indexes []query.Index
	Peak    int

	next *Catalog
}

// Plan works out a change. A nil definition deletes the type.
func (c *Catalog) Plan(name string, written object.Doc) (*Change, error) {
	if err := CheckName(name); err != nil {
		return nil, err
	}
	definitions := maps.Clone(c.definitions)
	var faults object.Faults
	if delete(definitions, name); written != nil {
		definitions[name], faults = parseDefinition(name, written)
	}
	next, culprit, broken := build(definitions, c, name)
	switch {
	case culprit == name || culprit == "" || len(faults) > 0:
		if culprit == name {
			faults = append(faults, broken...)
		}
	case written == nil:
		return nil, object.Errorf(object.Conflict, "type_in_use", "the type %s is in use by the type %s", name, culprit)
	default:
		faults.Add("", "that would break the type %s: %v", culprit, broken.Err())
	}
	if len(faults) > 0 {
		return nil, faults.Err()
	}
	change := &Change{Name: name, Old: c.Type(name), New: next.Type(name), Indexes: next.Indexes(), Peak: len(c.Indexes(next.sorted...)), next: next}
	for _, after := range next.sorted {
		if before := c.Type(after.Name); before != nil {
			change.compare(before, after)
		}
	}
	return change, nil
}

func (change *Change) compare(before, after *Type) {
	// An index of several fields takes no object in which two are arrays.
	mayRefuse := func(ix index) bool {
		return len(ix.fields) > 1 && !slices.ContainsFunc(before.indexes, func(old index) bool { return old.fields.String() == ix.fields.String() })
	}
	if before.form() != after.form() || slices.ContainsFunc(after.indexes, mayRefuse) {
		change.Reshaped = append(change.Reshaped, after.Name)
	}
	loses := func(child *Type) bool {
		for field := range before.Attached {
			if before.Attaches(field, child.Name) && !after.Attaches(field, child.Name) {
				return true
			}
		}
		return before.Takes(child.Name) && !after.Takes(child.Name)
	}
	if after.NamesByID && !before.NamesByID || slices.ContainsFunc(before.catalog.sorted, loses) {
		change.Narrowed = append(change.Narrowed, after)
	}
}

// form returns a text that differs if anything does that decides how the type's objects are stored.
func (t *Type) form() string {
	parts := map[string]bool{}
	for _, holder := range append(t.embedded(), t) {
		used := holder.lineage
		if holder.rules != nil {
			used = holder.rules.uses
		}
		for _, d := range used {
			rules := []any{d.schema, object.List(d.extends), object.At[any](d.Definition, "text")}
			for _, ix := range d.ownIndexes {
				if ix.unique { // the others need nothing stored in the objects
					rules = append(rules, ix.fields.String(), ix.siblings)
				}
			}
			parts[fmt.Sprint(holder.Name, " ", d.Name, " ", string(object.JSON(rules)))] = true
		}
	}
	return fmt.Sprint(slices.Sorted(maps.Keys(parts)))
}

// Setting returns how the type is stored while the change is pending.
func (change *Change) Setting() object.Doc {
	var pending any
	if change.New != nil {
		pending = change.New.Definition
	}
	return Setting(change.Old).With("pending", pending)
}

// During returns the catalog as it is while a change is pending.
func (c *Catalog) During(change *Change) *Catalog {
	during := *c
	during.change = change
	return &during
}

// Changing reports whether a change is pending.
func (c *Catalog) Changing() bool { return c.change != nil }

// Pending returns the form that a type is about to take, or nil if its objects need not mind.
func (c *Catalog) Pending(name string) *Type {
	if c.change == nil {
		return nil
	}
	next := c.change.next.Type(name)
	if slices.Contains(c.change.Reshaped, name) || slices.Contains(c.change.Narrowed, next) {
		return next
	}
	return nil
}
