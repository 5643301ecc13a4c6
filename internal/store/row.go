package store

import (
	"encoding/binary"
	"math"
	"slices"

	"go.mongodb.org/mongo-driver/v2/x/bsonx/bsoncore"

	"objserver/internal/object"
)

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
	Seq     int64 // of its record
	Nth     int   // in it
	Action  Action
	ID      object.ID
	Version int64          // afterwards, or its last if deleted
	At      Place          // where it is afterwards, or was if deleted
	From    *Place         // where it was, if moved
	Before  *object.Object // the version replaced, if there was one and it was asked for

	// What the row is found by, beside its object. Both follow from Before.
	Left string    // the [Departure] of a move or a deletion
	Blob object.ID // the bytes of the version replaced
}

// Place is where an object stood at some time.
type Place struct {
	Path      string
	Ancestors []object.ID
}

// Departure stands for an object's leaving a name in a container.
func Departure(container object.ID, name object.Name) string {
	return container.String() + string(name) + "/"
}

// Ancestors returns the object's ancestors, before and after.
func (r *Row) Ancestors() []object.ID {
	if r.From == nil {
		return r.At.Ancestors
	}
	return slices.Concat(r.At.Ancestors, r.From.Ancestors)
}

// RowQuery selects rows by one of the first four fields.
type RowQuery struct {
	// Objects selects the rows of some objects; those of one come newest first.
	Objects []object.ID
	// Left selects the rows of a [Departure], newest first.
	Left string
	// Blobs selects the rows whose replaced versions have these bytes, in any order.
	Blobs []object.ID
	// Otherwise rows come in the order of the log.

	After, UpTo int64 // the records that they may be of; an UpTo of 0 is no bound
	UpToVersion int64 // with Objects; 0 is no bound
	Deletions   bool  // only those
	Limit       int   // 0 is none
	WithBefore  bool
}

// Bounds returns the ids between which the query's rows lie, the second excluded.
func (q RowQuery) Bounds() (from, to object.ID) {
	if q.UpTo == 0 {
		return RowID(q.After+1, 0), RowID(math.MaxInt64, 0)
	}
	return RowID(q.After+1, 0), RowID(q.UpTo+1, 0)
}

// RowID returns the id of a record's nth row. Rows sort by it in the log's order.
func RowID(seq int64, nth int) object.ID {
	var id object.ID
	binary.BigEndian.PutUint64(id[:8], uint64(seq))
	binary.BigEndian.PutUint32(id[8:], uint32(nth))
	return id
}

// Numbered returns a record's rows as they are stored.
func (r *Record) Numbered() []Row {
	rows := slices.Clone(r.Rows)
	for i := range rows {
		row := &rows[i]
		if row.Seq, row.Nth = r.Seq, i; row.Before != nil {
			row.Blob = row.Before.Blob
		}
		if (row.Action == Moved || row.Action == Deleted) && !row.Before.IsAttached() {
			row.Left = Departure(row.Before.Parent(), row.Before.Name)
		}
	}
	return rows
}

// BSON returns the row as it is stored.
func (r *Row) BSON() []byte {
	const header, perAncestor = 128, 16
	size := header + len(r.At.Path) + perAncestor*len(r.At.Ancestors)
	if r.Before != nil {
		size += r.Before.Size()
	}
	start, dst := bsoncore.AppendDocumentStart(make([]byte, 0, size))
	dst = bsoncore.AppendStringElement(bsoncore.AppendObjectIDElement(dst, "_id", RowID(r.Seq, r.Nth)), "action", string(r.Action))
	dst = object.AppendElement(bsoncore.AppendObjectIDElement(dst, "id", r.ID), "version", r.Version)
	dst = object.AppendIDs(bsoncore.AppendStringElement(dst, "path", r.At.Path), "anc", r.At.Ancestors)
	if r.From != nil {
		dst = object.AppendIDs(bsoncore.AppendStringElement(dst, "fromPath", r.From.Path), "fromAnc", r.From.Ancestors)
	}
	if r.Left != "" {
		dst = bsoncore.AppendStringElement(dst, "left", r.Left)
	}
	if r.Blob != (object.ID{}) {
		dst = bsoncore.AppendObjectIDElement(dst, "blob", r.Blob)
	}
	if r.Before != nil {
		before := *r.Before
		before.Derived = nil
		dst = bsoncore.AppendDocumentElement(dst, "before", before.BSON())
	}
	dst, _ = bsoncore.AppendDocumentEnd(dst, start) // which fails only on a start that is out of range
	return dst
}

// DecodeRow reads a stored row.
func DecodeRow(document []byte, withBefore bool) (row Row, err error) {
	stored := object.ElementsOf(document)
	id := object.At[object.ID](stored, "_id")
	row = Row{
		Seq: int64(binary.BigEndian.Uint64(id[:8])), Nth: int(binary.BigEndian.Uint32(id[8:])),
		Action: Action(object.At[string](stored, "action")), ID: object.At[object.ID](stored, "id"), Version: object.At[int64](stored, "version"),
		At:   Place{object.At[string](stored, "path"), object.ListAt[object.ID](stored, "anc")},
		Left: object.At[string](stored, "left"), Blob: object.At[object.ID](stored, "blob"),
	}
	if row.Action == Moved {
		row.From = &Place{object.At[string](stored, "fromPath"), object.ListAt[object.ID](stored, "fromAnc")}
	}
	if withBefore && row.Action != Created {
		row.Before, err = object.Decode(bsoncore.Document(document).Lookup("before").Data)
	}
	return row, err
}
