package m01

import (
	"encoding/binary"
	"slices"
	"strings"

	"go.mongodb.org/mongo-driver/v2/bson"

	"objserver/internal/object"
)

// The keys that m01.mongo keeps beside an item's fields.
const (
	keyID       = "_id"
	keyParent   = "_pid"
	keyType     = "_type"
	keyName     = "__name__"
	keyVersion  = "_version"
	keyCreated  = "created"
	keyModified = "modified"
	keyOwner    = "_oid"
	keyField    = "_field"
	keyRemoved  = "removed"
)

// item is what planning needs to know of a document, or of a container that the source lacks.
type item struct {
	collection string
	at         extent // zero if there is no document
	ref        string // its id in the source, as text
	parentRef  string // its container's or its owner's; empty if it names none
	name       string
	named      bool // by something other than its id
	typ        string
	attached   bool // it is an attached object
	field      string
	removed    bool

	id       object.ID
	parent   *item // nil if it goes to lost+found
	children []*item
	notes    notes
}

func readItem(collection string, document bson.Raw, at extent) *item {
	get := func(key string) any { return new(decoder).value(document.Lookup(key), "") }
	it := &item{
		collection: collection, at: at, ref: textOf(get(keyID)), parentRef: textOf(get(keyParent)),
		name: textOf(get(keyName)), typ: textOf(get(keyType)),
	}
	_, isID := object.ParseID(it.ref)
	it.named = get(keyName) != nil && (!isID || it.name != it.ref)
	oid, _ := get(keyOwner).(string)
	if owner, field, ok := strings.Cut(oid, ":"); ok {
		it.attached, it.parentRef, it.field, it.removed = true, owner, field, isSet(get(keyRemoved))
	}
	return it
}

// isSet reports whether Python would take a flag for true.
func isSet(flag any) bool {
	return !slices.Contains([]string{"", "false", "0", "0.0"}, textOf(flag))
}

func (it *item) String() string {
	if it.at.size == 0 {
		return it.collection
	}
	return it.collection + "/" + object.Shorten(it.ref)
}

// stamp gives an object the version and the times of its document.
func (it *item) stamp(o *object.Object, doc object.Doc, now object.Instant) {
	const highest = 1 << 53 // leaves room for every later change
	o.Version, o.Created = 1, now
	if version, _ := object.Number(object.At[any](doc, keyVersion)); version >= 1 && version < highest {
		o.Version = int64(version)
	}
	if id, ok := object.ParseID(it.ref); ok { // which starts with the second that it was made in
		o.Created = object.Instant(binary.BigEndian.Uint32(id[:4])) * 1000
	}
	modified, hasModified := object.At[any](doc, keyModified).(object.Instant)
	if created, ok := object.At[any](doc, keyCreated).(object.Instant); ok {
		o.Created = created
	} else if hasModified {
		o.Created = min(o.Created, modified)
	}
	if o.Modified = o.Created; hasModified {
		o.Modified = modified
	}
}

// split parts a document into its fields, and the keys that an object cannot have as
// fields. It leaves out only what the object's own keys say again.
func (it *item) split(doc object.Doc, o *object.Object, about *notes) (fields, kept object.Doc) {
	var foreign []string
	for _, field := range doc {
		isOwn, isSaid := it.says(o, field)
		switch {
		case isSaid:
		case object.IsServerKey(field.Key):
			if kept = append(kept, field); !isOwn {
				foreign = append(foreign, field.Key)
			}
		default:
			if fields = append(fields, field); isOwn {
				about.add(Value, "%s is not a time, so it stays a field", field.Key)
			}
		}
	}
	if len(foreign) > 0 {
		about.add(Key, "%s cannot be among the fields; see %s", strings.Join(foreign, ", "), KeptField)
	}
	return fields, kept
}

// says reports whether a key is one that has a counterpart in an object, and whether o's has its value.
func (it *item) says(o *object.Object, field object.Field) (isOwn, isSaid bool) {
	is := func(text string) bool { return field.Value == nil || textOf(field.Value) == text }
	switch field.Key {
	case keyID:
		return true, is(o.ID.String())
	case keyParent:
		return !it.attached, is(o.Container().String()) || !it.attached && it.parent != nil && it.parent.id == o.Container()
	case keyName:
		return !o.IsAttached(), is(string(o.Name))
	case keyType:
		return true, is(o.Type)
	case keyVersion:
		version, _ := object.Number(field.Value)
		return false, field.Value == nil || version == float64(o.Version)
	case keyCreated, keyModified:
		_, isTime := field.Value.(object.Instant)
		return true, isTime || field.Value == nil
	case keyOwner:
		return it.attached, o.IsAttached()
	case keyField:
		return it.attached, o.IsAttached() && is(it.field)
	}
	return false, field.Key == keyRemoved && o.IsAttached()
}
