package m01

import (
	"slices"

	"objserver/internal/object"
	"objserver/internal/schema"
)

// fit gives a draft the fields of its document, in a form that meets its type. It
// reports whether there is one; for an Object there always is.
func (b *builder) fit(d *draft) bool {
	const whole, roomy = -1, 1 << 20
	var about notes
	fields, kept := d.item.split(d.doc, d.Object, &about)
	for _, room := range []int{whole, roomy, 0} {
		f := fitting{t: b.types.Type(d.Type), o: d.Object, claims: b.claims, fields: fields, kept: slices.Clip(kept)}
		if d.partial = room != whole; d.partial {
			f.fields, f.kept = within(fields, room), within(kept, room)
		}
		if faults := f.meetType(); faults != nil {
			d.notes.add(Misfit, "it cannot be a %s (%s), so it is an %s", d.Type, describe(faults), schema.Object)
			return false
		}
		d.apart = f.addKept()
		if f.isWithinLimits() {
			d.notes = slices.Concat(d.notes, about, f.notes)
			return true
		}
	}
	d.notes.add(Misfit, "the defaults of %s are too large, so it is an %s", d.Type, schema.Object)
	return false
}

// within returns those of the fields that fit into some bytes of JSON, and could lie in KeptField.
func within(fields object.Doc, room int) (fitting object.Doc) {
	for _, field := range fields {
		one := object.Doc{field}
		if size := len(object.JSON(one)); size <= room && object.CheckFields(object.D(KeptField, one)) == nil {
			fitting, room = append(fitting, field), room-size
		}
	}
	return fitting
}

// fitting is one try at making fields meet a type.
type fitting struct {
	t      *schema.Type
	o      *object.Object
	claims map[object.Claim]bool // of the objects so far
	fields object.Doc
	kept   object.Doc
	notes  notes
}

// meetType sets values aside until the rest meet the type. If they never do, it returns what was wrong at first.
func (f *fitting) meetType() (first object.Faults) {
	f.fields = f.t.Rewrite(f.fields, readDate)
	for shape := f.t.Convert; ; {
		shaped, faults := f.seal(shape(f.fields))
		if len(faults) == 0 {
			f.keepReplacedIDs(f.fields, shaped, "")
			f.fields = shaped
			return nil
		}
		if first == nil {
			first = faults
		}
		if _, remaining := f.seal(f.t.Accept(f.fields)); len(remaining) < len(faults) {
			f.notes.add(Misfit, "it got the defaults of %s, since it lacks a required field", f.t.Name)
			shape = f.t.Accept
		} else if !f.setAside(faults) {
			return first
		}
	}
}

// seal gives the object some shaped fields, unless they have faults, or its indexes find some.
func (f *fitting) seal(fields object.Doc, faults object.Faults) (object.Doc, object.Faults) {
	if len(faults) > 0 {
		return nil, faults
	}
	var derived schema.Derived
	faults = derived.Add(f.t, f.o, fields)
	for _, claim := range derived.Claims {
		if f.claims[claim.Digest] {
			faults.Add(claim.Fields[len(claim.Fields)-1].Path.Pointer(), "must be unique, and another object has the same %s", claim.Fields)
		}
	}
	if len(faults) == 0 {
		f.o.Fields, f.o.Derived = object.Encode(fields), derived.Encode()
	}
	return fields, faults
}

// addKept adds KeptField to the fields, or else returns it.
func (f *fitting) addKept() object.Doc {
	if len(f.kept) == 0 {
		return nil
	}
	kept := f.kept
	if own, clashes := f.fields.Get(KeptField); clashes {
		kept = kept.With("/"+KeptField, own)
	}
	fields, faults := f.seal(f.t.Convert(f.fields.With(KeptField, kept)))
	if len(faults) > 0 {
		return f.kept
	}
	if len(kept) > len(f.kept) {
		f.notes.add(Key, "its own field %s is now \"/%[1]s\" within %[1]s", KeptField)
	}
	f.fields = fields
	return nil
}

func (f *fitting) isWithinLimits() bool {
	return object.CheckFields(f.fields) == nil && f.o.Size() <= object.MaxStoredBytes &&
		object.CheckFields(object.D(KeptField, f.kept)) == nil && len(object.Encode(f.kept)) < object.MaxObjectBytes
}
