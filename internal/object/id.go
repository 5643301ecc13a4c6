package object

import (
	"bytes"
	"encoding/hex"

	"go.mongodb.org/mongo-driver/v2/bson"
)

// ID identifies an object for life. It is a MongoDB ObjectId.
type ID [12]byte

// RootID returns the root's id, which is all zeros.
func RootID() ID { return ID{} }

// NewID returns an id that no process has made before.
func NewID() ID { return ID(bson.NewObjectID()) }

// ParseID reads 24 hexadecimal digits.
func ParseID(text string) (ID, bool) {
	var id ID
	if len(text) != hex.EncodedLen(len(id)) {
		return id, false
	}
	_, err := hex.Decode(id[:], []byte(text))
	return id, err == nil
}

func (id ID) String() string { return hex.EncodeToString(id[:]) }

// Name returns the name of an object that is named by its id.
func (id ID) Name() Name { return Name(id.String()) }

// Compare orders ids as their bytes.
func (id ID) Compare(other ID) int { return bytes.Compare(id[:], other[:]) }
