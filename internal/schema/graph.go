package schema

import (
	"maps"
	"slices"

	"objserver/internal/object"
	"objserver/internal/query"
)

// reachable returns a node and all that some kind of link leads to from it, each once.
func reachable(start node, links func(node) []node) []node {
	if start == nil {
		return nil
	}
	found, seen := []node{start}, map[node]bool{start: true, nil: true}
	for i := 0; i < len(found); i++ {
		for _, next := range links(found[i]) {
			if !seen[next] {
				found, seen[next] = append(found, next), true
			}
		}
	}
	return found
}

// always returns the schemas that apply to every value that n applies to.
func always(n node) []node { return append([]node{n.Ref, n.DynamicRef}, n.AllOf...) }

// inPlace returns the schemas that may apply to the same value as n.
func inPlace(n node) []node {
	return slices.Concat(always(n), n.AnyOf, n.OneOf, []node{n.Then, n.Else}, slices.Collect(maps.Values(n.DependentSchemas)))
}

// subschemas returns every schema directly within n.
func subschemas(n node) []node {
	additional, _ := n.AdditionalProperties.(node)
	return slices.Concat(inPlace(n), itemNodes(n), slices.Collect(maps.Values(n.Properties)), slices.Collect(maps.Values(n.PatternProperties)),
		[]node{additional, n.If, n.Not, n.Contains, n.PropertyNames, n.UnevaluatedItems, n.UnevaluatedProperties})
}

// propertyNodes returns the schemas that n gives the value of a key.
func propertyNodes(n node, key string) []node {
	var found []node
	if named := n.Properties[key]; named != nil {
		found = append(found, named)
	}
	for pattern, matched := range n.PatternProperties {
		if pattern.MatchString(key) {
			found = append(found, matched)
		}
	}
	if additional, ok := n.AdditionalProperties.(node); ok && found == nil {
		return []node{additional}
	}
	return found
}

// itemNode returns the schema that n gives an element of an array, or nil.
func itemNode(n node, position int) node {
	if position < len(n.PrefixItems) {
		return n.PrefixItems[position]
	}
	if older, ok := n.Items.(node); ok { // under a $schema of an earlier draft
		return older
	}
	return n.Items2020
}

func itemNodes(n node) []node {
	return append(slices.Clip(n.PrefixItems), itemNode(n, len(n.PrefixItems)))
}

// possible returns all the schemas that may apply where one of these does.
func possible(nodes []node) []node {
	var all []node
	for _, n := range nodes {
		if !slices.Contains(all, n) {
			all = append(all, reachable(n, inPlace)...)
		}
	}
	return all
}

// withElements adds the schemas of the elements of any array.
func withElements(nodes []node) []node {
	all := slices.Clip(nodes)
	for _, n := range nodes {
		all = append(all, possible(itemNodes(n))...)
	}
	return all
}

// nodesAt returns the schemas that may apply at a path, which goes through arrays
// as a filter's does, and into sub-items.
func (t *Type) nodesAt(path query.Path) []node {
	if t.rules == nil {
		return nil
	}
	nodes, seen := possible([]node{t.rules.root}), Types{t}
	for _, key := range path {
		nodes = withElements(nodes)
		for _, sub := range seen.subItemTypes(nodes) {
			if !slices.Contains(seen, sub) {
				seen = append(seen, sub)
			}
			nodes = append(nodes, possible([]node{sub.rules.root})...)
		}
		var next []node
		for _, n := range nodes {
			next = append(next, propertyNodes(n, key)...)
			if position, ok := object.ArrayIndex(key); ok {
				next = append(next, itemNode(n, position))
			}
		}
		nodes = possible(next)
	}
	return nodes
}

// arrayOn returns the first part of a path that the schema declares an array, or nil.
func (t *Type) arrayOn(path query.Path) query.Path {
	for i := range path {
		if slices.ContainsFunc(t.nodesAt(path[:i+1]), func(n node) bool { return slices.Equal(n.Types, []string{"array"}) }) {
			return path[:i+1]
		}
	}
	return nil
}

// geoFields returns the named properties, outside arrays, that hold a point.
func (r *rules) geoFields() []query.GeoField {
	var fields []query.GeoField
	var visit func(start node, path query.Path, above []node)
	visit = func(start node, path query.Path, above []node) {
		for _, n := range reachable(start, inPlace) {
			field := query.GeoField{Path: path, Flat: n.Format == formatFlat}
			switch {
			case !r.shaping[n] || slices.Contains(above, n) || len(fields) > query.MaxIndexes:
			case isPointFormat(n.Format) && len(path) > 0:
				if !slices.ContainsFunc(fields, field.Equal) {
					fields = append(fields, field)
				}
			default:
				for _, key := range slices.Sorted(maps.Keys(n.Properties)) {
					visit(n.Properties[key], append(slices.Clip(path), key), append(slices.Clip(above), n))
				}
			}
		}
	}
	visit(r.root, nil, nil)
	return fields
}
