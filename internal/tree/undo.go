package tree

import (
	"slices"
	"strings"

	"objserver/internal/object"
	"objserver/internal/store"
)

// undoing is the reversal of one commit.
type undoing struct {
	*Session
	sight  *sight
	steps  []*step
	byID   map[object.ID]*step
	placed map[object.ID]*Node // objects where they will be afterwards
}

// step is the reversal of one row. Its Before is the state to go back to, or nil for none.
type step struct {
	store.Row
	current     *Node // nil if it is deleted now
	lastVersion int64
	target      sealed
}

// Undo reverses a whole commit as a new one, and returns what it reversed.
func (s *Session) Undo(seq int64) (Transaction, error) {
	u := &undoing{Session: s, byID: map[object.ID]*step{}, placed: map[object.ID]*Node{}}
	undone, err := u.find(seq)
	// In a turn of its own, nothing that it reads can be packed away. Only one who is allowed gets that far.
	for _, stage := range []func() error{u.load, u.checkUnchanged, u.plan, u.checkPermissions, s.tx.Alone, u.checkFree, u.apply} {
		if err == nil {
			err = stage()
		}
	}
	return undone, err
}

// find makes sure that there is such a commit, and that the caller may see all of it.
func (u *undoing) find(seq int64) (t Transaction, err error) {
	records, err := u.tx.RecordsAt(seq)
	if err != nil {
		return t, err
	}
	if u.sight, err = u.newSight(lastKnown{}); err != nil {
		return t, err
	}
	var rows []store.Row
	if _, kept := records[seq]; kept {
		if rows, err = u.tx.Rows(rowsOf(seq)); err == nil {
			t, err = u.sight.transaction(records[seq], rows)
		}
	}
	switch {
	case err != nil:
	case t.Count == 0 && u.caller.Anonymous():
		err = errSignIn()
	case t.Count == 0:
		err = object.Errorf(object.NotFound, "not_found", "there is no transaction %d that changed the tree, or it was purged or is older than the history that is kept", seq)
	case t.Count < int64(len(rows)):
		err = u.forbidden("the transaction also changed what you may not see")
	case records[seq].Purged:
		err = object.Errorf(object.Conflict, "purged", "part of what the transaction %d changed was purged, so it cannot be undone as a whole", seq)
	case rows[0].ID == object.RootID() && rows[0].Action == store.Created:
		err = errRootIsFixed()
	}
	for _, row := range rows {
		u.steps = append(u.steps, &step{Row: row, lastVersion: row.Version})
	}
	return t, err
}

// load adds to each step the version that its row replaced, and the object as it is now.
func (u *undoing) load() error {
	q := rowsOf(u.steps[0].Seq)
	q.WithBefore = true
	rows, err := u.tx.Rows(q)
	if err != nil {
		return err
	}
	ids := make([]object.ID, len(rows))
	for i, row := range rows {
		u.steps[i].Row, u.byID[row.ID], ids[i] = row, u.steps[i], row.ID
	}
	objects, err := u.tx.Objects(ids)
	if err != nil {
		return err
	}
	nodes, err := u.place(slices.DeleteFunc(objects, func(o *object.Object) bool { return o == nil })...)
	for _, node := range nodes {
		u.byID[node.ID()].current = node
	}
	return err
}

// checkUnchanged refuses to undo if an object is not as the commit left it. Its
// version may have risen, as it does when a later change is undone first.
func (u *undoing) checkUnchanged() error {
	var doubted []object.ID
	for _, st := range u.steps {
		if st.current == nil || st.current.Version() != st.Version {
			doubted = append(doubted, st.ID)
		}
	}
	next, last := map[object.ID]*object.Object{}, map[object.ID]*object.Object{} // what the first and the last of the later rows replaced
	if len(doubted) > 0 {
		err := u.tx.EachRow(store.RowQuery{Objects: doubted, After: u.steps[0].Seq, WithBefore: true}, func(row store.Row) error {
			if _, seen := next[row.ID]; !seen {
				last[row.ID], u.byID[row.ID].lastVersion = row.Before, row.Version
			}
			next[row.ID] = row.Before
			return nil
		})
		if err != nil {
			return err
		}
	}
	var changed []string
	for _, id := range doubted {
		st := u.byID[id]
		if st.Action == store.Deleted && (st.current != nil || last[id] != nil && !u.same(last[id], st.Before)) ||
			st.Action != store.Deleted && (st.current == nil || !u.same(next[id], st.current.object)) {
			changed = append(changed, u.nameOf(st))
		}
	}
	return errOvertaken(changed)
}

// same compares two states of an object in the form that its type gives them today.
func (u *undoing) same(a, b *object.Object) bool {
	if a == nil || a.SameContent(b) || u.typeOf(a) == nil {
		return a != nil && a.SameContent(b)
	}
	x, errA := u.reseal(a)
	y, errB := u.reseal(b)
	return errA == nil && errB == nil && x.SameContent(y.Object)
}

// nameOf returns the path that a step's object has, or had.
func (u *undoing) nameOf(st *step) string {
	if st.current != nil {
		return st.current.Path().String()
	}
	return u.sight.change(st.Row).Path
}

func errOvertaken(paths []string) error {
	if len(paths) == 0 {
		return nil
	}
	const summed = 5
	listed := make(Paths, min(len(paths), MaxListedChanges))
	for i := range listed {
		segments, _ := object.SplitPath(paths[i])
		for _, segment := range segments {
			listed[i] = append(listed[i], object.Name(segment))
		}
	}
	if len(paths) > summed {
		paths = append(paths[:summed], "others")
	}
	return object.Errorf(object.Conflict, "overtaken", "later commits changed %s; undo those first", strings.Join(paths, ", ")).With("paths", listed)
}
