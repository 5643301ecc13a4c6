package schema

import (
	"crypto/sha256"
	"encoding/base64"
	"slices"

	"objserver/internal/object"
	"objserver/internal/query"
)

// Derived is what the indexes need of an object, beyond its fields.
type Derived struct {
	Claims        []Claim
	sphere, plane object.Doc
	words         []string
}

// Claim is a value of a unique index that an object holds.
type Claim struct {
	Digest object.Claim
	Fields query.Sort
	Values []any
}

// Add derives what a type's indexes need of an object whose fields are in that
// type's form. During a type's change, both of its definitions are added.
func (d *Derived) Add(t *Type, o *object.Object, fields object.Doc) (faults object.Faults) {
	d.addWords(string(o.Name), nil)
	for _, path := range t.Text {
		for _, value := range path.Values(fields) {
			if text, ok := value.(string); ok {
				d.addWords(text, path)
			}
		}
	}
	for _, field := range t.Geo {
		d.addPoint(field, fields)
	}
	if slices.ContainsFunc(t.indexes, func(ix index) bool { return ix.unique || mayMeetArrays(ix, fields) }) {
		faults = d.addEntries(t, o, append(o.Header(), fields...))
	}
	return faults
}

// mayMeetArrays is false if each key of an index leads to a plain value, or to none.
func mayMeetArrays(ix index, fields object.Doc) bool {
	return slices.ContainsFunc(ix.fields, func(key query.SortKey) bool {
		switch value, _ := fields.Get(key.Path[0]); value.(type) {
		case object.Doc, []any:
			return true
		}
		return false
	})
}

func (d *Derived) addEntries(t *Type, o *object.Object, fields object.Doc) (faults object.Faults) {
	for _, ix := range t.indexes {
		entries, _, err := ix.fields.Entries(fields)
		if err != nil {
			faults.Add(ix.fields[len(ix.fields)-1].Path.Pointer(), "the index on %s can hold only one array, and here two of its fields are arrays", ix.fields)
		} else if ix.unique {
			d.addClaims(ix, o, entries)
		}
	}
	return faults
}

func (d *Derived) addWords(text string, field query.Path) {
	for _, word := range query.Words(text) {
		d.words = append(d.words, query.StoredWord(word, field))
	}
}

func (d *Derived) addPoint(field query.GeoField, fields object.Doc) {
	value, _ := field.Path.Get(fields)
	x, y, err := coordinatesOf(value, field.Flat)
	if err != nil {
		return
	}
	points := &d.sphere
	if field.Flat {
		points = &d.plane
	}
	*points = points.With(field.Derived()[1], pointOf(x, y).Derived())
}

// addClaims claims each entry that has a value in all of its fields.
func (d *Derived) addClaims(ix index, o *object.Object, entries [][]any) {
	for _, values := range entries {
		if slices.ContainsFunc(values, func(value any) bool { return object.RankOf(value) <= object.RankNull }) {
			continue
		}
		scope := []any{ix.declarer, ix.fields.String()}
		if ix.siblings {
			scope = append(scope, o.Parent())
		}
		sum := sha256.Sum256(object.AppendOrdered(object.AppendOrdered(nil, scope), values))
		d.Claims = append(d.Claims, Claim{object.Claim(base64.RawStdEncoding.EncodeToString(sum[:18])), ix.fields, values})
	}
}

// Encode returns it as an object keeps it.
func (d *Derived) Encode() object.Elements {
	var doc object.Doc
	add := func(key string, value any, size int) {
		if size > 0 {
			doc = append(doc, object.Field{Key: key, Value: value})
		}
	}
	distinct := func(texts []string) []any { return object.List(slices.Compact(slices.Sorted(slices.Values(texts)))) }
	digests := make([]string, len(d.Claims))
	for i, claim := range d.Claims {
		digests[i] = string(claim.Digest)
	}
	add(object.KeySphere, d.sphere, len(d.sphere))
	add(object.KeyPlane, d.plane, len(d.plane))
	add(object.KeyWords, distinct(d.words), len(d.words))
	add(object.KeyClaims, distinct(digests), len(digests))
	return object.Encode(doc)
}
