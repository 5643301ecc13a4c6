package ingest

import (
	"cmp"
	"slices"

	"objserver/internal/object"
	"objserver/internal/tree"
)

// identify gives each row its name and type.
func (f *File) identify(count int) error {
	f.Rows, f.places = make([]tree.ImportRow, count), make([]place, count)
	for i := range f.Rows {
		number, value, err := f.source.identify(i)
		if err != nil {
			return err
		}
		text := func(key string) string {
			text, _ := value(key)
			return text
		}
		row, id := &f.Rows[i], text(object.KeyID)
		f.places[i] = place{number, id, text(object.KeyParent)}
		row.Type, row.Name = cmp.Or(text(object.KeyType), f.options.Type), text(cmp.Or(f.options.Name, object.KeyName))
		if _, given := value(cmp.Or(f.options.Name, object.KeyName)); row.Name == "" && (given || f.options.Name != "") {
			row.Faults.Add("/"+object.KeyName, "expected a name for the object, as text or a number")
		}
		row.Name = cmp.Or(row.Name, id) // others may refer to it by that id, which is thus not lost
		row.NamedByID = row.Name == id
	}
	switch {
	case count == 0 || slices.ContainsFunc(f.Rows, func(row tree.ImportRow) bool { return row.Name != "" }):
	case f.options.Name != "":
		return errParam("name", "no row has a value in %s", object.Quote(f.options.Name))
	case f.Upsert:
		return errParam("name", "an upsert finds objects by their names, and no row has a _name or _id; say which column holds them")
	}
	return nil
}

// link puts each row under the one whose _id is its _pid.
func (f *File) link() error {
	const several = -2
	byID := map[string]int{}
	for i, at := range f.places {
		if _, seen := byID[at.id]; seen {
			byID[at.id] = several
		} else if at.id != "" {
			byID[at.id] = i
		}
	}
	for i, at := range f.places {
		parent, found := byID[at.parent]
		if !found {
			parent = tree.TopRow
		} else if parent == several {
			return f.errAt(i, "/"+object.KeyParent, "several rows have the _id %s", object.Quote(at.parent))
		}
		f.Rows[i].Parent = parent
	}
	return f.checkDepths()
}

// checkDepths refuses rows that lie under themselves, or deeper than any tree.
func (f *File) checkDepths() error {
	for i := range f.Rows {
		at := f.Rows[i].Parent
		for depth := 1; at != tree.TopRow && at != i && depth < object.MaxTreeDepth; depth++ {
			at = f.Rows[at].Parent
		}
		if at == i {
			return f.errAt(i, "/"+object.KeyParent, "the row would lie under itself")
		} else if at != tree.TopRow {
			return f.errAt(i, "/"+object.KeyParent, "the row's parents go round in a cycle, or past the limit of %d levels", object.MaxTreeDepth)
		}
	}
	return nil
}
