package schema

import (
	"cmp"
	"slices"
	"strconv"

	"objserver/internal/object"
)

// shaper rebuilds a value in the form in which its schema stores it. What it
// cannot convert it leaves for the validator to report.
type shaper struct {
	*rules
	fill    bool   // with defaults
	filling []node // whose defaults it is inside, so that a recursive schema ends

	catalog *Catalog        // for the types of sub-items; without it they are left as they are
	operand bool            // the value is one to compare with, so its sub-items get no id
	trail   []string        // the keys that lead to the value at hand
	ids     map[string]bool // of the sub-items so far, if the value at hand is in a list
	faults  object.Faults   // of sub-items
}

func (s *shaper) shape(value any, nodes []node) any {
	if instant, ok := value.(object.Instant); ok {
		value = instant.String() // it is one only for as long as its schema says so
	}
	given := nodes
	nodes = s.applicable(value, nodes)
	for _, n := range nodes {
		if stored, ok := storedForm(n.Format, value); ok {
			return stored
		}
	}
	if holders := s.subItemNodes(nodes); holders != nil {
		return s.subItem(value, holders)
	}
	switch value := value.(type) {
	case object.Doc:
		return s.shapeDoc(value, given)
	case []any:
		return s.shapeList(value, nodes)
	}
	return value
}

func (s *shaper) shapeList(list []any, nodes []node) []any {
	shaped, ids := make([]any, len(list)), map[string]bool{}
	for i, element := range list {
		var below []node
		for _, n := range nodes {
			below = append(below, itemNode(n, i))
		}
		s.ids = ids
		shaped[i] = s.shapeAt(strconv.Itoa(i), element, below)
	}
	return shaped
}

func (s *shaper) shapeAt(key string, value any, nodes []node) any {
	s.trail = append(s.trail, key)
	defer func() { s.trail = s.trail[:len(s.trail)-1] }()
	return s.shape(value, nodes)
}

func (s *shaper) shapeDoc(doc object.Doc, given []node) object.Doc {
	// Defaults can decide conditions, whose branches can have defaults in turn.
	doc, from := s.withDefaults(doc, nil, s.expand(given, func(node) []node { return nil }))
	var nodes []node
	for filled := -1; filled < len(from); doc, from = s.withDefaults(doc, from, nodes) {
		filled, nodes = len(from), s.applicable(doc, given)
	}
	shaped := make(object.Doc, len(doc))
	for i, field := range doc {
		var below []node
		for _, n := range nodes {
			below = append(below, propertyNodes(n, field.Key)...)
		}
		outer := s.filling
		s.ids = nil
		if nth := i - (len(doc) - len(from)); nth >= 0 {
			s.filling = append(s.filling, from[nth])
		}
		shaped[i], s.filling = object.Field{Key: field.Key, Value: s.shapeAt(field.Key, field.Value, below)}, outer
	}
	return shaped
}

// withDefaults appends the defaults that a document lacks, and to from the node that each came from.
func (s *shaper) withDefaults(doc object.Doc, from, nodes []node) (object.Doc, []node) {
	for _, n := range nodes {
		for _, missing := range s.defaults[n] {
			if _, present := doc.Get(missing.key); s.fill && !present && !slices.Contains(s.filling, missing.from) {
				doc, from = doc.With(missing.key, missing.value), append(from, missing.from)
			}
		}
	}
	return doc, from
}

// applicable returns those of the nodes, and of the schemas that they apply in
// place, which hold for this value and have a say in its shape.
func (s *shaper) applicable(value any, nodes []node) []node {
	return s.expand(nodes, func(n node) []node { return s.branches(n, value) })
}

func (s *shaper) expand(nodes []node, branches func(node) []node) []node {
	var found []node
	for queue := append(make([]node, 0, 8), nodes...); len(queue) > 0; queue = queue[1:] {
		if n := queue[0]; n != nil && (s.shaping[n] || isStoredFormat(n.Format)) && !slices.Contains(found, n) {
			found = append(found, n)
			queue = append(append(queue, always(n)...), branches(n)...)
		}
	}
	return found
}

// branches returns the conditional schemas of n that hold for the value.
func (s *shaper) branches(n node, value any) []node {
	meets := func(branch node) bool { return branch.Validate(native(value)) == nil }
	var taken []node
	for _, choices := range [][]node{n.AnyOf, n.OneOf} {
		if slices.ContainsFunc(choices, func(choice node) bool { return s.shaping[choice] }) {
			taken = append(taken, s.choose(choices, value, meets))
		}
	}
	if s.shaping[n.Then] || s.shaping[n.Else] {
		if meets(n.If) {
			taken = append(taken, n.Then)
		} else {
			taken = append(taken, n.Else)
		}
	}
	if doc, ok := value.(object.Doc); ok && len(n.DependentSchemas) > 0 {
		for _, field := range doc {
			taken = append(taken, n.DependentSchemas[field.Key])
		}
	}
	return taken
}

// choose returns the first alternative that the value meets, or nil. The validator
// knows nothing of sub-items, so one that would refuse it as a sub-item comes last.
func (s *shaper) choose(choices []node, value any, meets func(node) bool) (last node) {
	for _, choice := range choices {
		if !meets(choice) {
			continue
		}
		holders := s.subItemNodes(reachable(choice, always))
		if doc, _ := value.(object.Doc); holders == nil || doc != nil && s.typeOfSubItem(doc, holders) != nil {
			return choice
		}
		last = cmp.Or(last, choice)
	}
	return last
}
