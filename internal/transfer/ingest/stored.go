package ingest

import (
	"maps"
	"slices"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/schema"
	"objserver/internal/tree"
)

// keyTree is the keys of some objects, each with those that are nested in it.
type keyTree map[string]keyTree

func keysOf(doc object.Doc) keyTree {
	keys := make(keyTree, len(doc))
	for _, field := range doc {
		keys[field.Key] = nil
		if inner, isDoc := field.Value.(object.Doc); isDoc {
			keys[field.Key] = keysOf(inner)
		}
	}
	return keys
}

func (k keyTree) has(key string) bool {
	_, found := k[key]
	return found
}

func (k keyTree) equal(other keyTree) bool { return maps.EqualFunc(k, other, keyTree.equal) }

// with adds the keys of another tree, in place unless it is nil.
func (k keyTree) with(other keyTree) keyTree {
	if k == nil && other != nil {
		k = keyTree{}
	}
	for key, inner := range other {
		k[key] = k[key].with(inner)
	}
	return k
}

// at returns the keys that are nested at a path.
func (k keyTree) at(path query.Path) keyTree {
	for _, key := range path {
		k = k[key]
	}
	return k
}

// spellings holds keys by where they are and what they fold to, which spares a wide table a search for each column.
type spellings map[[2]string][]string

func (s spellings) add(above query.Path, keys keyTree) {
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		at := [2]string{above.Pointer(), folded(key)}
		s[at] = append(s[at], key)
		s.add(append(slices.Clip(above), key), keys[key])
	}
}

// of returns the keys under a path that are spelled like a name.
func (s spellings) of(above query.Path, name string) []string {
	return s[[2]string{above.Pointer(), folded(name)}]
}

// spellingsOf returns the keys of all the objects that an upsert finds for some rows.
func (g *grid) spellingsOf(rows []int) spellings {
	if g.stored == nil {
		return nil
	}
	var all keyTree
	for _, i := range rows {
		all = all.with(g.stored[i])
	}
	found := spellings{}
	found.add(nil, all)
	return found
}

// Survey returns the type that each row would have in the container at a path. For a table's
// upsert it also notes the keys of the objects that are found, which its columns may stand for.
func (f *File) Survey(s *tree.Session, path object.Path) ([]*schema.Type, error) {
	types, err := s.ImportTypes(path, &f.Import) // which loads those objects, many at a time
	g, isTable := f.source.(*grid)
	if err != nil || !isTable || !f.Upsert || g.exported {
		return types, err
	}
	g.stored = make([]keyTree, len(f.Rows))
	for _, rows := range groups(types) {
		attached := g.attachedPaths(types[rows[0]])
		var last keyTree
		for _, i := range rows {
			own, named := f.objectPath(path, i)
			if !named {
				continue
			}
			keys, err := storedKeys(s, own, attached)
			if err != nil {
				return nil, err
			}
			if !keys.equal(last) { // most objects are alike, and can share one tree
				last = keys
			}
			g.stored[i] = last
		}
	}
	return types, nil
}

// objectPath returns where a row's object is, if the row and those above it have names.
func (f *File) objectPath(container object.Path, row int) (object.Path, bool) {
	if row == tree.TopRow {
		return container, true
	}
	above, named := f.objectPath(container, f.Rows[row].Parent)
	name, err := object.ParseName(f.Rows[row].Name)
	return above.Child(name), named && err == nil
}

// attachedPaths returns the paths that columns lead through within a type's attached objects, each after those above it.
func (g *grid) attachedPaths(t *schema.Type) (paths []query.Path) {
	for _, cell := range g.Header.Cells {
		path := pathOf(g.names[cell.Column], t, nil, false)
		for end := 1; end < len(path) && t != nil && t.Attached[path[0]] != ""; end++ {
			if !slices.ContainsFunc(paths, func(other query.Path) bool { return slices.Equal(other, path[:end]) }) {
				paths = append(paths, path[:end])
			}
		}
	}
	return paths
}

// storedKeys returns the keys that the caller may read of an object, if there is one, and of some that are attached to it.
func storedKeys(s *tree.Session, path object.Path, attached []query.Path) (keyTree, error) {
	node, err := s.Get(path)
	if err != nil {
		return nil, unlessUnseen(err)
	}
	keys := keysOf(node.Fields())
	for _, inner := range attached {
		found, err := s.GetField(tree.Field{Path: path, Keys: inner})
		if unlessUnseen(err) != nil {
			return nil, err
		}
		if owner := keys.at(inner[:len(inner)-1]); err == nil && len(found.Keys) == 0 && owner != nil {
			owner[inner[len(inner)-1]] = keysOf(found.Node.Fields())
		}
	}
	return keys, nil
}

// unlessUnseen drops the error for what is missing or hidden. Storing the row says what there is to say of that.
func unlessUnseen(err error) error {
	if object.Is(err, object.NotFound) || object.Is(err, object.Forbidden) || object.Is(err, object.Unauthenticated) {
		return nil
	}
	return err
}

// contested returns the positions in a path of the undeclared keys that the stored objects spell in several ways.
func (l *layout) contested(path query.Path) (positions []int) {
	for i, key := range path {
		if len(l.spellings.of(path[:i], key)) > 1 && !slices.Contains(describe(l.typ, path[:i]).Keys, key) {
			positions = append(positions, i)
		}
	}
	return positions
}

// checkSpelling refuses a cell that would add a field beside one that its object spells another way.
func (l *layout) checkSpelling(row int, f *field, faults *object.Faults) {
	for _, i := range f.contested {
		keys, rivals := l.stored[row].at(f.path[:i]), l.spellings.of(f.path[:i], f.path[i])
		if own := slices.IndexFunc(rivals, keys.has); own >= 0 && !keys.has(f.path[i]) {
			faults.Add(f.path.Pointer(), "the object has %s, and the stored objects spell that in several ways; put this cell in a column that spells it %[1]s", object.Quote(rivals[own]))
			return
		}
	}
}
