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
	switch {
	case err != nil:
		return nil, false, err
	case len(rest) == 0:
		node, err = s.change(path, precondition, func(current *Node) (draft, error) { return next(current, nil) })
		return node, false, err
	case len(path) > object.MaxTreeDepth && node.depth()+len(rest) > object.MaxTreeDepth:
		return nil, false, errTooDeep()
	case len(rest) > 1 && !parents:
		return nil, false, s.missing(node, access.Add, "at "+path[:len(path)-1].String()+" to hold it; create that first, or add parents=true")
	}
	if err = s.require(access.Add, node, path[:len(path)-1]); err == nil {
		err = precondition.check(nil)
	}
	for ; len(rest) > 1 && err == nil; rest = rest[1:] {
		container := node
		if node, err = s.addChild(container, rest[0], draft{}); object.Is(err, object.Invalid) {
			err = object.InvalidAt("", "the missing parent %s cannot be made empty: %v", container.Path().Child(rest[0]), err)
		}
	}
	var d draft
	if err == nil {
		d, err = next(nil, node)
	}
	if err == nil {
		node, err = s.addChild(node, rest[0], d)
	}
	return node, true, err
}

// Merge applies a JSON Merge Patch to the object at a path.
func (s *Session) Merge(path object.Path, patch object.Doc, precondition Precondition) (*Node, error) {
	return s.change(path, precondition, func(node *Node) (draft, error) { return s.merged(node, patch), nil })
}

func (s *Session) merged(node *Node, patch object.Doc) draft {
	d := readDraft(patch)
	d.fields = s.typeOf(node.object).Merge(node.Fields(), d.fields)
	return d
}

// Rewrite replaces the object at a path by what a function makes of it.
func (s *Session) Rewrite(path object.Path, precondition Precondition, rewrite func(*Node) (object.Doc, error)) (*Node, error) {
	return s.change(path, precondition, func(node *Node) (draft, error) {
		body, err := rewrite(node)
		return readDraft(body), err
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
		if err == nil {
			d.fields, err = parsed.Apply(node.Fields())
		}
		return d, err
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
	return &Node{object: stored, parent: node.parent}, err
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
	changed, err := s.sealSent(node.object, d)
	return changed, withFaults(d.faults, err)
}
