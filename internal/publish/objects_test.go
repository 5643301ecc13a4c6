package publish_test

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"

	"objserver/internal/apitest"
)

const rootID = "000000000000000000000000"

func TestRoot(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Get("/").Is(200).Fields(`{}`).Has(`{"_id": "` + rootID + `", "_pid": null, "_name": "", "_type": "Object", "_path": "/"}`)
		s.Get("/@items").Lists("").Has(`{"total": 0, "next": null}`)
		s.Patch("/", `{"title": "Home"}`).Is(200).Fields(`{"title": "Home"}`)
		s.Put("/", `{"motto": "Hi"}`).Is(200).Fields(`{"motto": "Hi"}`)
		s.Make("/a")
		s.Unchanged(func() {
			s.Delete("/").Fails(409, "root_is_fixed")
			s.Delete("/?recursive=true").Fails(409, "root_is_fixed")
			s.Post("/@move", `{"to": "/a"}`).Fails(409, "root_is_fixed")
			s.Post("/@move", `{"name": "b"}`).Fails(409, "root_is_fixed")
		})
	})
}

func TestPut(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Define("Folder", `{"contains": ["*"]}`)
		created := s.Put("/a", `{"_type": "Folder", "x": 1, "y": 2}`).Is(201).HasHeader("Location", "/a")
		created.Has(fmt.Sprintf(`{"_version": 1, "_pid": %q, "_modified": %q}`, rootID, created.Text("_created")))
		s.Make("/a/child")

		s.Put("/a", `{"y": 3}`).Is(200).Fields(`{"y": 3}`).Has(
			fmt.Sprintf(`{"_type": "Folder", "_version": 2, "_id": %q, "_created": %q}`, created.Text("_id"), created.Text("_created")))
		s.Get("/a").Is(200).Fields(`{"y": 3}`)
		s.Get("/a/@items").Lists("child")

		s.Unchanged(func() {
			s.Put("/a", `{"_type": "Object"}`).Faults("/_type")
			s.Patch("/a", `{"_type": "Object"}`).Faults("/_type")
			s.Put("/b", `{"_type": "Unheard"}`).Faults("/_type")
			s.Put("/b", `{"_type": 7}`).Faults("/_type")
			s.Put("/b/c", `{}`).Fails(404, "not_found")
			s.Put("/b/c?parents=false", `{}`).Fails(404, "not_found")
			s.Put("/b/c/d?parents=true", `{"_bad": 1}`).Faults("/_bad")
		})

		s.Put("/b/c/d?parents=true", `{"n": 1}`).Is(201).Fields(`{"n": 1}`)
		s.Get("/b/c").Is(200).Fields(`{}`).Has(`{"_type": "Object", "_version": 1}`)
	})
}

func TestPost(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Make("/box")
		s.Post("/box", `{"_name": "a b", "n": 1}`).Is(201).HasHeader("Location", "/box/a%20b").Fields(`{"n": 1}`)
		s.Post("/box", `{"_name": "a b", "n": 2}`).Fails(409, "name_taken", "a b")
		s.Get("/box/a%20b").Is(200).Fields(`{"n": 1}`)
		s.Post("/nowhere", `{}`).Fails(404, "not_found")

		unnamed := s.Post("/box", `{}`).Is(201)
		unnamed.HasHeader("Location", "/box/"+unnamed.Text("_id")).Equals("_name", strconv.Quote(unnamed.Text("_id")))

		for _, row := range []struct{ slug, name string }{
			{"a.txt", "a.txt"},
			{"a.txt", "a-1.txt"},
			{"a.txt", "a-2.txt"},
			{"+b.txt", "b.txt"},
			{"@b.txt", "b-1.txt"},
			{"c/d", "c-d"},
			{"caf%C3%A9", "café"},
			{strings.Repeat("x", 300), strings.Repeat("x", 255)},
			{strings.Repeat("x", 300), strings.Repeat("x", 253) + "-1"},
		} {
			s.With("Slug", row.slug).Post("/box", `{}`).Is(201).Equals("_name", strconv.Quote(row.name))
		}
		s.With("Slug", "wish").Post("/box", `{"_name": "given"}`).Is(201).Has(`{"_name": "given"}`)
		hopeless := s.With("Slug", "..").Post("/box", `{}`).Is(201)
		hopeless.Equals("_name", strconv.Quote(hopeless.Text("_id")))
	})
}

func TestPostArray(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Define("Person", `{"schema": {"properties": {"age": {"type": "integer"}}}}`)
		s.Post("/", `[{"_name": "b", "n": 1}, {"_name": "a", "n": 2}]`).Is(201).Has(
			`{"items": [{"_path": "/b", "n": 1}, {"_path": "/a", "n": 2}]}`)
		s.Get("/@items").Lists("a b")

		s.Unchanged(func() {
			s.Post("/", `[]`).Is(201).Equals("items", `[]`).HasHeader("Transaction-Id", "")
			s.Post("/", `[{"_name": "c"}, {"_name": "a"}]`).Fails(409, "name_taken").Has(`{"index": 1}`)
			s.Post("/", `[{"_name": "c"}, {"_name": "c"}]`).Fails(409, "name_taken")
			s.Post("/", `[{"_name": "c"}, {"_name": "+d"}]`).Fails(400, "invalid_name")
			s.Post("/", `[{"_name": "c"}, 7]`).Fails(400, "invalid_request", "element 1")
			s.Post("/", `[{}, {"_type": "Person", "age": "x"}, {}, {"_type": "Person", "age": 1.5}]`).Faults("/1/age", "/3/age")
		})
	})
}

