package query

import (
	"cmp"
	"fmt"
	"hash/crc32"
	"slices"
	"strings"

	"objserver/internal/object"
)

// Index is an index of objects that a store keeps.
type Index struct {
	// Name identifies the index: two with one name are the same.
	Name string
	// Types, if set, are the only types whose objects are in it, sorted.
	Types []string
	// Keys order the entries.
	Keys Sort
	// Sparse leaves out the objects that lack the first key.
	Sparse bool
	// Distinct, if not 0, is the number of leading keys that no two objects share.
	Distinct int
	// Geo, if set, makes this an index of places by ancestor, with no Keys.
	Geo *GeoField

	label string // if it is not the name
}

// The names of the indexes that every store has.
const (
	IndexIDs    = "ids"
	IndexNames  = "names"
	IndexTree   = "tree"
	IndexTypes  = "types"
	IndexClaims = "claims"
	IndexWords  = "words"
	IndexBlobs  = "blobs"
	IndexShared = "shared"
)

// MaxIndexes is how many indexes the types may have between them. Of the 64
// that MongoDB gives a collection, the server keeps the rest for its own.
const MaxIndexes = 52

var builtInIndexes = []Index{
	{Name: IndexIDs, Keys: By(object.KeyID), Distinct: 1},
	{Name: IndexNames, Keys: By(object.KeyParent, object.KeyName), Distinct: 2},
	{Name: IndexTree, Keys: By(object.KeyAncestors, object.KeyName, object.KeyID)},
	{Name: IndexTypes, Keys: By(object.KeyType, object.KeyName, object.KeyID)},
	{Name: IndexClaims, Keys: By(object.KeyClaims), Sparse: true, Distinct: 1},
	{Name: IndexWords, Keys: By(object.KeyWords), Sparse: true},
	{Name: IndexBlobs, Keys: By(object.KeyBlob), Sparse: true},
	{Name: IndexShared, Keys: Sort{{Path: Path{object.KeySharing, object.SharingKeys}}}, Sparse: true},
}

// BuiltInIndexes returns the indexes that every store has.
func BuiltInIndexes() []Index { return slices.Clone(builtInIndexes) }

// TypeIndex returns the index of a type's objects by some fields, among siblings
// or across the tree. It ends in the keys that break a sort's ties. It starts
// with the type, so that MongoDB can count from it without loading objects.
func TypeIndex(typeName string, fields Sort, siblings, unique bool) Index {
	keys, distinct := fields.Total(siblings), len(fields)
	if n := len(fields) - 1; n > 0 && slices.EqualFunc(fields[:n].Total(siblings), keys, SortKey.Equal) {
		fields = fields[:n] // the last was the tie-breaker, so both spellings get one name
	}
	index := Index{Name: typeName + "(" + fields.String() + ")", Types: []string{typeName}, Keys: By(object.KeyType)}
	if siblings {
		index.Keys = By(object.KeyType, object.KeyParent)
	} else {
		index.Name += "@tree"
	}
	if unique {
		index.Distinct = len(index.Keys) + distinct
	}
	index.Keys = append(index.Keys, keys...)
	return index
}

// Covering returns a type's index as it is when other types extend that one. To
// a store, the index of another set of types is another index.
func (ix Index) Covering(types []string) Index {
	if !slices.Equal(types, ix.Types) {
		ix.label = ix.Name
		ix.Name += fmt.Sprintf("#%08x", crc32.ChecksumIEEE([]byte(strings.Join(types, ","))))
		ix.Types = types
	}
	return ix
}

// Label returns what callers know the index as.
func (ix Index) Label() string { return cmp.Or(ix.label, ix.Name) }
