package object

import (
	"bytes"
	"errors"
	"slices"
	"strconv"

	"go.mongodb.org/mongo-driver/v2/x/bsonx/bsoncore"
)

// The server's keys in a stored object.
const (
	KeyID        = "_id"
	KeyParent    = "_pid"
	KeyName      = "_name"
	KeyType      = "_type"
	KeyVersion   = "_version"
	KeyCreated   = "_created"
	KeyModified  = "_modified"
	KeyAncestors = "_anc"
	KeySharing   = "_acl"
	KeyBlob      = "_blob"

	// SharingKeys is the key, inside KeySharing, of the list by which shared objects are found.
	SharingKeys = "keys"

	KeySphere = "_geo"   // derived: each point on the earth as {x, y}, by its field
	KeyPlane  = "_flat"  // derived: each point on a plane, likewise
	KeyWords  = "_words" // derived: the words that a text search finds
	KeyClaims = "_keys"  // derived: the claims of unique indexes
)

// Object is one node of the tree.
type Object struct {
	ID        ID
	Ancestors []ID // from the root down to the parent
	Name      Name
	Type      string
	Version   int64
	Created   Instant
	Modified  Instant
	Sharing   Elements // the grants made here, which package access reads
	Blob      ID       // a file's bytes; zero if there are none
	Fields    Elements // the user's
	Derived   Elements // worked out from the rest and the type, for indexes
}

// Claim is a digest of a value that only one object may hold.
type Claim string

// IsRoot reports whether o is the root.
func (o *Object) IsRoot() bool { return len(o.Ancestors) == 0 }

// Parent returns the id of the container. The root has none.
func (o *Object) Parent() ID { return o.Ancestors[len(o.Ancestors)-1] }

// Lineage returns the ancestors that a child of o has.
func (o *Object) Lineage() []ID { return append(slices.Clip(o.Ancestors), o.ID) }

// Claims returns the unique values that o holds.
func (o *Object) Claims() []Claim {
	var claims []Claim
	for _, claim := range ListAt[string](o.Derived, KeyClaims) {
		claims = append(claims, Claim(claim))
	}
	return claims
}

// Clone returns a copy whose fields can be set.
func (o *Object) Clone() *Object {
	next := *o
	return &next
}

// Rebased returns a descendant of a moved object with its new ancestors.
func (o *Object) Rebased(moved *Object) *Object {
	next := o.Clone()
	next.Ancestors = slices.Concat(moved.Ancestors, o.Ancestors[slices.Index(o.Ancestors, moved.ID):])
	return next
}

// SamePlace reports whether two versions have the same parent and name.
func (o *Object) SamePlace(other *Object) bool {
	return o.Name == other.Name && (o.IsRoot() || o.Parent() == other.Parent())
}

// SameContent reports whether nothing that raises the version differs.
func (o *Object) SameContent(other *Object) bool {
	return o.SamePlace(other) && o.Blob == other.Blob && bytes.Equal(o.Fields, other.Fields) && bytes.Equal(o.Sharing, other.Sharing)
}

// Header returns the server's keys that callers see, with room for more.
func (o *Object) Header() Doc {
	var parent any
	if !o.IsRoot() {
		parent = o.Parent()
	}
	return append(make(Doc, 0, 16),
		Field{KeyID, o.ID}, Field{KeyParent, parent}, Field{KeyName, string(o.Name)}, Field{KeyType, o.Type},
		Field{KeyVersion, o.Version}, Field{KeyCreated, o.Created}, Field{KeyModified, o.Modified})
}

// Size returns no less than the length of o's stored document.
func (o *Object) Size() int {
	const header, perAncestor = 180, 16
	return header + len(o.Name) + len(o.Type) + perAncestor*len(o.Ancestors) + len(o.Sharing) + len(o.Fields) + len(o.Derived)
}

// BSON returns the document that both stores keep.
func (o *Object) BSON() []byte {
	start, dst := bsoncore.AppendDocumentStart(make([]byte, 0, o.Size()))
	if dst = bsoncore.AppendObjectIDElement(dst, KeyID, o.ID); o.IsRoot() {
		dst = bsoncore.AppendNullElement(dst, KeyParent)
	} else {
		dst = bsoncore.AppendObjectIDElement(dst, KeyParent, o.Parent())
	}
	dst = bsoncore.AppendStringElement(bsoncore.AppendStringElement(dst, KeyName, string(o.Name)), KeyType, o.Type)
	dst = AppendElement(dst, KeyVersion, o.Version)
	dst = bsoncore.AppendDateTimeElement(bsoncore.AppendDateTimeElement(dst, KeyCreated, int64(o.Created)), KeyModified, int64(o.Modified))
	dst = AppendIDs(append(dst, o.Fields...), KeyAncestors, o.Ancestors)
	if len(o.Sharing) > 0 {
		dst = bsoncore.AppendDocumentElement(dst, KeySharing, o.Sharing.BSON())
	}
	if o.Blob != (ID{}) {
		dst = AppendElement(dst, KeyBlob, o.Blob)
	}
	return closeDocument(append(dst, o.Derived...), start)
}

