package store

import (
	"encoding/binary"
	"maps"
	"slices"

	"go.mongodb.org/mongo-driver/v2/x/bsonx/bsoncore"

	"objserver/internal/object"
)

// Head is where the log stands.
type Head struct {
	Seq int64 // the number of the last record
	// Revisions holds, for each kind of setting, the last record that changed one.
	Revisions map[string]int64
	// Packed is the last record whose past has been given up, and Forgotten the last
	// whose remembered answers have. Records up to both of them may be gone.
	Packed, Forgotten int64
}

// Doc returns the head as it is stored.
func (h Head) Doc() object.Doc {
	revisions := object.Doc{}
	for _, kind := range slices.Sorted(maps.Keys(h.Revisions)) {
		revisions = revisions.With(kind, h.Revisions[kind])
	}
	return object.D("seq", h.Seq, "revisions", revisions, "packed", h.Packed, "forgotten", h.Forgotten)
}

// DecodeHead reads a stored head.
func DecodeHead(stored object.Source) Head {
	head := Head{Seq: object.At[int64](stored, "seq"), Revisions: map[string]int64{}}
	head.Packed, head.Forgotten = object.At[int64](stored, "packed"), object.At[int64](stored, "forgotten")
	for _, field := range object.At[object.Doc](stored, "revisions") {
		head.Revisions[field.Key], _ = field.Value.(int64)
	}
	return head
}

// Record is the log's account of one committed request.
type Record struct {
	Seq  int64
	Turn object.ID // tells this commit from another that took the same number
	Time object.Instant
	User string
	// Touched holds a digest of each thing that the request changed, for others to
	// check their reads against. It is empty if there were too many to list.
	Touched  []uint64
	Settings []string // the settings that it changed
	// Scope holds the ancestors of its rows' objects, before and after, and the
	// [TrashOf] each ancestor of what it deleted.
	Scope []object.ID
	// Rebased holds the moved objects whose descendants, which Touched leaves out, got new ancestors.
	Rebased []object.ID
	Count   int64 // of its rows
	// Purged says that some of its rows were erased, so that the rest no longer tell the whole commit.
	Purged bool
	Rows   []Row
}

// TrashOf returns the id that stands, in a record's scope, for a deletion below a container.
func TrashOf(container object.ID) object.ID { return container.Slot() }

// BSON returns the record as it is stored, without its rows.
func (r *Record) BSON() []byte {
	touched := make([]byte, 0, 8*len(r.Touched))
	for _, digest := range r.Touched {
		touched = binary.BigEndian.AppendUint64(touched, digest)
	}
	doc := object.D("_id", r.Seq, "turn", r.Turn, "time", r.Time, "user", r.User, "count", r.Count)
	if len(r.Settings) > 0 {
		doc = doc.With("settings", object.List(r.Settings))
	}
	if r.Purged {
		doc = doc.With("purged", true)
	}
	if len(r.Scope) > 0 {
		doc = doc.With("scope", object.List(r.Scope))
	}
	if len(r.Rebased) > 0 {
		doc = doc.With("rebased", object.List(r.Rebased))
	}
	return object.Elements(bsoncore.AppendBinaryElement(object.Encode(doc), "touched", 0, touched)).BSON()
}

// DecodeRecord reads a stored record.
func DecodeRecord(document []byte) Record {
	stored := object.ElementsOf(document)
	record := Record{
		Seq: object.At[int64](stored, "_id"), Turn: object.At[object.ID](stored, "turn"),
		Time: object.At[object.Instant](stored, "time"), User: object.At[string](stored, "user"),
		Count: object.At[int64](stored, "count"), Settings: object.ListAt[string](stored, "settings"),
		Rebased: object.ListAt[object.ID](stored, "rebased"),
		Scope:   object.ListAt[object.ID](stored, "scope"), Purged: object.At[bool](stored, "purged"),
	}
	_, touched, _ := bsoncore.Document(document).Lookup("touched").BinaryOK()
	for digest := range slices.Chunk(touched[:len(touched)&^7], 8) {
		record.Touched = append(record.Touched, binary.BigEndian.Uint64(digest))
	}
	return record
}
