package tree

import (
	"fmt"
	"slices"
	"strings"

	"objserver/internal/access"
	"objserver/internal/object"
	"objserver/internal/schema"
)

// Addable returns the types that the caller can add to a container.
func (s *Session) Addable(path object.Path) (schema.Types, error) {
	container, err := s.Get(path)
	if err != nil || !s.may(access.Add, container) {
		return nil, err
	}
	return s.catalog.Children(s.typeOf(container.object)), nil
}

// checkPlace refuses a child that its container's type does not take, by the
// definition in force and by the one that it is changing to.
func (s *Session) checkPlace(container, child *object.Object) error {
	if len(child.Ancestors) > object.MaxTreeDepth {
		return errTooDeep()
	}
	err := placeFaults(s.typeOf(container), child).Err()
	if pending := s.catalog.Pending(container.Type); pending != nil && err == nil {
		err = placeFaults(pending, child).Err()
	}
	return err
}

func placeFaults(container *schema.Type, child *object.Object) (faults object.Faults) {
	if child.IsAttached() {
		if !container.Attaches(string(child.Name), child.Type) {
			faults.Add("/_type", "the field %s of the type %s takes no attached %s", child.Name, container.Name, child.Type)
		}
		return faults
	}
	if !container.Takes(child.Type) {
		takes := "no children"
		if !container.IsLeaf() {
			takes = fmt.Sprintf("only %s, not %s", strings.Join(container.Contains, ", "), child.Type)
		}
		faults.Add("/_type", "a container of type %s takes %s", container.Name, takes)
	}
	if container.NamesByID && child.Name != child.ID.Name() {
		faults.Add("/_name", "a container of type %s names its children by their ids; POST to it without a name", container.Name)
	}
	return faults
}

// checkFree refuses a name that a container has given to another.
func (s *Session) checkFree(container *Node, name object.Name) error {
	holder, err := s.tx.Child(container.ID(), name)
	if holder != nil {
		return object.Errorf(object.Conflict, "name_taken", "the name %s is taken in %s", object.Quote(string(name)), container.Path())
	}
	return err
}

// freeName returns the name, or else the first of its numbered forms that is free.
func (s *Session) freeName(container *Node, name object.Name) (object.Name, error) {
	for names, tried := []object.Name{name}, 0; ; {
		holders, err := s.tx.Children(container.ID(), names)
		if err != nil {
			return "", err
		}
		if free := slices.Index(holders, nil); free >= 0 {
			return names[free], nil
		}
		names = make([]object.Name, min(4*len(names), 1024))
		for i := range names {
			tried++
			names[i] = name.Numbered(tried)
		}
	}
}
