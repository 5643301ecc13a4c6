package publish_test

import (
	"slices"
	"strings"
	"testing"

	"objserver/internal/apitest"
)

func TestMalformedJSON(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Make("/a")
		s.Unchanged(func() {
			for _, body := range []string{
				``, `{`, `{"a": 1,}`, `{a: 1}`, `{"a": 01}`, `{"a": NaN}`, `{} {}`, `a=1&b=2`,
				`{"a": 1, "a": 2}`, `{"a": {"b": 1, "b": 2}}`, "{\"a\": \"\xff\"}", "{\"a\": \"\n\"}",
			} {
				s.Put("/b", body).Fails(400, "invalid_json")
				s.Patch("/a", body).Fails(400, "invalid_json")
				s.Post("/a", body).Fails(400, "invalid_json")
				s.Post("/a/@move", body).Fails(400, "invalid_json")
				s.Post("/@batch", body).Fails(400, "invalid_json")
				s.Put("/@types/Note", body).Fails(400, "invalid_json")
			}
			s.Put("/b", "{\n  \"a\": 1,\n  \"b\": oops\n}").Fails(400, "invalid_json", "line 3", "column 8")
			s.Put("/b", `{"twice": 1, "twice": 2}`).Fails(400, "invalid_json", "twice")
			for _, notAnObject := range []string{`[]`, `7`, `"text"`, `null`} {
				s.Put("/b", notAnObject).Fails(400, "invalid_request", "object")
				s.Patch("/a", notAnObject).Fails(400, "invalid_request", "object")
			}
		})
	})
}

func TestUnknownParameters(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Make("/a/b")
		s.Unchanged(func() {
			for _, row := range []struct{ method, target, body, parameter string }{
				{"GET", "/a?colour=red", "", "colour"},
				{"GET", "/a?dry_run=true", "", "dry_run"},
				{"GET", "/a?where.n=1", "", "where.n"},
				{"PUT", "/c?dryrun=true", `{}`, "dryrun"},
				{"POST", "/a?parents=true", `{}`, "parents"},
				{"PATCH", "/a?recursive=true", `{"n": 1}`, "recursive"},
				{"DELETE", "/a/b?force", "", "force"},
				{"POST", "/a/@move?to=/", `{"name": "c"}`, "to"},
				{"POST", "/@batch?atomic=false", `{"requests": []}`, "atomic"},
				{"GET", "/a/@items?limit=1", "", "limit"},
				{"GET", "/a/@search?near=0,0", "", "near"},
				{"POST", "/a/@items", `{"limit": 1}`, "limit"},
				{"DELETE", "/a/@items?where={}&size=1", "", "size"},
				{"GET", "/@types?size=1", "", "size"},
				{"PUT", "/@types/Note?force=true", `{}`, "force"},
			} {
				s.Do(row.method, row.target, row.body).Fails(400, "unknown_parameter", row.parameter)
			}
			s.Delete("/a?recursive=yes").Fails(400, "invalid_parameter", "recursive")
			s.Delete("/a?recursive=false&recursive=true").Fails(400, "invalid_parameter", "recursive")
			s.Delete("/a/b?dry_run=%zz").Fails(400, "invalid_parameter")
		})
	})
}

func TestRequestIDs(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		first, second := s.Get("/missing").Is(404), s.Get("/missing").Is(404)
		first.HasHeader("X-Request-Id", first.Text("requestId")).HasHeader("Content-Type", "application/problem+json")
		if first.Text("requestId") == second.Text("requestId") {
			t.Errorf("two requests have the id %q", first.Text("requestId"))
		}
	})
}

func TestMethods(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		s.Make("/a")
		for _, row := range []struct{ target, refused, allowed string }{
			{"/a", "TRACE", "DELETE GET HEAD OPTIONS PATCH POST PUT"},
			{"/a/@items", "PUT", "DELETE GET HEAD OPTIONS PATCH POST"},
			{"/a/@search", "DELETE", "GET HEAD OPTIONS POST"},
			{"/a/@move", "GET", "OPTIONS POST"},
			{"/@batch", "GET", "OPTIONS POST"},
			{"/@types", "POST", "GET HEAD OPTIONS"},
			{"/@types/Object", "PATCH", "DELETE GET HEAD OPTIONS PUT"},
			{"/@health", "DELETE", "GET HEAD OPTIONS"},
		} {
			allow := s.Do("OPTIONS", row.target, "").Is(204).Header.Get("Allow")
			if got := slices.Sorted(strings.SplitSeq(allow, ", ")); strings.Join(got, " ") != row.allowed {
				t.Errorf("%s allows %q, want %s", row.target, allow, row.allowed)
			}
			s.Do(row.refused, row.target, "").Fails(405, "method_not_allowed", row.refused).HasHeader("Allow", allow)
		}
	})
}
