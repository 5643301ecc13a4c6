package tree

import (
	"cmp"
	"slices"

	"objserver/internal/access"
	"objserver/internal/object"
)

// PutField sets a value, or creates or replaces an attached object. It reports whether there was none.
func (s *Session) PutField(field Field, value any, precondition Precondition) (found Found, created bool, err error) {
	holder, keys, vacant, err := s.reach(field, access.Edit)
	body, isDoc := value.(object.Doc)
	switch {
	case err != nil:
		return found, false, err
	case vacant && len(keys) > 1:
		return found, false, field.errMissing()
	case !isDoc && (vacant || len(keys) == 0):
		return found, false, object.InvalidAt("", "an attached object must be a JSON object, not %s", object.KindOf(value))
	case vacant:
		if err = precondition.check(nil); err == nil {
			found.Node, err = s.attach(holder, keys[0], readDraft(body))
		}
		return found, true, err
	}
	found, err = s.changeField(field, precondition, func(current Found, present bool) (any, error) {
		created = !present
		return keepIdentity(current, value), nil
	})
	return found, created, err
}

// keepIdentity lets an element that is named by its _id keep that, and its type if none is given.
func keepIdentity(current Found, value any) any {
	old, _ := current.Value.(object.Doc)
	doc, isDoc := value.(object.Doc)
	id := object.At[string](old, object.KeyID)
	if !isDoc || id == "" || len(current.Keys) == 0 || id != current.Keys[len(current.Keys)-1] {
		return value
	}
	kept := object.D(object.KeyID, id)
	if typeName, typed := old.Get(object.KeyType); typed && object.At[any](doc, object.KeyType) == nil {
		kept = kept.With(object.KeyType, typeName)
	}
	return append(kept, doc.Without(object.KeyID)...)
}

// MergeField applies a merge patch to a value or an attached object.
func (s *Session) MergeField(field Field, patch object.Doc, precondition Precondition) (Found, error) {
	return s.changeField(field, precondition, func(current Found, present bool) (any, error) {
		switch old, _ := current.Value.(object.Doc); {
		case !present:
			return nil, field.errMissing()
		case len(current.Keys) == 0:
			return s.merged(current.Node, patch), nil
		default:
			return keepIdentity(current, s.typeOf(current.Node.object).MergeAt(positions(current.Node.Fields(), current.Keys), old, patch)), nil
		}
	})
}

// RewriteField replaces a value or an attached object by what a function makes of it.
func (s *Session) RewriteField(field Field, named []string, precondition Precondition, rewrite func(Found) (any, error)) (Found, error) {
	return s.changeField(field, precondition, func(current Found, present bool) (any, error) {
		if !present {
			return nil, field.errMissing()
		}
		if len(current.Keys) == 0 {
			if err := s.guarded(current.Node).checkReadable(named...); err != nil {
				return nil, err
			}
		}
		value, err := rewrite(current)
		if body, isDoc := value.(object.Doc); isDoc && len(current.Keys) == 0 {
			return readDraft(body).asPatch(), err
		}
		return keepIdentity(current, value), err
	})
}

// AppendField adds an element to a list, which it starts if need be, and returns the element.
func (s *Session) AppendField(field Field, element any, precondition Precondition) (Found, error) {
	found, err := s.changeField(field, precondition, func(current Found, present bool) (any, error) {
		list, isList := current.Value.([]any)
		if present && !isList {
			return nil, object.InvalidAt("", "only a list can be appended to, and this is %s", object.KindOf(current.Value))
		}
		return append(slices.Clip(list), element), nil
	})
	if list, _ := found.Value.([]any); len(list) > 0 {
		found.Keys, found.Value = append(slices.Clip(found.Keys), keyOf(list, len(list)-1)), list[len(list)-1]
	}
	return found, err
}

// DeleteField removes a value or an attached object.
func (s *Session) DeleteField(field Field, precondition Precondition) error {
	holder, keys, _, err := s.reach(field, access.Edit)
	if err == nil && len(keys) == 0 {
		if err = cmp.Or(s.requireDetach(holder), precondition.check(holder)); err == nil {
			err = s.deleteObjects(holder.object)
		}
	} else if err == nil {
		_, err = s.changeField(field, precondition, func(_ Found, present bool) (any, error) {
			if !present {
				return nil, field.errMissing()
			}
			return removed{}, nil
		})
	}
	return err
}

// requireDetach keeps a caller who may only edit from erasing locked fields, by deleting the attached object that has them.
func (s *Session) requireDetach(attached *Node) error {
	if len(s.guarded(attached).locked) == 0 {
		return nil
	}
	return s.require(access.Delete, attached, attached.Path())
}

// changeField gives a field the value that next returns. For an attached object
// as a whole, that is a body or a draft.
func (s *Session) changeField(field Field, precondition Precondition, next func(current Found, present bool) (any, error)) (Found, error) {
	holder, keys, vacant, err := s.reach(field, access.Edit)
	if err != nil {
		return Found{}, err
	} else if vacant {
		return Found{}, field.errMissing()
	}
	fields := holder.Fields()
	old, present := valueAt(fields, keys)
	value, err := next(Found{holder, keys, old}, present)
	if err != nil {
		return Found{}, err
	}
	d, err := fieldDraft(field, fields, keys, value)
	if err == nil && (present || precondition.check(nil) != nil) { // so If-None-Match: * creates a value
		err = precondition.check(holder)
	}
	if err == nil {
		holder, err = s.revise(holder, d)
	}
	if err != nil {
		return Found{}, err
	}
	value, _ = valueAt(holder.Fields(), keys)
	return Found{holder, keys, value}, nil
}

func fieldDraft(field Field, fields object.Doc, keys []string, value any) (draft, error) {
	switch value := value.(type) {
	case draft:
		return value, nil
	case object.Doc:
		if len(keys) == 0 {
			return readDraft(value), nil
		}
	}
	if len(keys) == 0 {
		return draft{}, object.InvalidAt("", "an attached object must be a JSON object, not %s", object.KindOf(value))
	}
	if object.IsServerKey(keys[0]) {
		return draft{}, object.InvalidAt(object.Pointer("", keys[0]), "keys that start with _ are the server's")
	}
	if renamesElement(fields, keys) {
		return draft{}, object.InvalidAt(positions(fields, keys).Pointer(), "an element that is named by its _id keeps it")
	}
	changed, placed := withValue(fields, keys, value)
	if !placed {
		return draft{}, field.errMissing()
	}
	return draft{fields: changed.(object.Doc), partial: true}, nil
}

// renamesElement reports whether the keys end in the _id by which they name a list's element.
func renamesElement(fields object.Doc, keys []string) bool {
	last := len(keys) - 1
	if last < 2 || keys[last] != object.KeyID {
		return false
	}
	id, _ := valueAt(fields, keys)
	list, _ := valueAt(fields, keys[:last-1])
	return id == keys[last-1] && object.RankOf(list) == object.RankArray
}
