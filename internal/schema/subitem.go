package schema

import (
	"slices"
	"strings"

	"objserver/internal/object"
	"objserver/internal/query"
)

// subItem shapes and validates a sub-item by its own type, and gives it an id.
func (s *shaper) subItem(value any, takes []string, n node) any {
	pointer := query.Path(s.trail).Pointer()
	doc, isDoc := value.(object.Doc)
	if !isDoc {
		if value != nil || !slices.Contains(n.Types, "null") {
			s.faults.Add(pointer, "expected a sub-item, an object of type %s", strings.Join(takes, " or "))
		}
		return value
	}
	named, given := doc.Get(object.KeyType)
	if !given && len(takes) == 1 {
		named = takes[0]
	}
	name, _ := named.(string)
	t := s.catalog.Type(name)
	if !t.IsA(takes...) {
		s.faults.Add(pointer+"/"+object.KeyType, "expected the name of an existing type that is or extends %s", strings.Join(takes, " or "))
		return value
	}
	if s.ids == nil {
		s.ids = map[string]bool{}
	}
	header := object.D(object.KeyID, s.subItemID(doc), object.KeyType, name)
	fields, faults := t.applyWith(&shaper{fill: s.fill, filling: slices.Clip(s.filling), ids: s.ids}, doc.Without(object.KeyID, object.KeyType))
	s.faults.AddBelow(pointer, faults)
	return append(header, fields...)
}

// subItemID returns the id that a sub-item came with, unless that is none or another's in the same owner.
func (s *shaper) subItemID(doc object.Doc) string {
	id, valid := object.ParseID(object.At[string](doc, object.KeyID))
	if !valid || s.ids[id.String()] {
		id = object.NewID()
	}
	s.ids[id.String()] = true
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
