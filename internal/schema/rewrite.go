package schema

import (
	"slices"

	"objserver/internal/object"
)

// Rewrite returns fields in which each plain value that its schema may give a format
// has been passed through a function. A sub-item goes by its own type.
func (t *Type) Rewrite(fields object.Doc, rewrite func(format string, value any) any) object.Doc {
	if t.rules == nil {
		return fields
	}
	return t.rewriteValue(fields, []node{t.rules.root}, rewrite).(object.Doc)
}

func (t *Type) rewriteValue(value any, nodes []node, rewrite func(string, any) any) any {
	if nodes = possible(nodes); len(nodes) == 0 {
		return value
	}
	below := func(of func(node) []node) (found []node) {
		for _, n := range nodes {
			found = append(found, of(n)...)
		}
		return found
	}
	switch v := value.(type) {
	case object.Doc:
		s := &shaper{rules: t.rules, catalog: t.catalog}
		for _, holder := range s.subItemNodes(nodes) {
			if sub := s.typeOfSubItem(v, []node{holder}); sub != nil && !slices.Contains(nodes, t.rules.root) {
				v = sub.Rewrite(v, rewrite)
				break
			}
		}
		v = slices.Clone(v)
		for i, field := range v {
			v[i].Value = t.rewriteValue(field.Value, below(func(n node) []node { return propertyNodes(n, field.Key) }), rewrite)
		}
		return v
	case []any:
		v = slices.Clone(v)
		for i, element := range v {
			v[i] = t.rewriteValue(element, below(func(n node) []node { return []node{itemNode(n, i)} }), rewrite)
		}
		return v
	}
	for _, n := range nodes {
		if n.Format != "" {
			value = rewrite(n.Format, value)
		}
	}
	return value
}
