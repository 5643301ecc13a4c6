package publish_test

import (
	"slices"
	"strings"
	"testing"

	"objserver/internal/apitest"
)

func TestNothingIsAllowedByDefault(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Define("Secret", `{"schema": {"properties": {"at": {"format": "geo-point"}}}}`)
		id := s.Put("/a", `{"_type": "Secret", "at": [1, 2]}`).Is(201).Text("_id")
		s.Make("/empty")
		s.Unchanged(func() {
			for _, row := range []struct{ method, target, body string }{
				{"GET", "/", ""},
				{"GET", "/a", ""},
				{"GET", "/missing", ""},
				{"GET", "/a/missing/deeper", ""},
				{"GET", "/@items", ""},
				{"GET", "/@search?fields=_name", ""},
				{"POST", "/@search", `{}`},
				{"GET", "/@geo?near=1,2", ""},
				{"GET", "/@addable", ""},
				{"GET", "/@id/" + id, ""},
				{"GET", "/@id/ffffffffffffffffffffffff", ""},
				{"GET", "/@types", ""},
				{"GET", "/@types/Secret", ""},
				{"GET", "/@types/Missing", ""},
				{"GET", "/@metrics", ""},
				{"PUT", "/a", `{}`},
				{"PUT", "/b", `{}`},
				{"PUT", "/b/c?parents=true", `{}`},
				{"POST", "/", `{"_name": "a"}`},
				{"POST", "/", `[]`},
				{"PATCH", "/a", `{}`},
				{"DELETE", "/a", ""},
				{"POST", "/a/@move", `{"name": "b"}`},
				{"POST", "/a/@copy", `{"name": "b"}`},
				{"PATCH", "/empty/@items?where={}", `{"n": 1}`},
				{"DELETE", "/empty/@items?where={}", ""},
				{"POST", "/@batch", `{"requests": [{"method": "GET", "path": "/a"}]}`},
				{"PUT", "/@types/New", `{}`},
				{"DELETE", "/@types/Secret", ""},
			} {
				s.Anonymous().Do(row.method, row.target, row.body).Fails(401, "unauthenticated")
			}
			s.Anonymous().With("If-None-Match", "*").Get("/a").Fails(401, "unauthenticated")
			s.Anonymous().With("If-Match", `"other"`).Patch("/a", `{}`).Fails(401, "unauthenticated")
		})
	})
}

func TestWrongCredentials(t *testing.T) {
	apitest.RunWith(t, apitest.Options{Demo: true}, func(t *testing.T, s *apitest.Server) {
		s.Get("/europe").Is(200)
		for _, c := range []*apitest.Client{
			s.As("admin", "wrong"),
			s.As("admin", ""),
			s.As("Admin", apitest.Password),
			s.With("Authorization", "Basic ???"),
			s.With("Authorization", "Bearer unknown"),
		} {
			refused := c.Get("/europe").Fails(401, "unauthenticated")
			if challenge := refused.Header.Get("WWW-Authenticate"); !strings.HasPrefix(challenge, "Basic realm=") {
				t.Errorf("the challenge is %q", challenge)
			}
		}
		s.Get("/europe").Is(200)
	})
}

func TestEverybodyMayReadTheDemo(t *testing.T) {
	apitest.RunWith(t, apitest.Options{Demo: true}, func(t *testing.T, s *apitest.Server) {
		guest := s.Anonymous()
		guest.Get("/europe/pro/roger/manual?expand=parents").Is(200).Has(
			`{"_type": "Document", "_parents": [{"_type": "Object"}, {"_type": "Region"}, {"_type": "Company"}, {"_type": "Employee"}]}`)
		paper := guest.Get("/asia/cs/max/paper").Is(200).Text("_id")
		guest.Get("/@id/"+paper).Is(307).HasHeader("Location", "/asia/cs/max/paper")
		guest.Get("/europe/cs").Fails(404, "not_found")
		guest.Get("/staff/roger").Is(200).Has(`{"_path": "/europe/pro/roger"}`)
		guest.Get("/@geo?near=8.5,47.4&size=1").Is(200).Has(`{"items": [{"_type": "Company", "location": {"type": "Point"}}]}`)
		guest.Get("/@search?explain=true").Is(200).Has(`{"explain": {}}`).Lacks("explain.examined")
		guest.Batch("/@batch", "GET /europe", "GET /asia/@items").Is(200)
		if seen, all := guest.Walk("/@search?size=3", "_path"), s.Walk("/@search", "_path"); !slices.Equal(seen, all) {
			t.Errorf("a guest finds %q, admin %q", seen, all)
		}

		s.Unchanged(func() {
			const roger = "/europe/pro/roger"
			for _, row := range []struct{ method, target, body string }{
				{"PUT", "/new", `{}`},
				{"PUT", roger, guest.Get(roger).Body},
				{"POST", "/", `{}`},
				{"PATCH", roger, `{"name": "Mallory"}`},
				{"PATCH", roger + "?dry_run=true", `{"name": "Mallory"}`},
				{"PATCH", "/staff/roger", `{"name": "Mallory"}`},
				{"DELETE", roger + "/manual", ""},
				{"POST", roger + "/@move", `{"name": "b"}`},
				{"POST", roger + "/@copy", `{"name": "b"}`},
				{"PATCH", "/europe/pro/@items?where={}", `{"name": "Mallory"}`},
				{"DELETE", roger + "/@items?where={}", ""},
				{"POST", "/@batch", `{"requests": [{"method": "DELETE", "path": "/europe?recursive=true"}]}`},
				{"GET", "/@types", ""},
				{"PUT", "/@types/Region", `{}`},
				{"GET", "/@metrics", ""},
			} {
				guest.Do(row.method, row.target, row.body).Fails(401, "unauthenticated")
			}
		})
	})
}
