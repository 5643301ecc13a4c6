package tree

import (
	"strings"

	"objserver/internal/access"
	"objserver/internal/object"
	"objserver/internal/query"
)

// maxNamesakes is how many objects an ambiguous name's error lists.
const maxNamesakes = 100

// Paths is a list of paths in an error's Extra, which only the publisher can write in full.
type Paths []object.Path

// sharedType returns the name of the type that a shared container lists.
func sharedType(fields object.Source) string { return object.At[string](fields, "of") }

// checkShared refuses a shared container of a type that does not exist. One whose
// type was deleted later lists nothing, and can still be moved and edited.
func (s *Session) checkShared(o *object.Object, fields object.Doc) (faults object.Faults) {
	if of := sharedType(fields); s.catalog.Type(of) == nil && (len(o.Fields) == 0 || of != sharedType(o.Fields)) {
		faults.Add("/of", "there is no type %s", object.Quote(of))
	}
	return faults
}

// stepShared finds what a shared container lists under an id or a name, or nil.
func (s *Session) stepShared(shared *Node, name object.Name) (*Node, error) {
	if !s.may(access.View, shared) {
		return nil, nil
	}
	of := sharedType(shared.object.Fields)
	if id, ok := object.ParseID(string(name)); ok {
		if node, err := s.visibleByID(id); err != nil || node != nil && s.typeOf(node.object).IsA(of) && !node.object.IsAttached() {
			return node, err
		}
	}
	visible, err := s.regionBelow(shared.root(), access.View)
	if err != nil {
		return nil, err
	}
	found, err := s.tx.Find(&query.Query{
		Filter: append(visible.filter(false), ofTypes(s.catalog.Extending(of)), query.Below(object.RootID()), query.KeyIs(object.KeyName, string(name))),
		Sort:   query.By(object.KeyID), Limit: maxNamesakes,
	})
	if err != nil {
		return nil, err
	}
	nodes, err := s.place(found...)
	switch len(nodes) {
	case 0:
		return nil, err
	case 1:
		return nodes[0], nil
	}
	return nil, errAmbiguous(of, name, nodes)
}

func errAmbiguous(of string, name object.Name, nodes []*Node) error {
	paths, texts := make(Paths, len(nodes)), make([]string, len(nodes))
	for i, node := range nodes {
		paths[i], texts[i] = node.Path(), node.Path().String()
	}
	return object.Errorf(object.Conflict, "ambiguous_name", "several objects of type %s are named %s; use an id, or one of their paths: %s",
		of, object.Quote(string(name)), strings.Join(texts, ", ")).With("paths", paths)
}
