package cost

import (
	"fmt"
	"net/url"
	"slices"
	"strings"
	"testing"

	"objserver/internal/mongotest"
	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/store/storetest"
	"objserver/internal/tree"
	"objserver/internal/txn"
)

func TestMain(m *testing.M) { mongotest.Main(m) }

const fittingIndexes = `[{"fields": ["age"]}, {"fields": ["city", "-age"]}, {"fields": ["code"]}, {"fields": ["tags"]},
	{"fields": ["score"], "scope": "tree"}]`

// container is a tree whose /people holds many objects of the type Person.
type container struct {
	tb   testing.TB
	tree *tree.Tree
}

func newContainer(tb testing.TB, backend storetest.Backend, size int, indexes string) container {
	manager := txn.NewManager(backend.Open(tb))
	tb.Cleanup(manager.Close)
	c := container{tb, tree.New(manager)}
	_, err := c.tree.Init(tb.Context(), "a password")
	c.must(err)
	c.setIndexes(indexes)
	c.define("People", `{"contains": ["Person"]}`)
	c.update(func(s *tree.Session) error {
		_, _, err := s.Put(object.Path{"people"}, object.D("_type", "People"), false, nil)
		return err
	})
	people := make([]object.Doc, size)
	for i := range people {
		people[i] = person(int64(i), int64(size))
	}
	for part := range slices.Chunk(people, 5000) {
		c.update(func(s *tree.Session) error {
			_, err := s.AddAll(object.Path{"people"}, part, nil)
			return err
		})
	}
	return c
}

// person has few ages and cities, so that long runs of ties must be paged through.
func person(i, size int64) object.Doc {
	scattered := i * 7919 % size
	place := []any{float64(scattered%317) / 10, float64(scattered) / float64(size) * 30}
	return object.D("_name", fmt.Sprintf("p%06d", i), "age", scattered%10, "city", fmt.Sprint("c", i%3), "code", scattered,
		"score", scattered/4, "tags", []any{"all", fmt.Sprint("t", i%4)}, "bio", fmt.Sprint("word", scattered/20), "at", place, "xy", place)
}

func (c container) must(err error) {
	c.tb.Helper()
	if err != nil {
		c.tb.Fatal(err)
	}
}

func (c container) update(change func(*tree.Session) error) {
	_, err := c.tree.Update(c.tb.Context(), tree.System(), change)
	c.must(err)
}

func (c container) define(name, definition string) {
	parsed, err := object.ParseJSON([]byte(definition))
	c.must(err)
	_, err = c.tree.ChangeType(c.tb.Context(), tree.System(), tree.TypeChange{Name: name, Definition: parsed.(object.Doc)})
	c.must(err)
}

func (c container) setIndexes(indexes string) {
	c.define("Person", `{"text": ["bio"], "indexes": `+indexes+`, "schema": {"properties": {"age": {"type": "integer"},
		"score": {"type": "integer"}, "at": {"format": "geo-point"}, "xy": {"format": "geo-flat"}}}}`)
}

// get answers a target such as /people/@items?sort=age.
func (c container) get(target string) (page *tree.Page) {
	c.tb.Helper()
	at, rest, _ := strings.Cut(target, "/@")
	view, rawQuery, _ := strings.Cut(rest, "?")
	path, err := object.ParsePath(at + "/")
	c.must(err)
	values, err := url.ParseQuery(rawQuery)
	c.must(err)
	var params object.Doc
	for name := range values {
		params = params.With(name, values.Get(name))
	}
	request, err := query.ParseRequest(params, query.GeoParams())
	c.must(err)
	scope := map[string]tree.Scope{"items": tree.Children, "search": tree.Descendants, "geo": tree.Places}[view]
	c.must(c.tree.View(c.tb.Context(), tree.System(), func(s *tree.Session) (err error) {
		page, err = s.List(path, scope, request)
		return err
	}))
	return page
}

// cursorTo returns the target of the page that lies a fraction of the way through a
// query's full pages, by cursor.
func (c container) cursorTo(target string, fraction float64) string {
	pages := int(c.get(target).Total) / query.DefaultSize
	before := c.get(fmt.Sprint(target, "&count=false&page=", max(1, int(fraction*float64(pages))-1)))
	view, _, _ := strings.Cut(target, "?")
	return view + "?cursor=" + before.Next
}

// served are the common queries that an index gives in order.
var served = []struct{ name, target string }{
	{"name", "/people/@items?sort=_name"},
	{"names-only", "/people/@items?fields=_name"},
	{"sort", "/people/@items?sort=age"},
	{"descending", "/people/@items?sort=-age"},
	{"equal", "/people/@items?where.age=3"},
	{"equal+sort", "/people/@items?where.city=c1&sort=age"},
	{"range+sort", "/people/@items?where.age:gte=2&where.age:lt=8&sort=-age"},
	{"in+sort", "/people/@items?where.city:in=c0,c2&sort=-age"},
	{"untyped-range", "/people/@items?where.code:gte=100&sort=code"},
	{"element", "/people/@items?where.tags=t1"},
	{"search", "/people/@search?sort=_name"},
	{"search-type", "/@search?type=Person"},
	{"search-sort", "/@search?type=Person&sort=-score"},
	{"search-subtree", "/people/@search?where.score:gte=10&sort=score"},
}
