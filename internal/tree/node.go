package tree

import (
	"fmt"
	"slices"

	"objserver/internal/object"
)

// Node is an object in its place.
type Node struct {
	object *object.Object
	parent *Node // nil for the root
}

// ID returns the object's id.
func (n *Node) ID() object.ID { return n.object.ID }

// Name returns its name.
func (n *Node) Name() object.Name { return n.object.Name }

// Version returns its version.
func (n *Node) Version() int64 { return n.object.Version }

// Header returns the server's keys, but for the path.
func (n *Node) Header() object.Doc { return n.object.Header() }

// Fields returns the user's fields.
func (n *Node) Fields() object.Doc { return n.object.Fields.Doc() }

// Path returns where it is.
func (n *Node) Path() object.Path {
	if n.parent == nil {
		return make(object.Path, 0, 8)
	}
	return append(n.parent.Path(), n.object.Name)
}

// chain returns the objects from the root down to this one.
func (n *Node) chain() []*object.Object {
	if n.parent == nil {
		return append(make([]*object.Object, 0, 8), n.object)
	}
	return append(n.parent.chain(), n.object)
}

func (n *Node) child(o *object.Object) *Node { return &Node{object: o, parent: n} }

func (n *Node) depth() int { return len(n.object.Ancestors) }

// holds reports whether the other is this node, or below it.
func (n *Node) holds(other *Node) bool {
	return other.ID() == n.ID() || slices.Contains(other.object.Ancestors, n.ID())
}

// place returns the nodes of objects that were found without traversal.
func (s *Session) place(objects ...*object.Object) ([]*Node, error) {
	known := map[object.ID]*Node{}
	var ids []object.ID
	for _, o := range objects {
		for _, id := range o.Ancestors {
			if known[id] == nil {
				known[id], ids = &Node{}, append(ids, id)
			}
		}
	}
	ancestors, err := s.tx.Objects(ids)
	if err != nil {
		return nil, err
	}
	link := func(n *Node, o *object.Object) *Node {
		if n.object = o; !o.IsRoot() {
			n.parent = known[o.Parent()]
		}
		return n
	}
	for i, ancestor := range ancestors {
		if ancestor == nil {
			return nil, fmt.Errorf("the container %s is missing", ids[i])
		}
		link(known[ancestor.ID], ancestor)
	}
	nodes := make([]*Node, len(objects))
	for i, o := range objects {
		nodes[i] = link(&Node{}, o)
	}
	return nodes, nil
}

// pathOf returns an object's path for a message, or its id if that cannot be had.
func (s *Session) pathOf(o *object.Object) string {
	nodes, err := s.place(o)
	if err != nil {
		return o.ID.String()
	}
	return nodes[0].Path().String()
}
