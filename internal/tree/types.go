package tree

import (
	"cmp"
	"slices"

	"objserver/internal/access"
	"objserver/internal/object"
	"objserver/internal/page"
	"objserver/internal/schema"
)

// Types returns all the types, to a manager.
func (s *Session) Types() (schema.Types, error) {
	if err := s.RequireManager(); err != nil {
		return nil, err
	}
	return s.catalog.Types(), nil
}

// Type returns one type, to a manager.
func (s *Session) Type(name string) (*schema.Type, error) {
	if err := s.RequireManager(); err != nil {
		return nil, err
	}
	if t := s.catalog.Type(name); t != nil {
		return t, nil
	}
	return nil, errNoType(name)
}

// DescribedTypes returns the types whose schemas the caller may learn: all of
// them for one who may see the whole tree, else none.
func (s *Session) DescribedTypes() (schema.Types, error) {
	root, err := s.root()
	if err != nil || !s.may(access.View, root) {
		return nil, err
	}
	return s.catalog.Types(), nil
}

// RelatedTypes returns the types that it takes to show and edit an object, and to add
// the given ones to it. Whoever may see an object may learn its type.
func (s *Session) RelatedTypes(path object.Path, addable schema.Types) (schema.Types, error) {
	node, err := s.Get(path)
	if err != nil {
		return nil, err
	}
	own := s.typeOf(node.object)
	if !slices.Contains(addable, own) {
		addable = append(schema.Types{own}, addable...)
	}
	return s.catalog.Related(addable), nil
}

func errNoType(name string) error {
	return object.Errorf(object.NotFound, "not_found", "there is no type %s", object.Quote(name))
}

// PageView returns the template of one of a node's page views, or nil. The empty name is its default view's.
func (s *Session) PageView(node *Node, name string) *page.Template {
	t := s.typeOf(node.object)
	return t.View(cmp.Or(name, t.DefaultView()))
}
