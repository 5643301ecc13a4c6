package publish_test

import (
	"fmt"
	"slices"
	"testing"

	"objserver/internal/apitest"
)

func TestMove(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Make("/from/a/b/c", "/to%20here")
		a, c := s.Get("/from/a").Text("_id"), s.Get("/from/a/b/c").Text("_id")
		parent := s.Get("/to%20here").Text("_id")

		s.Post("/from/a/@move", `{"to": "/to%20here"}`).Is(200).Has(
			fmt.Sprintf(`{"_id": %q, "_pid": %q, "_path": "/to%%20here/a", "_version": 2}`, a, parent))
		s.Get("/to%20here/a/b/c").Is(200).Has(fmt.Sprintf(`{"_id": %q, "_version": 1}`, c))
		s.Get("/to%20here").Is(200).Has(`{"_version": 1}`)
		s.Get("/to%20here/@search").Lists("a b c")
		s.Get("/to%20here/@search?depth=2").Lists("a b")
		s.Get("/from").Is(200).Has(`{"_version": 1}`)
		s.Get("/from/@search").Lists("")

		s.Post("/to%20here/a/@move", `{"name": "50%25"}`).Is(200).Has(`{"_name": "50%25", "_path": "/to%20here/50%2525", "_version": 3}`)
		s.Post("/to%20here/50%2525/@move", `{"to": "/", "name": "top"}`).Is(200).Has(`{"_path": "/top", "_version": 4}`)
		s.Post("/top/@move", `{"to": "/", "name": "top"}`).Is(200).Has(`{"_version": 4}`).HasHeader("Transaction-Id", "")
		s.Get("/top/@search?depth=1").Lists("b")
		s.Get("/@id/"+c).Is(307).HasHeader("Location", "/top/b/c")
	})
}

func TestCopy(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		s.Make("/a/b/c", "/box")
		s.Patch("/a", `{"n": 1}`).Is(200)
		s.Patch("/a/b/c", `{"n": 3}`).Is(200)

		s.Post("/a/@copy", `{"to": "/box"}`).Is(201).HasHeader("Location", "/box/a").Fields(`{"n": 1}`).Has(`{"_version": 1}`)
		s.Post("/a/@copy", `{"name": "twin"}`).Is(201).Has(`{"_path": "/twin"}`)
		s.Get("/box/a/b/c").Is(200).Fields(`{"n": 3}`).Has(fmt.Sprintf(`{"_version": 1, "_pid": %q}`, s.Get("/box/a/b").Text("_id")))
		if ids := slices.Compact(s.Walk("/@search?sort=_id", "_id")); len(ids) != 10 {
			t.Errorf("want 10 distinct ids, got %q", ids)
		}

		s.Patch("/box/a/b/c", `{"n": 4}`).Is(200)
		s.Get("/a/b/c").Is(200).Has(`{"n": 3, "_version": 2}`)
		s.Delete("/a?recursive=true").Is(204)
		s.Get("/box/@search").Lists("a b c")
		s.Get("/twin/@search").Lists("b c")
	})
}

func TestRefusedMovesAndCopies(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Define("Leaf", `{}`)
		s.Put("/leaf", `{"_type": "Leaf"}`).Is(201)
		s.Make("/a/b/c", "/full/a")
		s.Unchanged(func() {
			for _, view := range []string{"/@move", "/@copy"} {
				for _, row := range []struct {
					body   string
					status int
					code   string
				}{
					{`{"to": "/a"}`, 409, "cycle"},
					{`{"to": "/a/b/c"}`, 409, "cycle"},
					{`{"to": "/full"}`, 409, "name_taken"},
					{`{"name": "full"}`, 409, "name_taken"},
					{`{"to": "/nowhere"}`, 404, "not_found"},
					{`{"to": "/leaf"}`, 422, "invalid_data"},
					{`{"to": "/full/@items"}`, 400, "invalid_name"},
					{`{"to": "/100%"}`, 400, "invalid_name"},
					{`{}`, 400, "invalid_request"},
					{`{"to": "full"}`, 400, "invalid_request"},
					{`{"to": 7}`, 400, "invalid_request"},
					{`{"name": "x", "into": "/full"}`, 400, "invalid_request"},
					{`["/full"]`, 400, "invalid_request"},
				} {
					s.Post("/a"+view, row.body).Fails(row.status, row.code)
				}
				s.Post("/missing"+view, `{"name": "x"}`).Fails(404, "not_found")
			}
			s.Post("/a/@copy", `{"to": "/"}`).Fails(409, "name_taken")
			s.Post("/@copy", `{"to": "/a", "name": "all"}`).Is(409)
		})
	})
}

func TestFindByID(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		id := s.Put("/a%20b/c?parents=true", `{}`).Is(201).Text("_id")
		s.Get("/@id/"+id).Is(307).HasHeader("Location", "/a%20b/c")
		s.Do("HEAD", "/@id/"+id, "").Is(307).HasHeader("Location", "/a%20b/c")
		s.Get("/@id/"+rootID).Is(307).HasHeader("Location", "/")
		s.Get("/@id/ffffffffffffffffffffffff").Fails(404, "not_found")
		s.Get("/@id/roger").Fails(400, "invalid_parameter", "roger")
		s.Get("/@id").Fails(404, "not_found")
	})
}
