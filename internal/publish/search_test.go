package publish_test

import (
	"net/url"
	"strconv"
	"testing"

	"objserver/internal/apitest"
)

func TestSearch(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Define("Folder", `{"contains": ["*"]}`)
		s.Put("/top/b?parents=true", `{"_type": "Folder", "n": 1}`).Is(201)
		s.Put("/top/b/c/a?parents=true", `{"_type": "Folder", "n": 2}`).Is(201)
		s.Put("/topmost/d?parents=true", `{"_type": "Folder", "n": 1}`).Is(201)

		for query, want := range map[string]string{
			"/top/@items":                      "b",
			"/top/@search":                     "a b c",
			"/top/@search?depth=1":             "b",
			"/top/@search?depth=2":             "b c",
			"/top/@search?depth=1000":          "a b c",
			"/top/@search?type=Folder":         "a b",
			"/top/@search?type=Folder&depth=2": "b",
			"/top/@search?type=Object":         "c",
			"/top/@search?where.n=1":           "b",
			"/top/b/c/a/@search":               "",
			"/@search?depth=1":                 "top topmost",
			"/@search?where.n=1":               "b d",
		} {
			s.Get(query).Lists(want)
		}
		s.Get("/top/@search?fields=_name").Is(200).Equals("items",
			`[{"_name": "a", "_path": "/top/b/c/a"}, {"_name": "b", "_path": "/top/b"}, {"_name": "c", "_path": "/top/b/c"}]`)
		s.Get("/top/@items?fields=_name&where.n=1&sort=n").Is(200).Equals("items", `[{"_name": "b", "_path": "/top/b"}]`)
		s.Get("/top/@items?fields=_name,n").Is(200).Has(`{"items": [{"n": 1, "_type": "Folder"}]}`)
		s.Get("/@search?type=Unheard").Is(400).Contains("Unheard")
		s.Get("/missing/@search").Fails(404, "not_found")
	})
}

func TestTextSearch(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Define("Person", `{"text": ["bio", "home.city", "skills"]}`)
		s.Post("/", `[
			{"_type": "Person", "_name": "ann-lee", "bio": "Bakes CRÈME brûlée.", "home": {"city": "Zürich"}, "secret": "hidden"},
			{"_type": "Person", "_name": "bob", "bio": "Bakes bread", "skills": ["Go", "Straße"], "language": "xx"},
			{"_name": "Zurich", "bio": "bread"}]`).Is(201)

		for q, want := range map[string]string{
			"bakes":        "ann-lee bob",
			"creme BRULEE": "ann-lee",
			"zürich":       "Zurich ann-lee",
			"lee zurich":   "ann-lee",
			"bread":        "bob",
			"go strasse":   "bob",
			"bread creme":  "",
			"bake":         "",
			"hidden":       "",
			"b.*":          "",
		} {
			s.Get("/@search?q=" + url.QueryEscape(q)).Lists(want)
		}
		s.Get("/@items?q=zurich&type=Person").Lists("ann-lee").Has(`{"total": 1}`)
		s.Get("/@items?q=bakes&where.skills=Go").Lists("bob")

		s.Patch("/bob", `{"bio": "Brews"}`).Is(200)
		s.Post("/bob/@move", `{"name": "rob"}`).Is(200)
		s.Post("/rob/@copy", `{"name": "tom"}`).Is(201)
		for q, want := range map[string]string{"bakes": "ann-lee", "brews": "rob tom", "bob": "", "rob": "rob", "tom": "tom"} {
			s.Get("/@items?q=" + q).Lists(want)
		}
	})
}

func TestFacets(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Make("/few", "/many")
		s.Post("/few", `[
			{"city": "Bern", "tags": ["a", "b"], "size": {"n": 1}},
			{"city": "Bern", "tags": ["b"], "size": {"n": 1.0}},
			{"city": "Bern", "tags": "b", "size": {"n": "1"}},
			{"city": "Aarau", "tags": ["a", null]},
			{"city": null, "tags": []},
			{}]`).Is(201)

		s.Get("/few/@items?facets=city,tags,size.n,none&size=1").Is(200).Equals("facets", `{
			"city": [{"value": "Bern", "count": 3}, {"value": "Aarau", "count": 1}],
			"tags": [{"value": "b", "count": 3}, {"value": "a", "count": 2}],
			"size.n": [{"value": 1, "count": 2}, {"value": "1", "count": 1}],
			"none": []}`)
		narrowed := s.Post("/@search", `{"facets": ["city"], "where": {"tags": "b"}, "size": 2, "count": false}`).Is(200)
		for _, page := range []*apitest.Answer{narrowed, s.Get(narrowed.Text("next")).Is(200)} {
			page.Equals("facets", `{"city": [{"value": "Bern", "count": 3}]}`)
		}
		s.Get("/few/@items?facets=_type").Is(200).Equals("facets._type", `[{"value": "Object", "count": 6}]`)
		s.Get("/few/@items").Is(200).Lacks("facets")

		s.Post("/many", `[{"n": `+apitest.Array(120, strconv.Itoa)+`}, {"n": 119}]`).Is(201)
		s.Get("/many/@items?facets=n").Is(200).Equals("facets.n.0", `{"value": 119, "count": 2}`).
			Equals("facets.n.99.count", `1`).Lacks("facets.n.100")
	})
}
