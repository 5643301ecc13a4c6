package object

import (
	"bytes"
	"encoding/binary"

	"go.mongodb.org/mongo-driver/v2/x/bsonx/bsoncore"
)

// maxStoredNesting leaves room for what wraps a value of [MaxNesting] levels in a store.
const maxStoredNesting = 2 * MaxNesting

// CutDocument takes the first BSON document off bytes that come from outside a store. It
// reports whether that is whole at every depth and holds only types that the server
// writes, which is what decoding relies on.
func CutDocument(data []byte) (document, rest []byte, ok bool) {
	size, ok := documentSize(data, maxStoredNesting)
	return data[:size], data[size:], ok
}

func documentSize(data []byte, levels int) (int, bool) {
	size := lengthIn(data, 0)
	if size < 5 || data[size-1] != 0 || levels == 0 {
		return 0, false
	}
	for rest := data[4 : size-1]; len(rest) > 0; {
		_, value, named := bytes.Cut(rest[1:], []byte{0})
		n, ok := valueSize(bsoncore.Type(rest[0]), value, levels)
		if !named || !ok || n > len(value) {
			return 0, false
		}
		rest = value[n:]
	}
	return size, true
}

func valueSize(kind bsoncore.Type, value []byte, levels int) (int, bool) {
	switch kind {
	case bsoncore.TypeNull:
		return 0, true
	case bsoncore.TypeBoolean:
		return 1, true
	case bsoncore.TypeInt32:
		return 4, true
	case bsoncore.TypeInt64, bsoncore.TypeDouble, bsoncore.TypeDateTime:
		return 8, true
	case bsoncore.TypeObjectID:
		return len(ID{}), true
	case bsoncore.TypeString:
		size := lengthIn(value, 4)
		return size, size > 4 && value[size-1] == 0
	case bsoncore.TypeBinary:
		size := lengthIn(value, 5)
		return size, size > 0 && value[4] == 0
	case bsoncore.TypeEmbeddedDocument, bsoncore.TypeArray:
		return documentSize(value, levels-1)
	}
	return 0, false
}

// lengthIn returns the length that data starts with, plus some bytes, or 0 if data is not that long.
func lengthIn(data []byte, plus int) int {
	if len(data) < 4 {
		return 0
	}
	if length := int64(binary.LittleEndian.Uint32(data)) + int64(plus); length <= int64(len(data)) {
		return int(length)
	}
	return 0
}
