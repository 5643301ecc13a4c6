package tree

import (
	"cmp"
	"slices"

	"objserver/internal/access"
	"objserver/internal/object"
	"objserver/internal/schema"
)

// Import is objects to put into a container. Its rows form trees.
type Import struct {
	Rows   []ImportRow
	Upsert bool // a row whose name is taken is merged into that object
}

// ImportRow is one object of an import.
type ImportRow struct {
	Parent int    // the position of the row that it goes under, or TopRow
	Name   string // empty to be named by its id
	// NamedByID says that the name is the id which it had elsewhere, so a storage gives it a new one.
	NamedByID bool
	Type      string     // empty for its container's default
	Fields    object.Doc // with attached objects inline
	Upload    *Upload
	Faults    object.Faults // that were found in reading it
}

// TopRow is the parent of a row that goes into the container itself.
const TopRow = -1

// Imported is what an import has done.
type Imported struct {
	Nodes   []*Node // one for each row
	Created int
}

// children returns the positions of the rows under each row.
func (im *Import) children() map[int][]int {
	below := map[int][]int{}
	for i, row := range im.Rows {
		below[row.Parent] = append(below[row.Parent], i)
	}
	return below
}

// importTarget returns the container of an import. One who may only edit can upsert what exists.
func (s *Session) importTarget(path object.Path, upsert bool, precondition Precondition) (*Node, error) {
	container, err := s.resolve(path, access.Add, precondition)
	if upsert && object.Is(err, object.Forbidden) {
		if container, err = s.resolve(path, access.View, precondition); err == nil {
			err = s.requireSomewhere(access.Edit, container)
		}
	}
	return container, err
}

// ImportType returns the named type, or else the default of a container, to a caller who may import there.
func (s *Session) ImportType(path object.Path, name string, upsert bool) (*schema.Type, error) {
	container, err := s.importTarget(path, upsert, nil)
	if err != nil {
		return nil, err
	}
	if t := s.catalog.Type(cmp.Or(name, s.typeOf(container.object).DefaultChild())); t != nil {
		return t, nil
	}
	return nil, object.Errorf(object.Malformed, "invalid_parameter", "type: there is no type %s", object.Quote(name))
}

// ImportTypes returns the type that each row would have, which decides how its
// cells are read. It looks at no row's fields. A type that does not exist is nil.
func (s *Session) ImportTypes(path object.Path, im *Import) ([]*schema.Type, error) {
	container, err := s.importTarget(path, im.Upsert, nil)
	if err != nil {
		return nil, err
	}
	types, below := make([]*schema.Type, len(im.Rows)), im.children()
	var visit func(parent int, node *Node, parentType *schema.Type) error
	visit = func(parent int, node *Node, parentType *schema.Type) error {
		holders := make([]*object.Object, len(below[parent]))
		if im.Upsert && node != nil {
			if holders, err = s.holdersOf(node.ID(), im.names(below[parent])); err != nil {
				return err
			}
		}
		for k, i := range below[parent] {
			var existing *Node
			usual := cmp.Or(parentType, s.catalog.Type(schema.Object)).DefaultChild()
			if holders[k] != nil && s.may(access.View, node.child(holders[k])) {
				existing, usual = node.child(holders[k]), holders[k].Type
			}
			types[i] = s.catalog.Type(cmp.Or(im.Rows[i].Type, usual))
			if err := visit(i, existing, types[i]); err != nil {
				return err
			}
		}
		return nil
	}
	return types, visit(TopRow, container, s.typeOf(container.object))
}

// names returns the names of some rows. One that is not valid is empty.
func (im *Import) names(rows []int) []object.Name {
	names := make([]object.Name, len(rows))
	for k, i := range rows {
		if text := im.Rows[i].Name; text != "" {
			names[k], _ = object.ParseName(text)
		}
	}
	return names
}

// holdersOf returns a container's child for each of many names, or nil.
func (s *Session) holdersOf(parent object.ID, names []object.Name) (holders []*object.Object, err error) {
	for part := range slices.Chunk(names, idStep) {
		found := make([]*object.Object, len(part))
		if slices.Max(part) != "" {
			if found, err = s.tx.Children(parent, part); err != nil {
				return nil, err
			}
		}
		holders = append(holders, found...)
	}
	return holders, nil
}

// Import stores all the rows or, with an error that is [RowFaults] if they are to blame, none.
func (s *Session) Import(path object.Path, im *Import, precondition Precondition) (Imported, error) {
	container, err := s.importTarget(path, im.Upsert, precondition)
	if err != nil {
		return Imported{}, err
	}
	run := importRun{Session: s, Import: im, below: im.children(), done: Imported{Nodes: make([]*Node, len(im.Rows))}}
	level, err := run.childrenOf(container, TopRow)
	for len(level) > 0 && err == nil && !run.faults.full() {
		level, err = run.store(level)
	}
	if err == nil && len(run.faults) > 0 {
		slices.SortStableFunc(run.faults, func(a, b RowFault) int { return a.Row - b.Row })
		err = run.faults
	}
	return run.done, err
}
