package tree

import (
	"maps"
	"slices"
	"strings"

	"objserver/internal/access"
	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/store"
)

// MaxListedChanges is how many of a transaction's changes are named.
const MaxListedChanges = 1000

// Transaction is a commit, with as much of it as a caller may see.
type Transaction struct {
	ID      int64
	User    string
	Time    object.Instant
	Count   int64
	Changes []Change
}

// Change is what a transaction did to one object. The paths are percent-encoded.
type Change struct {
	Action     store.Action
	ID         object.ID
	Path, From string
}

// lastKnown holds the objects that rows speak of, as they are now or were when last
// deleted, without their fields. Nil is one of which nothing is left.
type lastKnown map[object.ID]*object.Object

// load adds the objects of some rows, with all their containers, then and now.
func (known lastKnown) load(s *Session, rows []store.Row) error {
	var wanted []object.ID
	for _, row := range rows {
		wanted = append(append(wanted, row.ID), row.Ancestors()...)
	}
	return known.loadIDs(s, wanted)
}

func (known lastKnown) loadIDs(s *Session, wanted []object.ID) error {
	missing := map[object.ID]bool{}
	for _, id := range wanted {
		if _, loaded := known[id]; !loaded {
			known[id], missing[id] = nil, true
		}
	}
	if len(missing) == 0 {
		return nil
	}
	var containers []object.ID
	keep := func(o *object.Object) error {
		if missing[o.ID] { // of several deletions, the last comes first
			delete(missing, o.ID)
			if o.Fields, o.Derived, known[o.ID] = nil, nil, o; !o.IsRoot() {
				containers = append(containers, o.Container())
			}
		}
		return nil
	}
	for ids := range slices.Chunk(object.List(slices.Collect(maps.Keys(missing))), idStep) {
		if err := s.tx.Scan(&query.Query{Filter: query.And{query.KeyIs(object.KeyID, ids...)}}, keep); err != nil {
			return err
		}
	}
	if len(missing) > 0 {
		deleted := store.RowQuery{Objects: slices.Collect(maps.Keys(missing)), Deletions: true, WithBefore: true}
		if err := s.tx.EachRow(deleted, func(row store.Row) error { return keep(row.Before) }); err != nil {
			return err
		}
	}
	return known.loadIDs(s, containers)
}

// sight tells what a caller may see of the past. That is the past of what they may see
// now, or could if it were brought back.
type sight struct {
	session *Session
	all     bool // they are a Manager of the root
	known   lastKnown
	nodes   map[object.ID]*Node
	seen    map[object.ID]bool
}

func (s *Session) newSight(known lastKnown) (*sight, error) {
	root, err := s.root()
	if err != nil {
		return nil, err
	}
	return &sight{session: s, all: s.granted(access.Everything, root), known: known, nodes: map[object.ID]*Node{}, seen: map[object.ID]bool{}}, nil
}

// node returns a known object in its last place, or nil if that, or its type, is lost.
func (v *sight) node(id object.ID) *Node {
	node, done := v.nodes[id]
	if o := v.known[id]; !done && o != nil && v.session.typeOf(o) != nil {
		if v.nodes[id] = nil; o.IsRoot() {
			node = &Node{object: o, session: v.session}
		} else if container := v.node(o.Container()); container != nil {
			node = container.child(o)
		}
		v.nodes[id] = node
	}
	return node
}

func (v *sight) sees(id object.ID) bool {
	seen, done := v.seen[id]
	if !done && !v.all {
		seen = v.node(id) != nil && v.session.may(access.View, v.node(id))
		v.seen[id] = seen
	}
	return seen || v.all
}

// seesPlace reports whether the path that an object once had names nothing that is
// hidden, beyond what its path names now.
func (v *sight) seesPlace(id object.ID, place store.Place) bool {
	if v.all {
		return true
	}
	chain := v.node(id).chain()
	names := strings.Split(place.Path, "/") // the root's is the empty one
	for depth, former := range place.Ancestors {
		stillNamed := func(o *object.Object) bool {
			return o.ID == former && (o.IsRoot() || object.Path{o.Name}.String() == "/"+names[depth])
		}
		if !v.sees(former) && !slices.ContainsFunc(chain, stillNamed) {
			return false
		}
	}
	return true
}

// transaction returns what the caller may see of some of a record's rows.
func (v *sight) transaction(record store.Record, rows []store.Row) (Transaction, error) {
	t := Transaction{ID: record.Seq, User: record.User, Time: record.Time}
	if !v.all {
		if err := v.known.load(v.session, rows); err != nil {
			return t, err
		}
	}
	for _, row := range rows {
		if !v.sees(row.ID) {
			continue
		}
		if t.Count++; t.Count <= MaxListedChanges {
			t.Changes = append(t.Changes, v.change(row))
		}
	}
	return t, nil
}

func (v *sight) change(row store.Row) Change {
	change := Change{Action: row.Action, ID: row.ID, Path: row.At.Path}
	if !v.seesPlace(row.ID, row.At) {
		change.Path = v.node(row.ID).Path().String()
	}
	if row.From != nil && v.seesPlace(row.ID, *row.From) {
		change.From = row.From.Path
	}
	return change
}

// touching returns the rows of the objects that were, or came to be, in a subtree.
func touching(top object.ID, rows []store.Row) (inside []store.Row) {
	if top == object.RootID() {
		return rows
	}
	for _, row := range rows {
		if row.ID == top || slices.Contains(row.Ancestors(), top) {
			inside = append(inside, row)
		}
	}
	return inside
}

func rowsOf(seq int64) store.RowQuery { return store.RowQuery{After: seq - 1, UpTo: seq} }
