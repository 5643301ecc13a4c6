package schema

import (
	"fmt"
	"slices"
	"strings"

	"objserver/internal/object"
)

// resolve makes a definition a type of the catalog. It reuses the compiled
// schema of the type's last form, which may be nil, if nothing in it has changed.
func (c *Catalog) resolve(d *definition, last *Type) (*Type, object.Faults) {
	t := &Type{definition: d, catalog: c}
	faults := t.findLineage()
	if len(faults) > 0 {
		return nil, faults
	}
	switch unchanged := func(used *definition) bool { return c.definitions[used.Name] == used }; {
	case every(t.lineage, func(d *definition) bool { return d.schema == nil }):
	case last != nil && last.rules != nil && last.definition == d && every(last.rules.uses, unchanged):
		t.rules = last.rules
	default:
		var broken object.Faults
		if t.rules, broken = compile(t.lineage, c.definitions); len(broken) > 0 {
			faults.AddBelow("/schema", broken)
			return nil, faults
		}
	}
	if t.rules != nil {
		t.Geo, t.Attached = t.rules.geoFields(), t.rules.attached
	}
	for _, field := range t.Geo {
		checkIndexName(field.Index(), "/schema", &faults)
	}
	for _, ancestor := range t.lineage {
		t.Text, t.indexes = append(t.Text, ancestor.text...), append(t.indexes, ancestor.ownIndexes...)
		t.Guards = append(t.Guards, ancestor.guards...)
	}
	declares := func(d *definition) bool { // whether its template parses or not
		_, declared := d.views[t.DefaultView()]
		return declared
	}
	if name := t.DefaultView(); name != "" && !slices.ContainsFunc(t.lineage, declares) {
		faults.Add("/defaultView", "the type has no view %s", object.Quote(name))
	}
	return t, faults
}

// findLineage orders the definitions that t extends, each before those that it
// extends itself, and otherwise as they are listed.
func (t *Type) findLineage() (faults object.Faults) {
	var visit func(d *definition, through []string, pointer string)
	visit = func(d *definition, through []string, pointer string) {
		through = append(slices.Clip(through), d.Name)
		for i, name := range slices.Backward(d.extends) {
			if len(through) == 1 {
				pointer = fmt.Sprintf("/extends/%d", i)
			}
			switch parent := t.catalog.definitions[name]; {
			case parent == nil:
				faults.Add(pointer, "there is no type %s", object.Quote(name))
			case slices.Contains(through, name):
				faults.Add(pointer, "that makes a cycle: %s extends %s", strings.Join(through, " extends "), name)
			case !slices.Contains(t.lineage, parent):
				visit(parent, through, pointer)
			}
		}
		t.lineage = slices.Insert(t.lineage, 0, d)
	}
	visit(t.definition, nil, "")
	return faults
}

// link does what needs all the catalog's types resolved.
func (t *Type) link() (faults object.Faults) {
	for _, sub := range t.embedded() {
		if len(sub.Guards) > 0 {
			faults.Add("/schema", "the type %s has permissions, so it cannot be a sub-item; guard the field that holds it, or attach it", sub.Name)
		}
	}
	for i := range t.indexes {
		ix := &t.indexes[i]
		ix.Index = ix.Covering(t.catalog.Extending(ix.declarer).Names())
		if err := t.checkArrays(*ix); err != nil && ix.declarer == t.Name {
			faults.Add(ix.pointer+"/fields", "%v", err)
		} else if err != nil {
			faults.Add("/extends", "in an index of %s, %v", ix.declarer, err)
		}
	}
	return faults
}

// Requires returns the names of the types that must exist before one with this definition can.
func Requires(written object.Doc) []string {
	names := object.ListAt[string](written, "extends")
	var visit func(value any)
	visit = func(value any) {
		doc, _ := value.(object.Doc)
		if target, _, _ := strings.Cut(object.At[string](doc, "$ref"), "#"); target != "" {
			names = append(names, target[strings.LastIndexByte(target, '/')+1:])
		}
		for _, field := range doc {
			visit(field.Value)
		}
		list, _ := value.([]any)
		for _, element := range list {
			visit(element)
		}
	}
	visit(object.At[any](written, "schema"))
	return names
}
