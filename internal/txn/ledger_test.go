package txn_test

import (
	"errors"
	"testing"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/txn"
)

// race is a read, and a rival's change that makes it true.
type race struct {
	name  string
	rival request
	read  func(*txn.Tx) (bool, error)
}

func races(f *fixture) []race {
	return []race{
		{"an absent name", create(child(f.a, "new")), func(tx *txn.Tx) (bool, error) {
			found, err := tx.Child(f.a.ID, "new")
			return found != nil, err
		}},
		{"no children", create(child(f.b, "new")), func(tx *txn.Tx) (bool, error) { return tx.HasChildren(f.b.ID) }},
		{"a free claim", claim(f.kid, "x"), func(tx *txn.Tx) (bool, error) {
			found, err := tx.Claimants([]object.Claim{"x"})
			return err == nil && found[0] != nil, err
		}},
		{"all settings", paint("red"), func(tx *txn.Tx) (bool, error) {
			found, err := tx.Settings(colour.Kind)
			return len(found) > 0, err
		}},
		{"a setting", paint("blue"), func(tx *txn.Tx) (bool, error) {
			found, err := tx.Setting(colour)
			return object.At[string](found, "is") == "blue", err
		}},
		{"a query", create(child(f.kid, "new")), func(tx *txn.Tx) (bool, error) {
			count, err := tx.Count(&query.Query{Filter: query.And{query.Below(f.kid.ID)}})
			return count > 0, err
		}},
		{"an ancestor's place", move(f.a, f.b), func(tx *txn.Tx) (bool, error) {
			err := add(f.kid, 1)(tx)
			kid, errKid := tx.Object(f.kid.ID)
			return kid != nil && len(kid.Ancestors) == 3, errors.Join(err, errKid)
		}},
	}
}

func TestOvertakenRequestsRunAgain(t *testing.T) {
	onEachStore(t, func(t *testing.T, f *fixture) {
		for _, c := range races(f) {
			var seen []bool
			errs := f.together(c.rival, all(func(tx *txn.Tx) error {
				saw, err := c.read(tx)
				seen = append(seen, saw)
				return err
			}, create(child(f.root, object.NewID().Name()))))
			if err := errors.Join(errs...); err != nil || seen[0] || !seen[len(seen)-1] {
				t.Errorf("%s: the runs saw %v, with %v", c.name, seen, err)
			}
		}
	})
}

func TestAnotherManagersCommitsOvertakeToo(t *testing.T) {
	onEachStore(t, func(t *testing.T, f *fixture) {
		other := txn.NewManager(f.Store())
		defer other.Close()
		for _, c := range races(f) {
			var seen []bool
			f.commit(all(func(tx *txn.Tx) error {
				saw, err := c.read(tx)
				if seen = append(seen, saw); len(seen) == 1 && err == nil {
					_, err = other.Update(t.Context(), c.rival)
				}
				return err
			}, create(child(f.root, object.NewID().Name()))))
			if seen[0] || !seen[len(seen)-1] {
				t.Errorf("%s: the runs saw %v", c.name, seen)
			}
		}
	})
}
