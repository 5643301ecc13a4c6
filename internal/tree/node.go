package tree

import (
	"cmp"
	"fmt"
	"slices"

	"objserver/internal/object"
)

// Node is an object in its place.
type Node struct {
	object  *object.Object
	parent  *Node // nil for the root
	session *Session
}

// ID returns the object's id.
func (n *Node) ID() object.ID { return n.object.ID }

// Name returns its name.
func (n *Node) Name() object.Name { return n.object.Name }

// Version returns its version.
func (n *Node) Version() int64 { return n.object.Version }

// IsAttached reports whether it is attached to an owner.
func (n *Node) IsAttached() bool { return n.object.IsAttached() }

// Header returns the server's keys, but for the path.
func (n *Node) Header() object.Doc {
	if n.object.IsAttached() {
		return n.object.Header().With(object.KeyParent, n.object.Container())
	}
	return n.object.Header()
}

// Fields returns those of the user's fields that the caller may read.
func (n *Node) Fields() object.Doc {
	fields := n.object.Fields.Doc()
	if hidden := n.session.guarded(n).hidden; len(hidden) > 0 {
		return fields.Without(hidden...)
	}
	return fields
}

// AppendHeaderJSON appends an opening brace and the members of [Node.Header].
func (n *Node) AppendHeaderJSON(dst []byte) []byte {
	if n.object.IsRoot() {
		return n.object.AppendHeaderJSON(dst, nil)
	}
	return n.object.AppendHeaderJSON(dst, new(n.object.Container()))
}

// StoredFields returns [Node.Fields] as BSON.
func (n *Node) StoredFields() object.Elements {
	if len(n.session.guarded(n).hidden) > 0 {
		return object.Encode(n.Fields())
	}
	return n.object.Fields
}

// Path returns where it is.
func (n *Node) Path() object.Path { return n.appendPath(make(object.Path, 0, n.depth()+1)) }

func (n *Node) appendPath(path object.Path) object.Path {
	if n.parent == nil {
		return path
	}
	if path = n.parent.appendPath(path); n.object.IsAttached() && !n.parent.object.IsAttached() {
		path = append(path, object.FieldsView)
	}
	return append(path, n.object.Name)
}

// chain returns the objects from the root down to this one.
func (n *Node) chain() []*object.Object {
	chain := make([]*object.Object, 0, n.depth()+1)
	for above := n; above != nil; above = above.parent {
		chain = append(chain, above.object)
	}
	slices.Reverse(chain)
	return chain
}

func (n *Node) child(o *object.Object) *Node { return &Node{object: o, parent: n, session: n.session} }

// holding returns the node with another version of its object.
func (n *Node) holding(o *object.Object) *Node {
	return &Node{object: o, parent: n.parent, session: n.session}
}

func (n *Node) root() *Node {
	if n.parent == nil {
		return n
	}
	return n.parent.root()
}

func (n *Node) depth() int { return len(n.object.Ancestors) }

// holds reports whether the other is this node, or below it.
func (n *Node) holds(other *Node) bool {
	return other.ID() == n.ID() || slices.Contains(other.object.Ancestors, n.ID())
}

// place returns the nodes of objects that were found without traversal.
func (s *Session) place(objects ...*object.Object) ([]*Node, error) {
	var above []object.ID
	seen := map[object.ID]bool{}
	for _, o := range objects {
		for _, id := range o.Ancestors {
			if o.IsAttached() {
				id = o.Container()
			}
			if !seen[id] {
				seen[id], above = true, append(above, id)
			}
		}
	}
	if _, err := s.tx.Objects(above); err != nil { // all at once
		return nil, err
	}
	containers, nodes := map[object.ID]*Node{}, make([]*Node, len(objects))
	for i, o := range objects {
		var err error
		if nodes[i], err = s.link(o, containers); err != nil {
			return nil, err
		}
	}
	return nodes, nil
}

// link returns an object's node, sharing those of the containers that are known.
func (s *Session) link(o *object.Object, containers map[object.ID]*Node) (*Node, error) {
	if o.IsRoot() {
		return &Node{object: o, session: s}, nil
	}
	id := o.Container()
	if containers[id] == nil {
		container, err := s.tx.Object(id)
		if container == nil {
			return nil, cmp.Or(err, fmt.Errorf("the container %s is missing", id))
		}
		if containers[id], err = s.link(container, containers); err != nil {
			return nil, err
		}
	}
	return containers[id].child(o), nil
}

// pathOf returns an object's path for a message, or its id if that cannot be had.
func (s *Session) pathOf(o *object.Object) string {
	nodes, err := s.place(o)
	if err != nil {
		return o.ID.String()
	}
	return nodes[0].Path().String()
}
