package tree

import (
	"cmp"
	"fmt"

	"objserver/internal/access"
	"objserver/internal/object"
	"objserver/internal/parallel"
)

// Add adds a child to a container. It is named by its _name, else by the
// suggestion made valid and free, else by its id.
func (s *Session) Add(path object.Path, body object.Doc, suggestion string, precondition Precondition) (*Node, error) {
	container, err := s.resolve(path, access.Add, precondition)
	if err != nil {
		return nil, err
	}
	return s.addSuggested(container, readDraft(body), suggestion)
}

func (s *Session) addSuggested(container *Node, d draft, suggestion string) (*Node, error) {
	name, err := d.chosenName()
	if suggested, ok := object.SuggestName(suggestion); ok && d.name == nil && !s.typeOf(container.object).NamesByID {
		name, err = s.freeName(container, suggested)
	}
	if err != nil {
		return nil, err
	}
	return s.addChild(container, name, d)
}

// AddAll adds several children to a container. The faults of all are listed
// together, each under its position.
func (s *Session) AddAll(path object.Path, bodies []object.Doc, precondition Precondition) ([]*Node, error) {
	container, err := s.resolve(path, access.Add, precondition)
	if err != nil {
		return nil, err
	}
	children, err := s.newChildren(container, bodies)
	if err != nil {
		return nil, err
	}
	names := make([]object.Name, len(children))
	for i, child := range children {
		names[i] = child.Name
	}
	if _, err := s.tx.Children(container.ID(), names); err != nil {
		return nil, err
	}
	if _, err := s.loadClaims(children...); err != nil {
		return nil, err
	}
	nodes := make([]*Node, len(children))
	for i, child := range children {
		if nodes[i], err = s.insert(container, child); err != nil {
			return nil, atPosition(i, err)
		}
	}
	return nodes, nil
}

func (s *Session) newChildren(container *Node, bodies []object.Doc) ([]sealed, error) {
	children, drafts, errs := make([]sealed, len(bodies)), make([]draft, len(bodies)), make([]error, len(bodies))
	for i, body := range bodies { // in order, so that their ids are
		var name object.Name
		drafts[i] = readDraft(body)
		name, errs[i] = drafts[i].chosenName()
		children[i].Object = s.blankChild(container, name, drafts[i])
	}
	parallel.Each(len(bodies), len(bodies), func(i int) {
		if errs[i] == nil {
			children[i], errs[i] = s.sealNew(container, children[i].Object, drafts[i])
		}
	})
	var faults object.Faults
	first := 0
	for i, err := range errs {
		switch {
		case object.Is(err, object.Invalid):
			if len(faults) == 0 {
				first = i
			}
			faults.AddBelow(fmt.Sprintf("/%d", i), object.AsError(err).Faults)
		case err != nil:
			return nil, atPosition(i, err)
		}
	}
	if err := faults.Err(); err != nil {
		return nil, object.AsError(err).With("index", int64(first))
	}
	return children, nil
}

// atPosition says which of an array's objects an error is about.
func atPosition(position int, err error) error {
	if object.Is(err, object.Internal) {
		return err
	}
	e := object.AsError(err).With("index", int64(position))
	var faults object.Faults
	faults.AddBelow(fmt.Sprintf("/%d", position), e.Faults)
	e.Detail, e.Faults = fmt.Sprintf("object %d: %s", position, e.Detail), faults
	return e
}

func (s *Session) addChild(container *Node, name object.Name, d draft) (*Node, error) {
	child, err := s.newChild(container, name, d)
	if err != nil {
		return nil, err
	}
	return s.insert(container, child)
}

// newChild makes a child from a draft.
func (s *Session) newChild(container *Node, name object.Name, d draft) (sealed, error) {
	return s.sealNew(container, s.blankChild(container, name, d), d)
}

// blankChild returns a child without its fields. With no name, it is named by its id.
func (s *Session) blankChild(container *Node, name object.Name, d draft) *object.Object {
	o := &object.Object{ID: object.NewID(), Ancestors: container.object.Lineage(), Type: cmp.Or(d.typ, s.typeOf(container.object).DefaultChild())}
	if o.Name = name; name == "" {
		o.Name = o.ID.Name()
		s.tx.PresumeFree(container.ID(), o.Name)
	}
	return o
}

// sealNew seals a new child, or a new attached object, with all of its faults.
// It leaves the transaction alone, so several calls may run at once.
func (s *Session) sealNew(container *Node, o *object.Object, d draft) (sealed, error) {
	if s.typeOf(o) == nil {
		return sealed{}, withFaults(d.faults, object.InvalidAt("/_type", "there is no type %s", object.Quote(o.Type)))
	}
	misplaced := withFaults(d.faults, s.checkPlace(container.object, o))
	if misplaced != nil && !object.Is(misplaced, object.Invalid) {
		return sealed{}, misplaced
	}
	child, err := s.guarded(container.child(o)).seal(d)
	if misplaced != nil {
		err = withFaults(object.AsError(misplaced).Faults, err)
	}
	return child, err
}

func (s *Session) insert(container *Node, child sealed) (*Node, error) {
	if err := s.checkFree(container, child.Name); err != nil {
		return nil, err
	}
	created, err := s.create(child)
	return container.child(created), err
}
