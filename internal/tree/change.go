package tree

import (
	"objserver/internal/access"
	"objserver/internal/object"
	"objserver/internal/schema"
	"objserver/internal/update"
)

// Put replaces the fields of the object at a path, or creates it. With parents,
// it also creates the containers that are missing.
func (s *Session) Put(path object.Path, body object.Doc, parents bool, precondition Precondition) (node *Node, created bool, err error) {
	return s.put(path, parents, precondition, func(_, _ *Node) (draft, error) { return readDraft(body), nil })
}

// put gives the object at a path a draft, which is made given the object, or else given its container.
func (s *Session) put(path object.Path, parents bool, precondition Precondition, next func(current, container *Node) (draft, error)) (node *Node, created bool, err error) {
	node, rest, err := s.traverse(path)
	if err != nil {
		return nil, false, err
	}
	if len(rest) == 0 && (s.may(access.View, node) || node.parent == nil) {
		node, err = s.change(path, precondition, func(current *Node) (draft, error) { return next(current, nil) })
		return node, false, err
	}
	// What the caller may not see is to them as if it were missing, until its name turns out to be taken.
	for !s.caller.Anonymous() && len(rest) < len(path) && (len(rest) == 0 || !s.may(access.View, node) && !s.may(access.Add, node)) {
		node, rest = node.parent, path[len(path)-len(rest)-1:]
	}
	if node, err = s.makeParents(node, path, rest, parents, precondition); err != nil {
		return nil, false, err
	}
	d, err := next(nil, node)
	if err == nil {
		node, err = s.addChild(node, path[len(path)-1], d)
	}
	return node, true, err
}

// makeParents returns the container for a new object at a path, of which the rest is missing below a node.
func (s *Session) makeParents(node *Node, path, rest object.Path, parents bool, precondition Precondition) (_ *Node, err error) {
	above := path[:len(path)-1]
	switch {
	case len(rest) == 0:
		return nil, s.missing(node, access.View, "at "+path.String())
	case len(rest) > 1 && !parents || !s.may(access.View, node) && !s.may(access.Add, node):
		return nil, s.missing(node, access.Add, "at "+above.String()+" to hold it; create that first, or add parents=true")
	case node.depth()+len(rest) > object.MaxTreeDepth:
		return nil, errTooDeep()
	}
	if err = s.require(access.Add, node, above); err == nil {
		err = precondition.check(nil)
	}
	for ; len(rest) > 1 && err == nil; rest = rest[1:] {
		container := node
		if node, err = s.addChild(container, rest[0], draft{}); object.Is(err, object.Invalid) {
			err = object.InvalidAt("", "the missing parent %s cannot be made empty: %v", container.Path().Child(rest[0]), err)
		}
	}
	return node, err
}

// Merge applies a JSON Merge Patch to the object at a path.
func (s *Session) Merge(path object.Path, patch object.Doc, precondition Precondition) (*Node, error) {
	return s.change(path, precondition, func(node *Node) (draft, error) { return s.merged(node, patch), nil })
}

func (s *Session) merged(node *Node, patch object.Doc) draft {
	d := readDraft(patch)
	for _, field := range d.fields {
		d.named = append(d.named, field.Key)
	}
	d.fields, d.partial = s.typeOf(node.object).Merge(node.Fields(), d.fields), true
	return d
}

// Rewrite replaces the object at a path by what a function makes of it, which works on the named keys.
func (s *Session) Rewrite(path object.Path, named []string, precondition Precondition, rewrite func(*Node) (object.Doc, error)) (*Node, error) {
	return s.change(path, precondition, func(node *Node) (draft, error) {
		if err := s.guarded(node).checkReadable(named...); err != nil {
			return draft{}, err
		}
		body, err := rewrite(node)
		return readDraft(body).asPatch(), err
	})
}

// Update applies MongoDB's update operators to the object at a path.
func (s *Session) Update(path object.Path, operators object.Doc, precondition Precondition) (*Node, error) {
	return s.change(path, precondition, func(node *Node) (draft, error) {
		var d draft
		if version, given := operators.Get(object.KeyVersion); given {
			d = readDraft(object.D(object.KeyVersion, version))
		}
		parsed, err := update.Parse(operators.Without(object.KeyVersion), schema.Types{s.typeOf(node.object)})
		if err != nil {
			return d, err
		}
		for _, path := range parsed.Paths() {
			d.named = append(d.named, path[0])
		}
		if err = s.guarded(node).checkReadable(d.named...); err == nil {
			d.fields, err = parsed.Apply(node.Fields())
		}
		return d.asPatch(), err
	})
}

func (s *Session) change(path object.Path, precondition Precondition, next func(*Node) (draft, error)) (*Node, error) {
	node, err := s.resolve(path, access.Edit, precondition)
	if err != nil {
		return nil, err
	}
	d, err := next(node)
	if err != nil {
		return nil, err
	}
	return s.revise(node, d)
}

// revise stores an object with the fields of a draft.
func (s *Session) revise(node *Node, d draft) (*Node, error) {
	changed, err := s.revised(node, d)
	if err != nil {
		return nil, err
	}
	stored, err := s.update(changed)
	return node.holding(stored), err
}

// revised returns an object with the fields of a draft.
func (s *Session) revised(node *Node, d draft) (sealed, error) {
	if d.version > 0 && d.version != node.Version() {
		return sealed{}, object.Errorf(object.Conflict, "stale_version",
			"_version is %d, but %s is at version %d; read it again", d.version, node.Path(), node.Version())
	}
	if d.typ != "" && d.typ != node.object.Type {
		d.faults.Add("/_type", "the object's type is %s, and cannot change", node.object.Type)
	}
	changed, err := s.guarded(node).seal(d)
	return changed, withFaults(d.faults, err)
}
