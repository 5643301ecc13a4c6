package schema

import (
	"slices"

	"objserver/internal/object"
)

// shaper rebuilds a value in the form in which its schema stores it. What it
// cannot convert it leaves for the validator to report.
type shaper struct {
	*rules
	fill    bool   // with defaults
	filling []node // whose defaults it is inside, so that a recursive schema ends
}

func (s *shaper) shape(value any, nodes []node) any {
	if instant, ok := value.(object.Instant); ok {
		value = instant.String() // it is one only for as long as its schema says so
	}
	nodes = s.applicable(value, nodes)
	for _, n := range nodes {
		if stored, ok := storedForm(n.Format, value); ok {
			return stored
		}
	}
	switch value := value.(type) {
	case object.Doc:
		return s.shapeDoc(value, nodes)
	case []any:
		shaped := make([]any, len(value))
		for i, element := range value {
			var below []node
			for _, n := range nodes {
				below = append(below, itemNode(n, i))
			}
			shaped[i] = s.shape(element, below)
		}
		return shaped
	}
	return value
}

func (s *shaper) shapeDoc(doc object.Doc, nodes []node) object.Doc {
	shapeField := func(key string, value any) object.Field {
		var below []node
		for _, n := range nodes {
			below = append(below, propertyNodes(n, key)...)
		}
		return object.Field{Key: key, Value: s.shape(value, below)}
	}
	shaped := make(object.Doc, len(doc))
	for i, field := range doc {
		shaped[i] = shapeField(field.Key, field.Value)
	}
	for _, n := range nodes {
		for _, missing := range s.defaults[n] {
			if _, present := shaped.Get(missing.key); s.fill && !present && !slices.Contains(s.filling, missing.from) {
				s.filling = append(s.filling, missing.from)
				shaped = append(shaped, shapeField(missing.key, missing.value))
				s.filling = s.filling[:len(s.filling)-1]
			}
		}
	}
	return shaped
}

// applicable returns those of the nodes, and of the schemas that they apply in
// place, which hold for this value and have a say in its shape.
func (s *shaper) applicable(value any, nodes []node) []node {
	var found []node
	for ; len(nodes) > 0; nodes = nodes[1:] {
		if n := nodes[0]; s.shaping[n] && !slices.Contains(found, n) {
			found = append(found, n)
			nodes = slices.Concat(nodes, always(n), s.branches(n, value))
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
			if i := slices.IndexFunc(choices, meets); i >= 0 {
				taken = append(taken, choices[i])
			}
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
