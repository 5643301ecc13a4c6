package txn_test

import (
	"errors"
	"slices"
	"testing"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/txn"
)

func TestIdentityMap(t *testing.T) {
	onEachStore(t, func(t *testing.T, f *fixture) {
		f.commit(func(tx *txn.Tx) error {
			byName, errName := tx.Child(f.a.ID, "kid")
			byID, errID := tx.Object(f.kid.ID)
			want(t, "the same object by name and by id", byName, byID)
			errRename := rename(f.kid, "new")(tx)
			old, errOld := tx.Child(f.a.ID, "kid")
			want(t, "under the old name", old, nil)
			want(t, "the name first handed out", byID.Name, "kid")
			errRemove := remove(f.kid)(tx)
			has, errHas := tx.HasChildren(f.a.ID)
			want(t, "children after the last has gone", has, false)
			return errors.Join(errName, errID, errRename, errOld, errRemove, errHas)
		})
		want(t, "the deleted object", f.stored(f.kid), nil)
	})
}

func TestVersionRisesOnceAndOnlyForAChange(t *testing.T) {
	onEachStore(t, func(t *testing.T, f *fixture) {
		want(t, "the record", f.commit(all(add(f.a, 1), add(f.a, 1), rename(f.a, "z"))), 2)
		want(t, "the record of a change undone", f.commit(all(add(f.a, 1), add(f.a, -1))), 0)
		want(t, "the version", f.stored(f.a).Version, 2)
		fresh := child(f.b, "fresh")
		want(t, "the record of a passing object", f.commit(all(create(fresh), remove(fresh))), 0)
		f.commit(all(create(fresh), add(fresh, 1)))
		want(t, "a new object's version", f.stored(fresh).Version, 1)
		want(t, "its parent's version", f.stored(f.b).Version, 1)
	})
}

func TestNamesAndClaimsCanBeSwapped(t *testing.T) {
	onEachStore(t, func(t *testing.T, f *fixture) {
		f.commit(all(claim(f.a, "x"), claim(f.b, "y")))
		f.commit(all(rename(f.a, "b"), rename(f.b, "a"), claim(f.a, "y"), claim(f.b, "x"), func(tx *txn.Tx) error {
			found, err := tx.Children(f.root.ID, []object.Name{"a", "b"})
			want(t, "a name is free after the swap", slices.Contains(found, nil), false)
			return err
		}))
		want(t, "the name", f.stored(f.a).Name, "b")
		want(t, "the claim", f.stored(f.b).Claims()[0], "x")
	})
}

func TestQueriesSeeOwnChangesAndDryRunsLeaveNothing(t *testing.T) {
	onEachStore(t, func(t *testing.T, f *fixture) {
		fresh, below := child(f.kid, "fresh"), int64(0)
		r := all(create(fresh), move(f.a, f.b), func(tx *txn.Tx) (err error) {
			below, err = tx.Count(&query.Query{Filter: query.And{query.Below(f.b.ID)}})
			return err
		})
		want(t, "a dry run", errors.Join(f.DryRun(t.Context(), create(fresh)), f.DryRun(t.Context(), r)), nil)
		want(t, "objects seen in the dry run", below, 3)
		_, err := f.Update(t.Context(), all(r, func(*txn.Tx) error { return errGone }))
		want(t, "a failure after writing", err, errGone)
		want(t, "what they left", f.stored(fresh), nil)
		want(t, "the record", f.commit(r), 2)
		want(t, "the depth", len(f.stored(fresh).Ancestors), 4)
		want(t, "a moved descendant's version", f.stored(f.kid).Version, 1)
	})
}

func TestMemoFollowsCommittedSettingsOnly(t *testing.T) {
	onEachStore(t, func(t *testing.T, f *fixture) {
		builds, seen := 0, ""
		memo := txn.Memo[string]{Kind: colour.Kind, Build: func(settings map[string]object.Doc, _ *string) (*string, error) {
			builds++
			return new(object.At[string](settings[colour.Name], "is")), nil
		}}
		look := func(tx *txn.Tx) error {
			value, err := memo.Get(tx)
			if err == nil {
				seen = *value
			}
			return err
		}
		f.commit(paint("red"))
		f.commit(all(look, look))
		want(t, "builds", builds, 1)
		want(t, "a dry run", f.DryRun(t.Context(), all(paint("green"), look)), nil)
		want(t, "in the dry run", seen, "green")
		f.commit(look)
		want(t, "after it", seen, "red")
		f.commit(paint("blue"))
		f.commit(look)
		want(t, "after a change", seen, "blue")
	})
}
