package tree

import (
	"fmt"
	"slices"
	"strings"

	"objserver/internal/object"
	"objserver/internal/schema"
)

// sealed is an object that meets its type, in the form in which it is stored.
// Every write goes through here.
type sealed struct {
	*object.Object
	claims []schema.Claim
}

// sealSent gives an object what a caller sent.
func (s *Session) sealSent(o *object.Object, d draft) (sealed, error) {
	if s.typeOf(o).IsA(schema.File) {
		o, d.fields = withContent(o, d.fields, d.upload)
	}
	return s.seal(o, d.fields, func(t *schema.Type, sent object.Doc) (object.Doc, object.Faults) {
		shaped, faults := t.Accept(sent)
		return schema.Refilled(shaped, sent, o.Fields.Doc()), faults
	})
}

// reseal seals an object whose fields stay as they are, though its place or its type's definition may not.
func (s *Session) reseal(o *object.Object) (sealed, error) {
	return s.seal(o, o.Fields.Doc(), (*schema.Type).Convert)
}

func (s *Session) seal(o *object.Object, fields object.Doc, shape func(*schema.Type, object.Doc) (object.Doc, object.Faults)) (sealed, error) {
	if err := s.Context().Err(); err != nil {
		return sealed{}, err
	}
	t := s.typeOf(o)
	fields, faults := shape(t, fields)
	if err := object.CheckFields(fields); err != nil {
		return sealed{}, err
	}
	var derived schema.Derived
	faults = append(faults, derived.Add(t, o, fields)...)
	if pending := s.catalog.Pending(o.Type); pending != nil && len(faults) == 0 {
		converted, more := pending.Convert(fields)
		faults = slices.Concat(more, derived.Add(pending, o, converted))
	}
	if o.Type == schema.Shared && len(faults) == 0 {
		faults = s.checkShared(o, fields)
	}
	o = o.Clone()
	if o.Fields, o.Derived = object.Encode(fields), derived.Encode(); o.Size() > object.MaxStoredBytes {
		return sealed{}, object.Exceeds("as BSON, with its words and unique values, the object is past the limit of 16 MiB for one stored object")
	}
	return sealed{o, derived.Claims}, faults.Err()
}

func (s *Session) typeOf(o *object.Object) *schema.Type { return s.catalog.Type(o.Type) }

// loadClaims asks the store for the holders of many objects' unique values at once.
func (s *Session) loadClaims(objects ...sealed) ([]*object.Object, error) {
	var digests []object.Claim
	for _, o := range objects {
		for _, claim := range o.claims {
			digests = append(digests, claim.Digest)
		}
	}
	return s.tx.Claimants(digests)
}

// rival returns another object that holds one of o's unique values, and which, or nil.
func (s *Session) rival(o sealed) (*object.Object, schema.Claim, error) {
	holders, err := s.loadClaims(o)
	for i, holder := range holders {
		if holder != nil && holder.ID != o.ID {
			return holder, o.claims[i], nil
		}
	}
	return nil, schema.Claim{}, err
}

// checkClaims refuses an object if another holds one of its unique values.
func (s *Session) checkClaims(o sealed) error {
	rival, claim, err := s.rival(o)
	if rival == nil {
		return err
	}
	taken := object.Errorf(object.Conflict, "value_taken", "another %s already has %s, which must be unique", o.Type, describeClaim(s.typeOf(o.Object), claim))
	for _, key := range claim.Fields {
		taken.Faults = append(taken.Faults, object.Fault{Pointer: key.Path.Pointer(), Detail: "is taken"})
	}
	return taken
}

// describeClaim words a unique value, but for the parts that not everybody may read.
func describeClaim(t *schema.Type, claim schema.Claim) string {
	parts := make([]string, len(claim.Fields))
	for i, key := range claim.Fields {
		parts[i] = fmt.Sprintf("%s %s", key.Path, object.Shorten(string(object.JSON(claim.Values[i]))))
		if (schema.Types{t}).Readers(key.Path[0]) != nil {
			parts[i] = "that " + key.Path.String()
		}
	}
	return strings.Join(parts, " with ")
}

// create stores a new object, if its unique values are free.
func (s *Session) create(o sealed) (*object.Object, error) {
	if err := s.checkClaims(o); err != nil {
		return nil, err
	}
	return s.tx.Create(o.Object)
}

// update stores a changed object, if its unique values are free.
func (s *Session) update(o sealed) (*object.Object, error) {
	if err := s.checkClaims(o); err != nil {
		return nil, err
	}
	return s.tx.Update(o.Object)
}
