package publish_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"objserver/internal/apitest"
)

func TestPaging(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Put("/numbers", `{"_type": "Storage"}`).Is(201)
		s.Post("/numbers", apitest.Array(1000, func(i int) string { return fmt.Sprintf(`{"number": %d}`, i) })).Is(201)
		anyItems := func(n int) string { return apitest.Array(n, func(int) string { return `{}` }) }

		for query, want := range map[string]string{
			"":                                       `{"page": 1, "size": 25, "pages": 40, "total": 1000, "items": ` + anyItems(25) + `}`,
			"page=5&size=10":                         `{"page": 5, "size": 10, "pages": 100, "items": ` + anyItems(10) + `}`,
			"size=3&sort=number":                     `{"pages": 334, "items": [{"number": 0}, {"number": 1}, {"number": 2}]}`,
			"size=3&sort=number&page=2":              `{"items": [{"number": 3}, {"number": 4}, {"number": 5}]}`,
			"size=3&sort=number&page=334":            `{"items": [{"number": 999}], "next": null}`,
			"size=3&sort=number&page=335":            `{"items": [], "page": 335, "pages": 334, "total": 1000, "next": null}`,
			"page=40":                                `{"items": ` + anyItems(25) + `, "next": null}`,
			"size=1000&fields=_name":                 `{"items": ` + anyItems(1000) + `, "pages": 1, "next": null}`,
			"size=2&sort=-number&where.number:lt=11": `{"items": [{"number": 10}, {"number": 9}], "pages": 6, "total": 11}`,
			"where.number=-1":                        `{"items": [], "total": 0, "next": null}`,
		} {
			s.Get("/numbers/@items?" + query).Is(200).Has(want)
		}

		second := s.Get("/numbers/@items?size=2&sort=number&page=2&count=false").Is(200).Lacks("total", "pages")
		s.Get(second.Text("next")).Is(200).Lacks("total", "pages").Has(`{"page": 3, "items": [{"number": 4}, {"number": 5}]}`)

		for _, bad := range []string{
			"size=1001", "size=0", "size=-1", "size=ten", "page=0", "page=1.5", "page=99999999999999999999",
			"depth=0", "count=perhaps", "sort=a,,b", "sort=a,-a", "fields=a..b", "facets=", "sort=_anc",
		} {
			name, _, _ := strings.Cut(bad, "=")
			s.Get("/numbers/@items?"+bad).Fails(400, "invalid_parameter", name)
		}
	})
}

// mixedValues are in MongoDB's ascending order, in which an array counts as its least element.
func mixedValues() []string {
	return []string{`[]`, `null`, `-1.5`, `[0, "z"]`, `2`, `10`, `""`, `"10"`, `"Z"`, `"a"`, `"é"`, `{"k": 1}`, `[[1]]`, `false`, `true`}
}

func TestSortOrder(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		s.Define("Plain", `{}`)
		s.Define("Indexed", `{"indexes": [{"fields": ["v"]}]}`)
		values := mixedValues()
		for _, kind := range []string{"Plain", "Indexed"} {
			s.Make("/" + kind)
			s.Post("/"+kind, apitest.Array(len(values), func(i int) string {
				return fmt.Sprintf(`{"_type": %q, "_name": "%c", "v": %s}`, kind, 'z'-i, values[i])
			})).Is(201)
			s.Put("/"+kind+"/missing", `{"_type": "`+kind+`"}`).Is(201)

			for sort, want := range map[string]string{
				"v":  "z missing y x w v u t s r q p o n m l",
				"-v": "l m n o p w q r s t u v x y missing z",
			} {
				query := "/" + kind + "/@items?type=" + kind + "&sort=" + sort
				s.Get(query).Lists(want)
				if got := strings.Join(s.Walk(query+"&size=1", "_name"), " "); got != want {
					t.Errorf("walking %s gave %s, want %s", query, got, want)
				}
			}
		}
	})
}

func TestTies(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		s.Post("/", `[{"_name": "b", "x": 1, "y": 1}, {"_name": "c", "x": 1.0, "y": 1}, {"_name": "a", "x": 1, "y": 2}, {"_name": "D", "x": 0, "y": 1}]`).Is(201)
		for sort, want := range map[string]string{
			"_name": "D a b c", "-_name": "c b a D", "x": "D a b c", "-x": "c b a D", "-x,y": "b c a D", "x,-y": "D a c b",
		} {
			s.Get("/@items?sort=" + sort).Lists(want)
		}
		s.Get("/@items").Lists("D a b c")

		s.Make("/b/twin", "/a/twin", "/c/twin", "/D/twin")
		up := s.Walk("/@search?where._name=twin&size=1", "_id")
		down := s.Walk("/@search?where._name=twin&size=1&sort=-x", "_id")
		if slices.Reverse(down); len(up) != 4 || !slices.IsSorted(up) || !slices.Equal(up, down) {
			t.Errorf("namesakes are not in the order of their ids: %q going up, %q reversed going down", up, down)
		}
	})
}

func TestWalkWhileTheContainerChanges(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		var want, got []string
		s.Post("/", apitest.Array(20, func(i int) string {
			want = append(want, fmt.Sprintf("n%02d", i))
			return fmt.Sprintf(`{"_name": "n%02d", "rank": %d}`, i, i/6)
		})).Is(201)

		for next := "/@items?sort=rank&size=4"; next != "" && len(got) <= len(want); {
			page := s.Get(next).Is(200)
			got, next = append(got, page.Column("items", "_name")...), page.Text("next")
			s.Delete(page.Text("items.3._path")).Is(204)
			s.Post("/", `[{"rank": -1}, {"rank": -1}]`).Is(201)
		}
		if !slices.Equal(got, want) {
			t.Errorf("the walk gave %q, want %q", got, want)
		}
	})
}

func TestCursors(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Make("/a%20b")
		s.Post("/a%20b", apitest.Array(6, func(i int) string { return fmt.Sprintf(`{"_name": "n%d", "n": %d, "other": 1}`, i, i) })).Is(201)
		const items = "/a%20b/@items"

		next := s.Post(items, `{"where": {"n": {"$ne": 3}}, "sort": "-n", "size": 2, "fields": ["n"]}`).Lists("n5 n4").Text("next")
		s.Get(next).Lists("n2 n1").Has(`{"page": 2, "size": 2, "pages": 3, "total": 5}`).Lacks("items.0.other")
		s.Peer().Get(next).Lists("n2 n1")
		s.Anonymous().Get(next).Fails(401, "unauthenticated")

		cursor := strings.TrimPrefix(next, items+"?cursor=")
		s.Post(items, `{"cursor": "`+cursor+`"}`).Lists("n2 n1")
		s.Get(next+"&sort=n").Fails(400, "invalid_parameter", "cursor")
		for _, damaged := range []string{"", "junk", "!!", cursor[:len(cursor)/2], "AAAA" + cursor} {
			s.Get(items+"?cursor="+damaged).Fails(400, "invalid_query", "cursor")
		}
	})
}
