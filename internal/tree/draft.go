package tree

import (
	"slices"

	"objserver/internal/object"
)

// draft is an object as a caller sent it.
type draft struct {
	fields  object.Doc
	typ     string  // empty if not given
	version int64   // 0 if not given
	name    any     // nil if not given
	upload  *Upload // new bytes for a file
	// named holds the keys that a patch speaks of, whether or not it leaves them in the fields.
	named []string
	// partial says that the fields are the old ones changed, so that a missing one was removed.
	partial bool
	faults  object.Faults
}

// readDraft sets the server's keys apart from the user's fields.
func readDraft(body object.Doc) draft {
	d := draft{fields: make(object.Doc, 0, len(body))}
	for _, field := range body {
		switch field.Key {
		case object.KeyID, object.KeyParent, object.KeyCreated, object.KeyModified, "_path", "_items", "_parents", "_distance":
		case object.KeyName:
			d.name = field.Value
		case object.KeyType:
			if d.typ, _ = field.Value.(string); d.typ == "" {
				d.faults.Add("/_type", "expected the name of a type")
			}
		case object.KeyVersion:
			if d.version, _ = field.Value.(int64); d.version < 1 {
				d.faults.Add("/_version", "expected a whole number from 1")
			}
		default:
			if object.IsServerKey(field.Key) {
				d.faults.Add(object.Pointer("", field.Key), "keys that start with _ are the server's, and it has no such key")
			} else {
				d.fields = append(d.fields, field)
			}
		}
	}
	return d
}

// chosenName returns the name that the draft asks for, or none.
func (d draft) chosenName() (object.Name, error) {
	if d.name == nil {
		return "", nil
	}
	text, ok := d.name.(string)
	if !ok {
		return "", object.Errorf(object.Malformed, "invalid_name", "_name must be a string, not %s", object.KindOf(d.name))
	}
	return object.ParseName(text)
}

// withFaults adds faults that were found earlier to an error about the same data.
func withFaults(earlier object.Faults, err error) error {
	if err != nil && !object.Is(err, object.Invalid) {
		return err
	}
	if err != nil {
		earlier = append(slices.Clip(earlier), object.AsError(err).Faults...)
	}
	return earlier.Err()
}

func (d draft) asPatch() draft {
	d.partial = true
	return d
}
