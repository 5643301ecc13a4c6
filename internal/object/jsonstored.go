package object

import (
	"bytes"
	"encoding/hex"
	"strconv"

	"go.mongodb.org/mongo-driver/v2/x/bsonx/bsoncore"
)

// What is stored can be written as JSON without decoding it, which is most of a read's work.
// The text is that of AppendJSON.

// AppendHeaderJSON appends an opening brace and the members of [Object.Header], with another id for the parent's.
func (o *Object) AppendHeaderJSON(dst []byte, parent *ID) []byte {
	dst = append(o.ID.appendJSON(append(dst, `{"_id":`...)), `,"_pid":`...)
	if parent == nil {
		dst = append(dst, "null"...)
	} else {
		dst = parent.appendJSON(dst)
	}
	dst = appendString(append(dst, `,"_name":`...), string(o.Name))
	dst = appendString(append(dst, `,"_type":`...), o.Type)
	dst = strconv.AppendInt(append(dst, `,"_version":`...), o.Version, 10)
	dst = o.Created.appendText(append(dst, `,"_created":"`...))
	return append(o.Modified.appendText(append(dst, `","_modified":"`...)), '"')
}

func (id ID) appendJSON(dst []byte) []byte {
	return append(hex.AppendEncode(append(dst, '"'), id[:]), '"')
}

// AppendMembersJSON appends each element as the member of an object, after a comma.
func (e Elements) AppendMembersJSON(dst []byte) []byte {
	for element := range e.all() {
		dst = element.appendMember(append(dst, ','))
	}
	return dst
}

func (e element) appendMember(dst []byte) []byte {
	if bytes.IndexByte(e.key, '%') >= 0 {
		dst = appendString(dst, unescapeKey(string(e.key)))
	} else {
		dst = appendString(dst, e.key)
	}
	return appendStored(append(dst, ':'), e.value)
}

func appendStored(dst []byte, value bsoncore.Value) []byte {
	position := 0
	switch value.Type {
	case bsoncore.TypeString:
		return appendString(dst, value.Data[4:len(value.Data)-1])
	case bsoncore.TypeDouble:
		return appendFloat(dst, value.Double())
	case bsoncore.TypeEmbeddedDocument:
		dst = append(dst, '{')
		for element := range ElementsOf(value.Data).all() {
			dst, position = element.appendMember(appendComma(dst, position)), position+1
		}
		return append(dst, '}')
	case bsoncore.TypeArray:
		dst = append(dst, '[')
		for element := range ElementsOf(value.Data).all() {
			dst, position = appendStored(appendComma(dst, position), element.value), position+1
		}
		return append(dst, ']')
	default:
		return AppendJSON(dst, decodeValue(value))
	}
}
