package schema

import (
	"errors"
	"fmt"
	"slices"

	"objserver/internal/object"
	"objserver/internal/query"
)

const maxIndexName = 1000

// index is an index as a type defines it.
type index struct {
	query.Index
	declarer         string
	pointer          string // to it, in the declarer's definition
	fields           query.Sort
	siblings, unique bool
}

// Indexes returns the indexes that the type lists or inherits.
func (t *Type) Indexes() []query.Index {
	indexes := make([]query.Index, len(t.indexes))
	for i, ix := range t.indexes {
		indexes[i] = ix.Index
	}
	return indexes
}

// AllIndexes returns those, and one for each location field.
func (t *Type) AllIndexes() []query.Index {
	indexes := t.Indexes()
	for _, field := range t.Geo {
		indexes = append(indexes, field.Index())
	}
	return indexes
}

func (p *parser) parseIndexes(value any, pointer string) {
	list, ok := value.([]any)
	if !ok {
		p.faults.Add(pointer, "expected an array, not %s", object.KindOf(value))
	}
	for i, item := range list {
		at := fmt.Sprintf("%s/%d", pointer, i)
		doc, ok := item.(object.Doc)
		if !ok {
			p.faults.Add(at, `expected an object, such as {"fields": ["name"]}`)
			continue
		}
		before := len(p.faults)
		if ix := p.parseIndex(doc, at); len(p.faults) == before {
			p.addIndex(ix, at)
		}
	}
}

func (p *parser) parseIndex(doc object.Doc, pointer string) index {
	ix := index{siblings: true}
	var keys []string
	for _, field := range doc {
		at := object.Pointer(pointer, field.Key)
		switch flag, isFlag := field.Value.(bool); {
		case field.Key == "fields":
			p.eachString(field.Value, at, func(key string) error {
				keys = append(keys, key)
				return nil
			})
		case field.Key == "unique" && isFlag:
			ix.unique = flag
		case field.Key == "scope" && (field.Value == "tree" || field.Value == "siblings"):
			ix.siblings = field.Value == "siblings"
		default:
			p.faults.Add(at, `an index has fields, unique (true or false) and scope ("siblings" or "tree")`)
		}
	}
	var err error
	if ix.fields, err = query.ParseSort(keys); err == nil {
		err = checkIndexFields(ix)
	}
	if err != nil {
		p.faults.Add(pointer+"/fields", "%v", err)
	}
	return ix
}

func checkIndexFields(ix index) error {
	if len(ix.fields) == 0 {
		return errors.New("an index needs at least one field")
	}
	for i, key := range ix.fields {
		switch path := key.Path; {
		case path.Positional():
			return fmt.Errorf("%s has a number for a key, which an index would take for a position in an array", path)
		case path.Is(object.KeyID), path.Is(object.KeyParent), path.Is(object.KeyType):
			return fmt.Errorf("%s is indexed already", path)
		case path.Is(object.KeyName) && ix.siblings && i < len(ix.fields)-1:
			return errors.New("among siblings, no field can follow _name")
		case ix.unique && object.IsServerKey(path[0]) && !path.Is(object.KeyName):
			return fmt.Errorf("the server sets %s, so it cannot be unique", path)
		}
	}
	return nil
}

// checkArrays refuses an index that no object of the type could be in.
func (t *Type) checkArrays(ix index) error {
	var array query.Path
	for _, key := range ix.fields {
		other := t.arrayOn(key.Path)
		if array != nil && other != nil && !slices.Equal(array, other) {
			return fmt.Errorf("%s and %s are both arrays, and an index can hold only one", array, other)
		} else if other != nil {
			array = other
		}
	}
	return nil
}

func (p *parser) addIndex(ix index, pointer string) {
	ix.Index = query.TypeIndex(p.Name, ix.fields, ix.siblings, ix.unique)
	ix.declarer, ix.pointer = p.Name, pointer
	checkIndexName(ix.Index, pointer, &p.faults)
	if slices.ContainsFunc(p.ownIndexes, func(other index) bool { return slices.EqualFunc(other.Keys, ix.Keys, query.SortKey.Equal) }) {
		p.faults.Add(pointer, "an earlier index has the same fields and scope")
	}
	p.ownIndexes = append(p.ownIndexes, ix)
}

func checkIndexName(ix query.Index, pointer string, faults *object.Faults) {
	if len(ix.Name) > maxIndexName {
		faults.Add(pointer, "the names of an index's fields come to more than %d bytes", maxIndexName)
	}
}
