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
	// OnCommit, if set, runs in the transaction that makes the change live.
	OnCommit func(*Session, TypeChanged) error
}

// TypeChanged tells how a change went.
type TypeChanged struct {
	Old, New    *schema.Type // nil where there was, or is, none
	Transaction int64        // 0 if nothing changed
}

// ChangeType makes a change, and returns when it holds for the next request in every process.
func (t *Tree) ChangeType(ctx context.Context, actor Actor, asked TypeChange) (result TypeChanged, err error) {
	var change *schema.Change
	plan := func(s *Session) (err error) {
		if change, err = s.planTypeChange(asked); err == nil {
			result = TypeChanged{Old: change.Old, New: change.New}
		}
		return err
	}
	switch err = t.View(ctx, actor, plan); {
	case err != nil, result.New != nil && result.Old.Is(result.New.Definition):
		return result, err
	case asked.DryRun:
		return result, t.checkObjects(ctx, change, nil)
	}
	held, err := t.takeLease(ctx, actor, func(s *Session, held *lease) error {
		err := plan(s)
		if err == nil {
			held.typeName, held.reshaped = asked.Name, change.Reshaped
			s.putType(asked.Name, change.Setting())
		}
		return err
	})
	if err != nil {
		return result, err
	}
	defer held.end()
	ctx = context.WithoutCancel(ctx) // a caller who leaves does not abandon the change
	result.Transaction, err = t.makeLive(ctx, actor, held, change, asked.OnCommit)
	if unsettled := t.settle(ctx, held); err == nil && unsettled != nil {
		err = object.Errorf(object.Unavailable, "unavailable", "the type has changed, but its objects are still being converted").Because(unsettled)
	}
	return result, err
}

// planTypeChange makes the checks that need no look at each object.
func (s *Session) planTypeChange(asked TypeChange) (*schema.Change, error) {
	if err := s.RequireManager(); err != nil {
		return nil, err
	}
	switch current := s.catalog.Type(asked.Name); {
	case asked.Definition == nil && current == nil:
		return nil, errNoType(asked.Name)
	case s.catalog.IsBuiltIn(asked.Name):
		return nil, object.Errorf(object.Conflict, "built_in_type", "%s is a built-in type, which cannot be changed", asked.Name)
	case asked.Precondition != nil:
		if err := asked.Precondition(current); err != nil {
			return nil, err
		}
	}
	change, err := s.catalog.Plan(asked.Name, asked.Definition)
	switch {
	case err != nil:
		return nil, err
	case change.Peak > query.MaxIndexes:
		return nil, object.Errorf(object.Conflict, "too_many_indexes",
			"that would take %d indexes, and a store holds %d for all types, location fields included; drop one first", change.Peak, query.MaxIndexes)
	case change.New == nil:
		return change, s.checkUnused(asked.Name)
	}
	return change, nil
}

func (s *Session) checkUnused(name string) error {
	found, err := s.tx.Find(objectsOf(1, name))
	if len(found) > 0 {
		return object.Errorf(object.Conflict, "type_in_use", "the type %s is in use, first by %s", name, s.pathOf(found[0]))
	}
	return err
}

func (s *Session) putType(name string, setting object.Doc) {
	s.tx.PutSetting(store.SettingKey{Kind: schema.SettingKind, Name: name}, setting)
}

// makeLive takes the second and third step.
func (t *Tree) makeLive(ctx context.Context, actor Actor, held *lease, change *schema.Change, onCommit func(*Session, TypeChanged) error) (int64, error) {
	if err := t.checkObjects(ctx, change, held); err != nil {
		return 0, err
	}
	if err := t.txns.Store().BuildIndexes(ctx, change.Indexes); object.Is(err, object.Invalid) {
		return 0, object.Errorf(object.Conflict, "type_not_met", "a stored object would not meet the type: %v", err)
	} else if err != nil {
		return 0, err
	}
	return held.update(ctx, actor, func(s *Session) error {
		if change.New == nil {
			if err := s.checkUnused(change.Name); err != nil {
				return err
			}
		}
		if s.putType(change.Name, schema.Setting(change.New)); onCommit == nil {
			return nil
		}
		return onCommit(s, TypeChanged{Old: change.Old, New: change.New})
	})
}

// settle ends a change, made or not.
func (t *Tree) settle(ctx context.Context, held *lease) error {
	var needed []query.Index
	_, err := held.update(ctx, System(), func(s *Session) error {
		if needed = s.catalog.Indexes(); s.catalog.Changing() {
			s.putType(held.typeName, schema.Setting(s.catalog.Type(held.typeName)))
		}
		return nil
	})
	if err == nil {
		err = t.txns.Store().DropIndexesExcept(ctx, needed)
	}
	if err == nil {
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
	return t.settle(ctx, held)
}
