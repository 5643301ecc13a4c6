package tree

import (
	"context"
	"errors"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/schema"
	"objserver/internal/store"
)

// A type changes in three steps, one change at a time, while requests go on.
//
//  1. The new definition is logged as pending. From then on writes must meet both.
//  2. The stored objects are checked against it and given what its indexes need,
//     and the indexes are built. No field changes yet, so a refusal leaves no trace.
//  3. It is logged as live.
//
// Whichever way that ends, the change is then settled: indexes that no type needs
// are dropped, and the objects are put into the form of the live definition. Any
// process can settle a change that was abandoned.

// TypeChange asks for a type to be defined, or deleted.
type TypeChange struct {
	Name       string
	Definition object.Doc // nil deletes the type
	DryRun     bool
	// Precondition, if set, is given the type as it is, or nil.
	Precondition func(current *schema.Type) error
}

// TypeChanged tells how a change went.
type TypeChanged struct {
	Old, New    *schema.Type // nil where there was, or is, none
	Transaction int64        // 0 if nothing changed
}

// ChangeType makes a change, and returns when it holds for the next request in every process.
func (t *Tree) ChangeType(ctx context.Context, actor Actor, change TypeChange) (result TypeChanged, err error) {
	err = t.View(ctx, actor, func(s *Session) error { return s.planTypeChange(change, &result) })
	switch {
	case err != nil, result.New != nil && result.Old.Is(result.New.Definition):
		return result, err
	case change.DryRun:
		return result, t.checkObjects(ctx, result.Old, result.New, nil)
	}
	held, err := t.takeLease(ctx, actor, change.Name, func(s *Session) error {
		err := s.planTypeChange(change, &result)
		if err == nil && result.New != nil {
			s.putType(change.Name, result.Old, result.New)
		}
		return err
	})
	if err != nil {
		return result, err
	}
	defer held.end()
	ctx = context.WithoutCancel(ctx) // a caller who leaves does not abandon the change
	result.Transaction, err = t.makeLive(ctx, actor, held, result)
	reshaped := result.Old != nil && result.New != nil && !result.Old.Agrees(result.New, "schema", "text", "indexes")
	if unsettled := t.settle(ctx, held, reshaped); err == nil && unsettled != nil {
		err = object.Errorf(object.Unavailable, "unavailable", "the type has changed, but its objects are still being converted").Because(unsettled)
	}
	return result, err
}

// planTypeChange makes the checks that need no look at each object.
func (s *Session) planTypeChange(change TypeChange, result *TypeChanged) (err error) {
	if err := s.RequireManager(); err != nil {
		return err
	}
	switch result.Old = s.catalog.Type(change.Name); {
	case change.Definition == nil && result.Old == nil:
		return errNoType(change.Name)
	case s.catalog.IsBuiltIn(change.Name):
		return object.Errorf(object.Conflict, "built_in_type", "%s is the name of a built-in type, which cannot be changed", change.Name)
	case change.Precondition != nil:
		if err := change.Precondition(result.Old); err != nil {
			return err
		}
	}
	if change.Definition == nil {
		return s.checkUnused(change.Name)
	}
	if result.New == nil {
		if result.New, err = schema.Parse(change.Name, change.Definition); err != nil {
			return err
		}
	}
	if needed := len(s.catalog.Indexes(result.New)); needed > query.MaxIndexes {
		return object.Errorf(object.Conflict, "too_many_indexes",
			"that would take %d indexes, and a store holds %d for all types, location fields included; drop one first", needed, query.MaxIndexes)
	}
	return nil
}

func (s *Session) checkUnused(name string) error {
	found, err := s.tx.Find(objectsOf(name, 1))
	if len(found) > 0 {
		return object.Errorf(object.Conflict, "type_in_use", "the type %s is in use, first by %s", name, s.pathOf(found[0]))
	}
	return err
}

func (s *Session) putType(name string, live, pending *schema.Type) {
	s.tx.PutSetting(store.SettingKey{Kind: schema.SettingKind, Name: name}, schema.Setting(live, pending))
}

// makeLive takes the second and third step.
func (t *Tree) makeLive(ctx context.Context, actor Actor, held *lease, change TypeChanged) (int64, error) {
	if err := t.checkObjects(ctx, change.Old, change.New, held); err != nil {
		return 0, err
	}
	if change.New != nil {
		err := t.txns.Store().BuildIndexes(ctx, change.New.AllIndexes())
		if object.Is(err, object.Invalid) {
			err = object.Errorf(object.Conflict, "type_not_met", "a stored object would not meet the type: %v", err)
		}
		if err != nil {
			return 0, err
		}
	}
	return held.update(ctx, actor, func(s *Session) error {
		if change.New == nil {
			if err := s.checkUnused(held.typeName); err != nil {
				return err
			}
		}
		s.putType(held.typeName, change.New, nil)
		return nil
	})
}

// settle ends a change, made or not. If reshaped, objects may be in another form
// than the live definition gives them.
func (t *Tree) settle(ctx context.Context, held *lease, reshaped bool) error {
	var needed []query.Index
	_, err := held.update(ctx, System(), func(s *Session) error {
		if needed = s.catalog.Indexes(); s.catalog.Pending(held.typeName) != nil {
			s.putType(held.typeName, s.catalog.Type(held.typeName), nil)
		}
		return nil
	})
	if err == nil {
		err = t.txns.Store().DropIndexesExcept(ctx, needed)
	}
	if err == nil && reshaped {
		err = t.convertObjects(ctx, held)
	}
	if err != nil {
		return err
	}
	return held.release(ctx)
}

// SettleAbandoned settles a type change whose process has gone, if there is one.
func (t *Tree) SettleAbandoned(ctx context.Context) error {
	held, err := t.takeOver(ctx)
	if errors.Is(err, errLeaseHeld) || err == nil && held == nil {
		return nil
	} else if err != nil {
		return err
	}
	defer held.end()
	return t.settle(ctx, held, true)
}
