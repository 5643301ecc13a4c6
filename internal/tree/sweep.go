package tree

import (
	"bytes"
	"context"
	"slices"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/schema"
)

// sweepStep is how many objects a type change works on at a time.
const sweepStep = 1000

func objectsOf(limit int, types ...string) *query.Query {
	return &query.Query{
		Filter: query.And{query.KeyIs(object.KeyType, object.List(types)...)},
		Sort:   query.By(object.KeyType, object.KeyName, object.KeyID), Limit: limit,
	}
}

// inSteps calls step with all that a query matches, a part at a time and each on
// a new snapshot. After each step it calls then, outside the snapshot.
func (t *Tree) inSteps(ctx context.Context, q *query.Query, step func(*Session, []*object.Object) error, then func() error) error {
	for q.Limit = sweepStep; ; {
		var found []*object.Object
		tooMuch := false
		err := t.View(ctx, System(), func(s *Session) (err error) {
			found, err = s.tx.Find(q)
			if tooMuch = object.Is(err, object.TooLarge) && q.Limit > 1; err != nil {
				return err
			}
			return step(s, found)
		})
		if tooMuch {
			q.Limit = max(1, q.Limit/32)
			continue
		}
		if err == nil && then != nil {
			err = then()
		}
		if err != nil || len(found) < q.Limit {
			return err
		}
		if q.After, err = q.Position(found[len(found)-1].Header()); err != nil {
			return err
		}
	}
}

// checkObjects makes sure that the stored objects meet the types as a change leaves
// them. Under a lease it also gives them what the next indexes need; without one it
// is a dry run.
func (t *Tree) checkObjects(ctx context.Context, change *schema.Change, held *lease) error {
	for _, next := range change.Narrowed {
		if err := t.checkChildren(ctx, next); err != nil {
			return err
		}
	}
	if held != nil {
		return t.convertObjects(ctx, held)
	}
	holders := map[object.Claim]object.ID{}
	return t.inSteps(ctx, objectsOf(0, change.Reshaped...), func(s *Session, objects []*object.Object) error {
		s.catalog = s.catalog.During(change)
		converted, err := s.converted(objects)
		if err == nil {
			_, err = s.loadClaims(converted...)
		}
		for i := 0; i < len(converted) && err == nil; i++ {
			err = s.tryClaims(converted[i], holders)
		}
		return err
	}, nil)
}

// tryClaims checks a converted object's unique values as storing it would, keeping them in memory.
func (s *Session) tryClaims(converted sealed, holders map[object.Claim]object.ID) error {
	o := converted.Object
	// An object that the change leaves alone may hold the value, through an interface's index.
	if rival, claim, err := s.rival(converted); err != nil {
		return err
	} else if rival != nil {
		return s.notUnique(rival, o, claim)
	}
	for _, claim := range converted.claims {
		if id, taken := holders[claim.Digest]; taken && id != o.ID {
			if rival, err := s.tx.Object(id); err != nil {
				return err
			} else if rival != nil {
				return s.notUnique(rival, o, claim)
			}
		}
		holders[claim.Digest] = o.ID
	}
	return nil
}

// checkChildren makes sure that a type's next form takes what its objects hold.
func (t *Tree) checkChildren(ctx context.Context, next *schema.Type) error {
	var containers []any
	return t.inSteps(ctx, objectsOf(0, next.Name), func(_ *Session, objects []*object.Object) error {
		containers = containers[:0]
		for _, o := range objects {
			containers = append(containers, o.ID, o.ID.Slot())
		}
		return nil
	}, func() error {
		q := &query.Query{Filter: query.And{query.KeyIs(object.KeyParent, containers...)}, Sort: query.By(object.KeyParent, object.KeyName)}
		return t.inSteps(ctx, q, func(s *Session, children []*object.Object) error {
			for _, child := range children {
				if err := placeFaults(next, child).Err(); err != nil {
					return s.notMet(child, err)
				}
			}
			return nil
		}, nil)
	})
}

// convertObjects stores each object of the reshaped types as a write would store it now.
func (t *Tree) convertObjects(ctx context.Context, held *lease) error {
	var outdated []object.ID
	return t.inSteps(ctx, objectsOf(0, held.reshaped...), func(s *Session, objects []*object.Object) error {
		converted, err := s.converted(objects)
		outdated = outdated[:0]
		for _, o := range converted {
			outdated = append(outdated, o.ID)
		}
		return err
	}, func() error { return t.restate(ctx, held, outdated) })
}

// restate converts objects in a commit, or in several if they are too much for one.
func (t *Tree) restate(ctx context.Context, held *lease, ids []object.ID) error {
	if len(ids) == 0 {
		return nil
	}
	_, err := held.update(ctx, System(), func(s *Session) error { return s.restate(ids) })
	if half := len(ids) / 2; object.Is(err, object.TooLarge) && half > 0 {
		if err = t.restate(ctx, held, ids[:half]); err == nil {
			err = t.restate(ctx, held, ids[half:])
		}
	}
	return err
}

func (s *Session) restate(ids []object.ID) error {
	objects, err := s.tx.Objects(ids)
	if err != nil {
		return err
	}
	converted, err := s.converted(slices.DeleteFunc(objects, func(o *object.Object) bool { return o == nil }))
	if err == nil {
		_, err = s.loadClaims(converted...)
	}
	for i := 0; i < len(converted) && err == nil; i++ {
		var rival *object.Object
		var claim schema.Claim
		if rival, claim, err = s.rival(converted[i]); rival != nil {
			return s.notUnique(rival, converted[i].Object, claim)
		}
		s.tx.Restate(converted[i].Object)
	}
	return err
}

// converted returns the new forms of those objects whose form is out of date.
func (s *Session) converted(objects []*object.Object) (outdated []sealed, err error) {
	for _, o := range objects {
		next, err := s.reseal(o)
		if err != nil {
			return nil, s.notMet(o, err)
		}
		if !bytes.Equal(next.Fields, o.Fields) || !bytes.Equal(next.Derived, o.Derived) {
			outdated = append(outdated, next)
		}
	}
	return outdated, nil
}

// notMet turns an object's faults into the refusal of a type change.
func (s *Session) notMet(o *object.Object, err error) error {
	if !object.Is(err, object.Invalid) && !object.Is(err, object.TooLarge) {
		return err
	}
	refusal := object.Errorf(object.Conflict, "type_not_met", "%s would not meet the changed type: %v", s.pathOf(o), err)
	refusal.Faults = object.AsError(err).Faults
	return refusal
}

func (s *Session) notUnique(first, second *object.Object, claim schema.Claim) error {
	return object.Errorf(object.Conflict, "type_not_met", "%s and %s both have %s, so it cannot be unique",
		s.pathOf(first), s.pathOf(second), describeClaim(s.typeOf(second), claim))
}