// AppendIDs appends the BSON element for an array of ids.
func AppendIDs(dst []byte, key string, ids []ID) []byte {
	start, dst := bsoncore.AppendArrayElementStart(dst, key)
	for i, id := range ids {
		dst = bsoncore.AppendObjectIDElement(dst, strconv.Itoa(i), id)
	}
	return closeDocument(dst, start)
}

// Decode reads a stored document. The object shares no memory with it.
func Decode(document []byte) (*Object, error) {
	if length, _, ok := bsoncore.ReadLength(document); !ok || length < 5 || int(length) != len(document) {
		return nil, errDamaged
	}
	o := &Object{}
	fields, derived := make([]byte, 0, 512), make([]byte, 0, 256) // on the stack
	for rest := ElementsOf(document); len(rest) > 0; {
		element, after, ok := rest.cut()
		switch whole := rest[:len(rest)-len(after)]; {
		case !ok:
			return nil, errDamaged
		case len(element.key) == 0 || element.key[0] != '_':
			fields = append(fields, whole...)
		case isDerived(string(element.key)):
			derived = append(derived, whole...)
		default:
			o.decodeServerKey(element)
		}
		rest = after
	}
	o.Fields, o.Derived = append(o.Fields, fields...), append(o.Derived, derived...)
	return o, nil
}

var errDamaged = errors.New("a stored object is damaged")

func isDerived(key string) bool {
	return key == KeySphere || key == KeyPlane || key == KeyWords || key == KeyClaims
}

func (o *Object) decodeServerKey(element element) {
	switch value := element.value; string(element.key) {
	case KeyID:
		o.ID, _ = value.ObjectIDOK()
	case KeyParent: // the last of the ancestors, which stands for them where they were not loaded
		if parent, ok := value.ObjectIDOK(); ok && o.Ancestors == nil {
			o.Ancestors = append(make([]ID, 0, 4), parent)
		}
	case KeyName:
		name, _ := value.StringValueOK()
		o.Name = Name(name)
	case KeyType:
		o.Type, _ = value.StringValueOK()
	case KeyVersion:
		o.Version, _ = value.AsInt64OK()
	case KeyCreated:
		ms, _ := value.DateTimeOK()
		o.Created = Instant(ms)
	case KeyModified:
		ms, _ := value.DateTimeOK()
		o.Modified = Instant(ms)
	case KeyAncestors:
		o.Ancestors = slices.Grow(o.Ancestors[:0], len(value.Data)/15) // the bytes of one, or a little less
		for ancestor := range within(value).all() {
			id, _ := ancestor.value.ObjectIDOK()
			o.Ancestors = append(o.Ancestors, id)
		}
	case KeyBlob:
		o.Blob, _ = value.ObjectIDOK()
	case KeySharing:
		o.Sharing = slices.Clone(within(value))
	}
}

// CheckFields refuses a user's fields that are too deep or too large for one object.
func CheckFields(fields Doc) error {
	if depth, most := measure(fields); depth > MaxNesting {
		return errNesting()
	} else if most <= MaxObjectBytes {
		return nil
	}
	if size := len(JSON(fields)); size > MaxObjectBytes {
		return Exceeds("the object is %d bytes of JSON, past the limit of %d MiB for one object", size, MaxObjectBytes>>20)
	}
	return nil
}

// measure returns how deep a value is nested, and no less than the length of its JSON.
func measure(value any) (depth, most int) {
	const perByte, perValue = len(`\u0000`), 32
	add := func(key string, value any) {
		below, size := measure(value)
		depth, most = max(depth, below), most+perByte*len(key)+len(`"":,`)+size
	}
	switch v := value.(type) {
	case Doc:
		for _, field := range v {
			add(field.Key, field.Value)
		}
	case []any:
		for _, item := range v {
			add("", item)
		}
	case string:
		return 0, perValue + perByte*len(v)
	default:
		return 0, perValue
	}
	return depth + 1, most + perValue
}
