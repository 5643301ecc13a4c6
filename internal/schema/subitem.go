package schema

import (
	"slices"
	"strings"

	"objserver/internal/object"
	"objserver/internal/query"
)

// subItemNodes returns those of the nodes that take a sub-item, or nil. There are
// several where a type narrows a field of its interface, and all must be met.
func (s *shaper) subItemNodes(nodes []node) (holders []node) {
	for _, n := range nodes {
		if s.catalog != nil && s.subItems[n] != nil {
			holders = append(holders, n)
		}
	}
	return holders
}

// subItem shapes and validates a sub-item by its own type, and gives it an id.
func (s *shaper) subItem(value any, holders []node) any {
	pointer := query.Path(s.trail).Pointer()
	doc, isDoc := value.(object.Doc)
	if !isDoc {
		if value != nil || !slices.ContainsFunc(holders, func(n node) bool { return slices.Contains(n.Types, "null") }) {
			s.faults.Add(pointer, "expected a sub-item, an object of type %s", s.describeTypes(holders))
		}
		return value
	}
	t := s.typeOfSubItem(doc, holders)
	switch {
	case t == nil:
		s.faults.Add(pointer+"/"+object.KeyType, "expected the name of an existing type that is or extends %s", s.describeTypes(holders))
		return value
	case s.operand:
		return t.asOperand(doc, t.nodesAt(nil))
	}
	header := object.D(object.KeyID, s.subItemID(doc), object.KeyType, t.Name)
	fields, faults := t.applyWith(&shaper{fill: s.fill, filling: slices.Clip(s.filling)}, doc.Without(object.KeyID, object.KeyType))
	s.faults.AddBelow(pointer, faults)
	return append(header, fields...)
}

// typeOfSubItem returns the type that a sub-item names, or else the only one that
// it can have. It is nil unless all the holders take it.
func (s *shaper) typeOfSubItem(doc object.Doc, holders []node) *Type {
	named, given := doc.Get(object.KeyType)
	if takes := s.subItems[holders[0]]; !given && len(takes) == 1 {
		named = takes[0]
	}
	name, _ := named.(string)
	if t := s.catalog.Type(name); every(holders, func(n node) bool { return t.IsA(s.subItems[n]...) }) {
		return t
	}
	return nil
}

func (s *shaper) describeTypes(holders []node) string {
	parts := make([]string, len(holders))
	for i, n := range holders {
		parts[i] = strings.Join(s.subItems[n], " or ")
	}
	return strings.Join(slices.Compact(parts), ", and also ")
}

// subItemID returns the id that a sub-item came with, unless that is none or another's in the same list.
func (s *shaper) subItemID(doc object.Doc) string {
	id, valid := object.ParseID(object.At[string](doc, object.KeyID))
	if !valid || s.ids[id.String()] {
		id = object.NewID()
	}
	if s.ids != nil {
		s.ids[id.String()] = true
	}
	return id.String()
}

// subItemTypes returns the types, of those that have a schema, which some of their nodes take as sub-items.
func (types Types) subItemTypes(nodes []node) (found Types) {
	for _, t := range types {
		for _, n := range nodes {
			if takes := t.rules.subItems[n]; takes != nil {
				found = append(found, t.catalog.Extending(takes...)...)
			}
		}
	}
	return slices.DeleteFunc(found, func(t *Type) bool { return t.rules == nil })
}

// embedded returns every type that an object of this one can hold as a sub-item, at any depth.
func (t *Type) embedded() (found Types) {
	for queue := (Types{t}); len(queue) > 0; queue = queue[1:] {
		if queue[0].rules == nil {
			continue
		}
		for _, takes := range queue[0].rules.subItems {
			for _, sub := range t.catalog.Extending(takes...) {
				if !slices.Contains(found, sub) {
					found, queue = append(found, sub), append(queue, sub)
				}
			}
		}
	}
	return found
}
