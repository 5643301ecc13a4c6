package m01

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"

	"go.mongodb.org/mongo-driver/v2/bson"

	"objserver/internal/object"
	"objserver/internal/schema"
)

// KeptField is the field that holds what an object had in the source and cannot have here.
const KeptField = "m01"

// draft is an item on its way to being an object.
type draft struct {
	*object.Object
	item  *item
	raw   bson.Raw
	doc   object.Doc
	in    *container
	notes notes

	apart   object.Doc // what belongs in KeptField, if the type does not take that
	partial bool       // some fields are only in the original document
}

func (b *builder) draftOf(it *item) (d *draft, err error) {
	d = &draft{Object: &object.Object{ID: it.id, Type: it.typ}, item: it, notes: it.notes}
	if it.at.size > 0 {
		if d.raw, err = b.spool.read(it.at); err != nil {
			return nil, err
		}
		var values decoder
		d.doc = values.document(d.raw, "")
		d.notes = append(d.notes, values.notes...)
	}
	it.stamp(d.Object, d.doc, b.now)
	return d, nil
}

// write stores a finished draft and whatever it has no room for, and reports on it.
func (b *builder) write(ctx context.Context, d *draft) error {
	for _, claim := range d.Claims() {
		b.claims[claim] = true
	}
	err := b.target.put(ctx, d.Object)
	if err == nil && d.partial {
		err = b.keepOriginal(ctx, d)
	} else if err == nil && d.apart != nil {
		err = b.keepApart(ctx, d)
	}
	if err != nil {
		return err
	}
	path := d.in.pathOf(d.Object)
	if len(d.item.children) > 0 {
		header := &object.Object{ID: d.ID, Ancestors: d.Ancestors, Type: d.Type}
		b.waiting = append(b.waiting, &container{Object: header, path: path, children: d.item.children})
	}
	if len(d.notes) > 0 {
		b.report(d.notes, d.item.String(), path.String())
	}
	if d.raw != nil {
		b.options.Progress()
	}
	return nil
}

// keepApart puts a draft's KeptField into an object of its own.
func (b *builder) keepApart(ctx context.Context, d *draft) error {
	lost, err := b.lostAndFound(ctx)
	if err != nil {
		return err
	}
	o := &object.Object{ID: b.newID(KeptField, d.ID.String()), Type: schema.Object}
	path, err := b.add(ctx, lost, o, d.ID.Name()+"."+KeptField, object.D(KeptField, d.apart))
	d.notes.add(Misfit, "the type %s does not take the field %s, so that is at %s", d.Type, KeptField, path)
	return err
}

// keepOriginal puts a draft's document, byte for byte, into a file.
func (b *builder) keepOriginal(ctx context.Context, d *draft) error {
	lost, err := b.lostAndFound(ctx)
	if err != nil {
		return err
	}
	o := &object.Object{ID: b.newID("original", d.ID.String()), Type: schema.File, Blob: object.NewID()}
	if err := b.target.putBlob(ctx, o.Blob, bytes.NewReader(d.raw)); err != nil {
		return err
	}
	sum := sha256.Sum256(d.raw)
	path, err := b.add(ctx, lost, o, d.ID.Name()+".bson",
		object.D("size", int64(len(d.raw)), "contentType", "application/bson", "sha256", hex.EncodeToString(sum[:])))
	d.notes.add(TooLarge, "it is past the limit of size or nesting for one object, and keeps the fields that fit; the whole document is at %s", path)
	return err
}