func TestDelete(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Make("/a/b/c", "/a/leaf", "/other")
		deepest := s.Get("/a/b/c").Is(200).Text("_id")

		s.Delete("/a/leaf").Is(204)
		s.Get("/a/leaf").Fails(404, "not_found")
		s.Unchanged(func() {
			s.Delete("/a/leaf").Fails(404, "not_found")
			s.Delete("/a").Fails(409, "not_empty", "recursive")
			s.Delete("/a?recursive=false").Fails(409, "not_empty")
		})

		s.Delete("/a?recursive=true").Is(204)
		s.Get("/@search").Lists("other")
		s.Get("/@id/"+deepest).Fails(404, "not_found")
		s.Put("/a", `{}`).Is(201).Has(`{"_version": 1}`)
		s.Get("/a/b").Fails(404, "not_found")
	})
}

func TestVersions(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Put("/a", `{"title": "One"}`).Is(201)
		changed := s.Patch("/a", `{"title": "Two"}`).Is(200).Has(`{"_version": 2}`)
		standing := fmt.Sprintf(`{"_version": 2, "_modified": %q}`, changed.Text("_modified"))

		s.Patch("/a", `{"title": "Two"}`).Is(200).Has(standing).HasHeader("Transaction-Id", "")
		s.Patch("/a", `{}`).Is(200).Has(standing)
		s.Put("/a", `{"title": "Two"}`).Is(200).Has(standing).HasHeader("ETag", changed.ETag())
		s.Put("/a", changed.Body).Is(200).Has(standing)

		s.Make("/a/child")
		s.Patch("/a/child", `{"n": 1}`).Is(200)
		s.Post("/a/child/@move", `{"name": "kid"}`).Is(200)
		s.Delete("/a/kid").Is(204)
		s.Get("/a").Is(200).Has(standing)

		s.Unchanged(func() {
			s.Put("/a", `{"_version": 1, "title": "Late"}`).Fails(409, "stale_version")
			s.Patch("/a", `{"_version": 1, "title": "Late"}`).Fails(409, "stale_version")
			s.Patch("/a", `{"_version": 3, "title": "Early"}`).Fails(409, "stale_version")
			s.Patch("/a", `{"_version": "two"}`).Faults("/_version")
		})
		s.Patch("/a", `{"_version": 2, "title": "Three"}`).Is(200).Has(`{"_version": 3}`)
		s.Put("/new", `{"_version": 9}`).Is(201).Has(`{"_version": 1}`)
	})
}

func TestServerKeys(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		s.Define("Place", `{"schema": {"properties": {"at": {"format": "geo-point"}}}, "text": ["code"],
			"indexes": [{"fields": ["code"], "unique": true}]}`)
		a := s.Put("/a", `{"_type": "Place", "at": [1, 2], "code": "x"}`).Is(201)
		want := []string{"_created", "_id", "_modified", "_name", "_path", "_pid", "_type", "_version", "at", "code"}
		for _, shown := range []any{a.At(""), s.Get("/a").At(""), s.Get("/@items").At("items.0"), s.Get("/@geo").At("items.0")} {
			object, _ := shown.(map[string]any)
			if got := slices.Sorted(maps.Keys(object)); !slices.Equal(got, want) {
				t.Errorf("the keys are %q, want %q", got, want)
			}
		}

		forged := `{"_id": "ffffffffffffffffffffffff", "_pid": "ffffffffffffffffffffffff", "_name": "z", "_path": "/z",
			"_created": "2001-01-01T00:00:00.000Z", "_modified": "2001-01-01T00:00:00.000Z"}`
		s.Unchanged(func() {
			s.Patch("/a", forged).Is(200)
			s.Put("/a", s.Get("/a?expand=items,parents").Is(200).Body).Is(200)
			s.Patch("/a", `{"_distance": 3}`).Is(200)
			s.Put("/b", `{"_colour": 1, "_": 2}`).Faults("/_colour", "/_")
			s.Patch("/a", `{"_anc": [], "_acl": {}}`).Faults("/_anc", "/_acl")
			s.Post("/", `{"_name": 7}`).Fails(400, "invalid_name", "_name")
		})
		b := s.Put("/b", forged).Is(201).Has(`{"_name": "b", "_path": "/b", "_pid": "` + rootID + `"}`)
		if strings.Contains(b.Body, "ffffffffffff") || strings.Contains(b.Body, "2001-01-01") {
			t.Errorf("a server's key was taken from the body: %s", b.Body)
		}
	})
}

func TestFieldsAndExpand(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Put("/a/b?parents=true", `{"x": 1, "y": {"p": 2, "q": 3}, "z": [{"p": 4, "q": 5}]}`).Is(201)
		s.Get("/a/b?fields=x,y.p").Is(200).Fields(`{"x": 1, "y": {"p": 2}}`)
		s.Get("/a/b?fields=z.q,missing").Is(200).Fields(`{"z": [{"q": 5}]}`)
		s.Get("/a/b").Is(200).Lacks("_items", "_parents")

		s.Post("/a/b", apitest.Array(30, func(int) string { return `{}` })).Is(201)
		s.Get("/a/b?expand=items").Is(200).Lacks("_parents").Equals("_items", s.Get("/a/b/@items").Is(200).Body)
		s.Get("/a/b?expand=parents").Is(200).Lacks("_items").Has(`{"_parents": [{"_path": "/"}, {"_path": "/a"}]}`)
		s.Get("/?expand=parents,items").Is(200).Has(`{"_parents": [], "_items": {"total": 1}}`)
		s.Get("/a?expand=cousins").Fails(400, "invalid_parameter", "expand")
	})
}
