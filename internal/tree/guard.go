package tree

import (
	"bytes"
	"slices"
	"strings"

	"objserver/internal/access"
	"objserver/internal/object"
	"objserver/internal/schema"
)

// guarded is which of a node's fields its type's permissions keep from the caller.
type guarded struct {
	node   *Node
	hidden []string // they may not read them
	locked []string // they may not write them, which covers the hidden
}

func (s *Session) guarded(node *Node) guarded {
	g := guarded{node: node}
	lacks := func(permission string) bool {
		return permission != "" && !s.granted(access.Permission(permission), node)
	}
	for _, guard := range s.typeOf(node.object).Guards {
		if lacks(guard.Read) {
			g.hidden = append(g.hidden, guard.Field)
		}
		if lacks(guard.Read) || lacks(guard.Write) {
			g.locked = append(g.locked, guard.Field)
		}
	}
	return g
}

// checkReadable refuses to work on a hidden field, whether the object has it or not.
func (g guarded) checkReadable(fields ...string) error {
	for _, field := range g.hidden {
		if slices.Contains(fields, field) {
			return g.node.session.forbidden("you may not read the field %s", object.Quote(field))
		}
	}
	return nil
}

func (g guarded) errLocked(field string) error {
	return g.node.session.forbidden("you may not write the field %s", object.Quote(field))
}

// checkAttached refuses to view, or do more to, the attached object of a field.
func (g guarded) checkAttached(field string, permission access.Permission) error {
	if err := g.checkReadable(field); err != nil || permission == access.View || !slices.Contains(g.locked, field) {
		return err
	}
	return g.errLocked(field)
}

// seal gives the node's object a draft, in which the locked fields must stay as they are.
func (g guarded) seal(d draft) (sealed, error) {
	s, o := g.node.session, g.node.object
	if len(g.locked) == 0 {
		return s.sealSent(o, d)
	}
	sent, old := d.fields, o.Fields.Doc()
	for _, field := range sent {
		d.named = append(d.named, field.Key)
	}
	if err := g.checkReadable(d.named...); err != nil {
		return sealed{}, err
	}
	d.fields = schema.Refilled(g.withLocked(d, old), sent, old)
	changed, err := s.sealSent(o, d)
	for _, field := range g.locked {
		// What the type itself makes of a field, such as filling in a new default, is not the caller's doing.
		_, had := old.Get(field)
		touched := !sameField(old, d.fields, field) || had && d.upload != nil && describesContent(field)
		if touched && changed.Object != nil && !sameField(old, changed.Fields, field) {
			return sealed{}, g.errLocked(field)
		}
	}
	return changed, g.redact(err)
}

// withLocked returns a draft's fields with the old value of each locked one that
// it sends back, in whatever spelling, or leaves out without removing it.
func (g guarded) withLocked(d draft, old object.Doc) object.Doc {
	fields := d.fields
	for _, field := range old {
		if !slices.Contains(g.locked, field.Key) {
			continue
		}
		value, given := d.fields.Get(field.Key)
		if given && readsAlike(value, field.Value) || !given && (!d.partial || slices.Contains(g.hidden, field.Key)) {
			fields = fields.With(field.Key, field.Value)
		}
	}
	return fields
}

// readsAlike reports whether two values are the same JSON, as many clients reorder keys.
func readsAlike(a, b any) bool {
	switch x := a.(type) {
	case object.Doc:
		y, isDoc := b.(object.Doc)
		return isDoc && len(x) == len(y) && slices.EqualFunc(byKey(x), byKey(y), func(f, g object.Field) bool {
			return f.Key == g.Key && readsAlike(f.Value, g.Value)
		})
	case []any:
		y, isList := b.([]any)
		return isList && slices.EqualFunc(x, y, readsAlike)
	}
	return object.Compare(a, b) == 0 || bytes.Equal(object.JSON(a), object.JSON(b))
}

func byKey(doc object.Doc) object.Doc {
	return slices.SortedFunc(slices.Values(doc), func(f, g object.Field) int { return strings.Compare(f.Key, g.Key) })
}

func sameField(a, b object.Source, field string) bool {
	x, inA := a.Get(field)
	y, inB := b.Get(field)
	return inA == inB && object.Compare(x, y) == 0
}

// redact takes out of an error whatever it may quote of hidden fields, or tell of their size.
func (g guarded) redact(err error) error {
	if len(g.hidden) > 0 && object.Is(err, object.TooLarge) {
		return object.Exceeds("the object would be past a limit: %d MiB for one object, or %d levels", object.MaxObjectBytes>>20, object.MaxNesting)
	}
	if len(g.hidden) == 0 || !object.Is(err, object.Invalid) {
		return err
	}
	faults := object.Faults(slices.Clone(object.AsError(err).Faults))
	for i, fault := range faults {
		if fault.Pointer == "" || slices.ContainsFunc(g.hidden, func(field string) bool {
			return strings.HasPrefix(fault.Pointer+"/", object.Pointer("", field)+"/")
		}) {
			faults[i] = object.Fault{Detail: "the object would break a rule of its type, which may involve a field that you may not read"}
		}
	}
	return slices.Compact(faults).Err()
}
