package mongostore

import (
	"go.mongodb.org/mongo-driver/v2/bson"

	"objserver/internal/object"
)

// d builds part of a command from keys and values in turn.
func d(pairs ...any) bson.D {
	doc := make(bson.D, len(pairs)/2)
	for i := range doc {
		doc[i] = bson.E{Key: pairs[2*i].(string), Value: pairs[2*i+1]}
	}
	return doc
}

// raw encodes a document as it is stored.
func raw(doc object.Doc) bson.Raw { return object.Encode(doc).BSON() }

// value encodes a value as it is stored. No key in it starts with a dollar, so
// MongoDB cannot take it for an operator.
func value(v any) bson.RawValue { return raw(object.D("v", v)).Index(0).Value() }
