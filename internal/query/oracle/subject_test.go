package oracle

import (
	"fmt"
	"slices"
	"testing"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/store/storetest"
	"objserver/internal/tree"
	"objserver/internal/txn"
)

// row is a generated object, of the type Row.
type row struct {
	path   object.Path
	fields object.Doc
}

// layOut returns the paths of n rows, parents first. Names repeat between
// containers, and some rows lie outside /box, which is the one that is queried.
func layOut(d dice, n int) []object.Path {
	paths := []object.Path{{"box"}, {"other"}}
	for len(paths) < n {
		parent := paths[0]
		if d.oneIn(3) {
			parent = paths[d.IntN(min(len(paths), 6))]
		}
		path := parent.Child(object.Name(fmt.Sprint(pick(d, "n", "N", "é"), d.IntN(n/4))))
		if !slices.ContainsFunc(paths, func(other object.Path) bool { return slices.Equal(other, path) }) {
			paths = append(paths, path)
		}
	}
	return paths
}

// subject is a tree on one store. It is asked below HTTP, which would take most of the time.
type subject struct {
	name string
	tree *tree.Tree
}

// newSubjects stores the rows on each store. They are created in order, so their ids rise.
func newSubjects(t *testing.T, definition object.Doc, rows []row) (subjects []subject) {
	for _, name := range []string{"bolt", "mongo"} {
		manager := txn.NewManager(storetest.New(t, name).Open(t))
		t.Cleanup(manager.Close)
		s := subject{name, tree.New(manager)}
		if err := s.fill(t, definition.With("contains", []any{"Row"}), rows); err != nil {
			t.Fatalf("filling %s: %v", name, err)
		}
		subjects = append(subjects, s)
	}
	return subjects
}

func (s subject) fill(t *testing.T, definition object.Doc, rows []row) error {
	if _, err := s.tree.Init(t.Context(), "a password"); err != nil {
		return err
	}
	if _, err := s.tree.ChangeType(t.Context(), tree.System(), tree.TypeChange{Name: "Row", Definition: definition}); err != nil {
		return err
	}
	_, err := s.tree.Update(t.Context(), tree.System(), func(session *tree.Session) error {
		for _, r := range rows {
			if _, _, err := session.Put(r.path, asSent(r.fields.With("_type", "Row")).(object.Doc), false, nil); err != nil {
				return err
			}
		}
		return nil
	})
	return err
}

// asSent returns a value as the server has it after a trip through JSON.
func asSent(value any) any {
	sent, err := object.ParseJSON(object.JSON(value))
	if err != nil {
		panic(err)
	}
	return sent
}

// listing asks one view of one container.
type listing struct {
	session   *tree.Session
	container object.Path
	scope     tree.Scope
}

func (s subject) view(t *testing.T, container object.Path, scope tree.Scope, use func(listing) error) error {
	return s.tree.View(t.Context(), tree.System(), func(session *tree.Session) error { return use(listing{session, container, scope}) })
}

func (l listing) page(params object.Doc) (*tree.Page, error) {
	request, err := query.ParseRequest(asSent(params).(object.Doc), query.GeoParams())
	if err != nil {
		return nil, err
	}
	return l.session.List(l.container, l.scope, request)
}

// checkPage asks for a page by its number.
func (l listing) checkPage(params object.Doc, number, size int, want []string) (*tree.Page, error) {
	page, err := l.page(params.With("page", int64(number)).With("size", int64(size)))
	if err != nil {
		return nil, err
	}
	if page.Total != int64(len(want)) {
		return nil, fmt.Errorf("the total is %d, and should be %d\n got %v\nwant %v", page.Total, len(want), pathsOf(page), want)
	}
	if (page.Next != "") != (number*size < len(want)) {
		return nil, fmt.Errorf("page %d of size %d, of %d rows, has the next %q", number, size, len(want), page.Next)
	}
	window := want[min(len(want), (number-1)*size):min(len(want), number*size)]
	return page, sameRows(fmt.Sprintf("page %d of size %d", number, size), pathsOf(page), window)
}

// checkWalk follows the cursors to the end, and returns them.
func (l listing) checkWalk(params object.Doc, size int, want []string) (cursors []string, err error) {
	var got []string
	for params = params.With("size", int64(size)).With("count", false); len(got) <= len(want); {
		page, err := l.page(params)
		if err != nil {
			return nil, fmt.Errorf("after %d rows of the walk: %w", len(got), err)
		}
		if got = append(got, pathsOf(page)...); page.Next == "" {
			break
		}
		params, cursors = object.D("cursor", page.Next), append(cursors, page.Next)
	}
	return cursors, sameRows(fmt.Sprint("the walk in pages of ", size), got, want)
}

// pageSize returns a size that cuts n rows into a few pages.
func pageSize(d dice, n int) int { return max(1, n/(2+d.IntN(4))) }

func pathsOf(page *tree.Page) (paths []string) {
	for _, item := range page.Items {
		paths = append(paths, item.Path().String())
	}
	return paths
}

// mismatch is two lists of rows that part at some place.
type mismatch struct {
	what      string
	got, want []string
}

func (m mismatch) Error() string {
	return fmt.Sprintf("%s differs: it goes on %v, and should go on %v", m.what, m.got, m.want)
}

func sameRows(what string, got, want []string) error {
	for len(got) > 0 && len(want) > 0 && got[0] == want[0] {
		got, want = got[1:], want[1:]
	}
	if len(got)+len(want) == 0 {
		return nil
	}
	return mismatch{what, got[:min(len(got), 2)], want[:min(len(want), 2)]}
}
