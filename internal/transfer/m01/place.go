package m01

import (
	"context"
	"slices"

	"objserver/internal/object"
	"objserver/internal/schema"
)

// LostAndFound is the name of the container for what has no other place.
const LostAndFound = "lost+found"

// container is an object that has been written, while it is being filled.
type container struct {
	*object.Object
	path     object.Path
	children []*item
	names    names
	reserved map[*item]object.Name
	attached map[string]bool // the fields that are taken
}

// builder writes the tree from the top down, so that each object's place is settled before its children's.
type builder struct {
	*Migration
	target    target
	now       object.Instant
	top, lost *container
	waiting   []*container
	claims    map[object.Claim]bool
}

func (b *builder) writeTree(ctx context.Context) error {
	b.top = &container{Object: &object.Object{ID: object.RootID(), Type: schema.Object}, children: b.root.children}
	if err := b.fill(ctx, b.top); err != nil {
		return err
	}
	for _, it := range b.items {
		if it.parent == nil {
			if err := b.place(ctx, it, nil); err != nil {
				return err
			}
		}
	}
	for len(b.waiting) > 0 {
		next := b.waiting[0]
		b.waiting[0], b.waiting = nil, b.waiting[1:]
		if err := b.fill(ctx, next); err != nil {
			return err
		}
	}
	return nil
}

func (b *builder) fill(ctx context.Context, c *container) error {
	c.names, c.attached = names{}, map[string]bool{}
	c.reserved = c.names.reserve(c.children)
	for _, it := range c.children {
		if err := b.place(ctx, it, c); err != nil {
			return err
		}
	}
	return nil
}

// place writes an item in a container or, failing that, in lost+found.
func (b *builder) place(ctx context.Context, it *item, in *container) (err error) {
	if err := ctx.Err(); err != nil {
		return err
	}
	d, err := b.draftOf(it)
	if err != nil {
		return err
	}
	if err := b.settle(ctx, d, in); err != nil {
		return err
	}
	if !b.fit(d) {
		// An Object takes any fields, but not every container takes an Object.
		if d.Type = schema.Object; !b.takes(d.in, d) {
			err = b.settle(ctx, d, nil)
		}
		if err != nil {
			return err
		}
		b.fit(d)
	}
	return b.write(ctx, d)
}

// settle gives a draft its place and its name. No container stands for lost+found.
func (b *builder) settle(ctx context.Context, d *draft, in *container) (err error) {
	if d.in = in; in == nil || !b.takes(in, d) || !in.hasRoom(d) {
		if d.in, err = b.lostAndFound(ctx); err != nil {
			return err
		}
	}
	it := d.item
	d.Ancestors, d.Name = d.in.Lineage(), d.in.reserved[it]
	switch {
	case it.attached && d.in == in:
		d.Ancestors, d.Name, in.attached[it.field] = []object.ID{in.ID.Slot()}, object.Name(it.field), true
	case b.types.Type(d.in.Type).NamesByID:
		if d.Name = d.ID.Name(); it.named {
			d.notes.add(Refused, "a %s names its children by their ids, so not %s", d.in.Type, object.Quote(it.name))
		}
	case d.Name == "":
		d.Name = d.in.names.give(it, &d.notes)
	}
	return nil
}

// takes reports whether a container's type takes a draft's, and notes if not.
func (b *builder) takes(in *container, d *draft) bool {
	switch t := b.types.Type(in.Type); {
	case in == b.lost:
		return true
	case d.item.attached && !t.Attaches(d.item.field, d.Type):
		d.notes.add(Misplaced, "the field %s of the %s at %s takes no attached %s", object.Quote(d.item.field), in.Type, in.path, d.Type)
	case !d.item.attached && in.IsAttached():
		d.notes.add(Misplaced, "its parent %s is an attached object, which takes no children", in.path)
	case !d.item.attached && !t.Takes(d.Type):
		d.notes.add(Misplaced, "the %s at %s takes no %s", in.Type, in.path, d.Type)
	default:
		return true
	}
	return false
}

// hasRoom reports whether a draft's place in a container is free and within reach, and notes if not.
func (c *container) hasRoom(d *draft) bool {
	switch it := d.item; {
	case it.attached && c.attached[it.field]:
		d.notes.add(Twin, "another object is attached to the field %s of %s", object.Quote(it.field), c.path)
	case len(c.path) >= object.MaxTreeDepth && !it.attached, len(c.path) >= 2*object.MaxTreeDepth:
		d.notes.add(TooDeep, "it lies past the limit of %d levels, below %s", object.MaxTreeDepth, c.path)
	default:
		return true
	}
	return false
}

// pathOf returns the path that a child or an attached object has.
func (c *container) pathOf(o *object.Object) object.Path {
	if o.IsAttached() && !c.IsAttached() {
		return slices.Concat(c.path, object.Path{object.FieldsView, o.Name})
	}
	return c.path.Child(o.Name)
}

// lostAndFound returns that container, which is made when first needed.
func (b *builder) lostAndFound(ctx context.Context) (*container, error) {
	if b.lost != nil {
		return b.lost, nil
	}
	o := &object.Object{ID: b.newID(LostAndFound), Type: schema.Object}
	path, err := b.add(ctx, b.top, o, LostAndFound, nil)
	b.lost = &container{Object: o, path: path, names: names{}}
	return b.lost, err
}

// add writes an object that the source has no document for, under a name made free.
func (b *builder) add(ctx context.Context, in *container, o *object.Object, name object.Name, fields object.Doc) (object.Path, error) {
	o.Ancestors, o.Name, o.Version, o.Created, o.Modified = in.Lineage(), in.names.free(name), 1, b.now, b.now
	f := fitting{t: b.types.Type(o.Type), o: o}
	if _, faults := f.seal(f.t.Convert(fields)); len(faults) > 0 {
		return nil, faults.Err()
	}
	return in.pathOf(o), b.target.put(ctx, o)
}
