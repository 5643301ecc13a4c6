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
}

// Doc returns the head as it is stored.
func (h Head) Doc() object.Doc {
	revisions := object.Doc{}
	for _, kind := range slices.Sorted(maps.Keys(h.Revisions)) {
		revisions = revisions.With(kind, h.Revisions[kind])
	}
	return object.D("seq", h.Seq, "revisions", revisions)
}

// DecodeHead reads a stored head.
func DecodeHead(stored object.Source) Head {
	head := Head{Seq: object.At[int64](stored, "seq"), Revisions: map[string]int64{}}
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
	Count    int64    // of its rows
	Rows     []Row
}

// Action is what was done to an object.
type Action string

// The actions.
const (
	Created Action = "create"
	Updated Action = "update"
	Moved   Action = "move"
	Deleted Action = "delete"
)

// Row is what a request did to one object. The descendants of a moved object have none.
type Row struct {
	Action  Action
	ID      object.ID
	Version int64
	At      Place          // where it is afterwards, or was if deleted
	From    *Place         // where it was, if moved
	Before  *object.Object // the version replaced, if there was one
}

// Place is where an object stood at some time.
type Place struct {
	Path      string
	Ancestors []object.ID
}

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
	return object.Elements(bsoncore.AppendBinaryElement(object.Encode(doc), "touched", 0, touched)).BSON()
}

// DecodeRecord reads a stored record.
func DecodeRecord(document []byte) Record {
	stored := object.ElementsOf(document)
	record := Record{
		Seq: object.At[int64](stored, "_id"), Turn: object.At[object.ID](stored, "turn"),
		Time: object.At[object.Instant](stored, "time"), User: object.At[string](stored, "user"),
		Count: object.At[int64](stored, "count"), Settings: object.ListAt[string](stored, "settings"),
	}
	_, touched, _ := bsoncore.Document(document).Lookup("touched").BinaryOK()
	for digest := range slices.Chunk(touched, 8) {
		record.Touched = append(record.Touched, binary.BigEndian.Uint64(digest))
	}
	return record
}

// RowID returns the id of a record's nth row. Rows sort by it in the log's order.
func RowID(seq int64, nth int) object.ID {
	var id object.ID
	binary.BigEndian.PutUint64(id[:8], uint64(seq))
	binary.BigEndian.PutUint32(id[8:], uint32(nth))
	return id
}

// BSON returns the row as it is stored.
func (r *Row) BSON(id object.ID) []byte {
	doc := object.D("_id", id, "action", string(r.Action), "id", r.ID, "version", r.Version,
		"path", r.At.Path, "anc", object.List(r.At.Ancestors))
	if r.From != nil {
		doc = append(doc, object.D("fromPath", r.From.Path, "fromAnc", object.List(r.From.Ancestors))...)
	}
	elements := object.Encode(doc)
	if r.Before != nil {
		before := r.Before.Clone()
		before.Derived = nil
		elements = bsoncore.AppendDocumentElement(elements, "before", before.BSON())
	}
	return elements.BSON()
}
