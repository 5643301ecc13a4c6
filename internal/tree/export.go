package tree

import (
	"context"
	"io"
	"slices"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/txn"
)

// Exported is an object with all that goes along with it, as far as the caller may read that.
type Exported struct {
	*Node
	Attached []*Exported // each is named by its field
	File     *File       // nil if it is none
}

// Depth returns how many levels below the root it lies.
func (e *Exported) Depth() int { return e.depth() }

// Locations returns the location fields of its type.
func (e *Exported) Locations() []query.GeoField { return e.session.typeOf(e.object).Geo }

// CopyBytes writes the bytes of a file.
func (e *Exported) CopyBytes(w io.Writer) error {
	content, err := e.session.tree.Open(e.session.Context(), e.File)
	if err == nil {
		defer content.Close()
		_, err = io.Copy(w, content)
	}
	return failedOn(e.File.blob, err)
}

// CheckListable refuses a container whose objects the caller may not ask for.
func (s *Session) CheckListable(path object.Path) error {
	_, err := s.listable(path)
	return err
}

// Export calls visit with all that a search would match, in its order, and keeps none of it.
// It is for the session of [Tree.ViewAtLength].
func (s *Session) Export(path object.Path, r *query.Request, visit func(*Exported) error) error {
	container, err := s.listable(path)
	if err != nil {
		return err
	}
	sel, err := s.selectIn(container, Descendants, r)
	if err != nil {
		return err
	}
	sel.Sort = r.Sort.Total(sel.siblings)
	return s.tx.Stream(&sel.Query, func(tx *txn.Tx, found []*object.Object) error {
		part := *s
		part.tx = tx
		exported, err := part.exported(found)
		for i := 0; i < len(exported) && err == nil; i++ {
			err = visit(exported[i])
		}
		return err
	})
}

func (s *Session) exported(found []*object.Object) ([]*Exported, error) {
	nodes, err := s.place(found...)
	if err != nil {
		return nil, err
	}
	exported, owners := make([]*Exported, len(nodes)), make(map[object.ID]*Exported, len(nodes))
	for i, node := range nodes {
		exported[i] = &Exported{Node: node, File: s.FileOf(node)}
		owners[node.ID()] = exported[i]
	}
	attached, err := s.attachedTo(found...)
	for _, o := range attached {
		if owner := owners[o.Container()]; owner != nil && !slices.Contains(s.guarded(owner.Node).hidden, string(o.Name)) {
			owners[o.ID] = owner.add(o)
		}
	}
	return exported, err
}

// add gives it an attached object. They are kept by name, since stores find them in any order.
func (e *Exported) add(o *object.Object) *Exported {
	attached := &Exported{Node: e.child(o)}
	at := slices.IndexFunc(e.Attached, func(other *Exported) bool { return other.Name() > o.Name })
	if at < 0 {
		at = len(e.Attached)
	}
	e.Attached = slices.Insert(e.Attached, at, attached)
	return attached
}

// ViewAtLength is [Tree.View] for work that copies the bytes of files too.
func (t *Tree) ViewAtLength(ctx context.Context, actor Actor, fn func(*Session) error) error {
	return t.againIfErased(ctx, func() error { return t.View(ctx, actor, fn) })
}
