package publish_test

import (
	"encoding/json"
	"fmt"
	"net/url"
	"path"
	"slices"
	"strings"
	"testing"

	"objserver/internal/apitest"
)

func TestTraversal(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		paths := []string{
			"/europe", "/europe/pro", "/europe/pro/roger", "/europe/pro/roger/manual",
			"/asia", "/asia/cs", "/asia/cs/max", "/asia/cs/max/paper",
		}
		var requests []string
		for _, p := range paths {
			requests = append(requests, "PUT "+p+" {}")
		}
		s.Batch("/@batch", requests...).Is(200)

		for _, p := range paths {
			parent := s.Get(path.Dir(p)).Is(200).Text("_id")
			s.Get(p).Is(200).Has(fmt.Sprintf(`{"_path": %q, "_name": %q, "_pid": %q, "_version": 1}`, p, path.Base(p), parent))
		}
		s.Get("/europe/cs").Fails(404, "not_found")
		s.Get("/europe/pro/roger/manual/page").Fails(404, "not_found")
		s.Get("/Europe").Fails(404, "not_found")
		s.Get("/europe/pro/").Is(200).Has(`{"_path": "/europe/pro"}`)
		s.Get("/europe/@items/").Lists("pro")
		s.Get("/europe/@nothing").Fails(404, "not_found", "@nothing")
		s.Get("/europe/@items/pro").Fails(404, "not_found")
		s.Get("/europe/@types").Fails(404, "not_found")
		s.Get("/europe/@health").Fails(404, "not_found")
	})
}

func TestNamesAndTheirPaths(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		longest := strings.Repeat("x", 255)
		for _, row := range []struct{ sent, name, path string }{
			{"/admin", "admin", "/admin"},
			{"/metrics", "metrics", "/metrics"},
			{"/Admin", "Admin", "/Admin"},
			{"/a%20b", "a b", "/a%20b"},
			{"/a+b", "a+b", "/a+b"},
			{"/a%2520b", "a%20b", "/a%2520b"},
			{"/a%252Fb", "a%2Fb", "/a%252Fb"},
			{"/what%3F%23", "what?#", "/what%3F%23"},
			{"/ann@example.org", "ann@example.org", "/ann@example.org"},
			{"/...", "...", "/..."},
			{"/$ne", "$ne", "/$ne"},
			{"/_id", "_id", "/_id"},
			{"/%E6%9D%B1%E4%BA%AC", "東京", "/%E6%9D%B1%E4%BA%AC"},
			{"/Zu%CC%88rich", "Zürich", "/Z%C3%BCrich"},
			{"/slash/", "slash", "/slash"},
			{"/" + longest, longest, "/" + longest},
		} {
			want := fmt.Sprintf(`{"_name": %q, "_path": %q}`, row.name, row.path)
			s.Put(row.sent, `{}`).Is(201).Has(want).HasHeader("Location", row.path)
			s.Get(row.sent).Is(200).Has(want)
			s.Get(row.path).Is(200).Has(want)
		}
		s.Post("/", `{"_name": "Zu\u0308rich"}`).Fails(409, "name_taken")
	})
}

func TestBadNames(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Make("/box/a")
		s.Unchanged(func() {
			for _, row := range []struct{ name, cause string }{
				{"a/b", "slash"},
				{"a\tb", "control"},
				{"a\x00b", "control"},
				{"a\u0085b", "control"},
				{".", `"."`},
				{"..", `".."`},
				{"+a", "+"},
				{strings.Repeat("x", 256), "255"},
				{strings.Repeat("ü", 128), "255"},
			} {
				quoted, _ := json.Marshal(row.name)
				s.Put("/box/"+url.PathEscape(row.name), `{}`).Fails(400, "invalid_name", row.cause)
				s.Post("/box", fmt.Sprintf(`{"_name": %s}`, quoted)).Fails(400, "invalid_name", row.cause)
				s.Post("/box/a/@move", fmt.Sprintf(`{"name": %s}`, quoted)).Fails(400, "invalid_name", row.cause)
				s.Post("/box/a/@copy", fmt.Sprintf(`{"name": %s}`, quoted)).Fails(400, "invalid_name", row.cause)
			}
			s.Post("/box", `{"_name": ""}`).Fails(400, "invalid_name", "empty")
			s.Post("/box", `{"_name": "@a"}`).Fails(400, "invalid_name", "@")
			s.Put("/box/%40a", `{}`).Fails(400, "invalid_name", "@")
			s.Put("/box/%FF", `{}`).Fails(400, "invalid_name", "UTF-8")
			s.Put("/box//b", `{}`).Fails(400, "invalid_name", "empty")
			s.Get("/box/../box").Fails(400, "invalid_name")
			s.Get("/box%2Fa").Fails(400, "invalid_name")
		})
	})
}

func TestBasePath(t *testing.T) {
	apitest.RunWith(t, apitest.Options{BasePath: "/api"}, func(t *testing.T, s *apitest.Server) {
		s.Get("/api").Is(200).Has(`{"_path": "/api/"}`)
		s.Get("/api/").Is(200).Has(`{"_path": "/api/"}`)
		s.Get("/api/@health").Is(200)
		s.Get("/api/@openapi.json").Is(200).Has(`{"servers": [{"url": "/api"}]}`)

		a := s.Put("/api/a", `{}`).Is(201).Has(`{"_path": "/api/a"}`).HasHeader("Location", "/api/a")
		s.Post("/api/", `{"_name": "b"}`).Is(201).HasHeader("Location", "/api/b")
		s.Get("/api/@id/"+a.Text("_id")).Is(307).HasHeader("Location", "/api/a")
		for _, outside := range []string{"/", "/a", "/apia", "/other/a"} {
			s.Get(outside).Fails(404, "not_found")
		}
		if got := s.Walk("/api/@items?size=1", "_path"); !slices.Equal(got, []string{"/api/a", "/api/b"}) {
			t.Errorf("the walk gave %q", got)
		}

		s.Post("/api/a/@copy", `{"to": "/api/b"}`).Is(201).Has(`{"_path": "/api/b/a"}`)
		s.Post("/api/a/@copy", `{"to": "/b", "name": "c"}`).Is(201).Has(`{"_path": "/api/b/c"}`)
		s.Post("/api/b/c/@move", `{"to": "/api/"}`).Is(200).Has(`{"_path": "/api/c"}`)
		s.Batch("/api/b/@batch", "GET /api/c", "GET /c", "GET a").Is(200).Has(
			`{"responses": [{"body": {"_path": "/api/c"}}, {"body": {"_path": "/api/c"}}, {"body": {"_path": "/api/b/a"}}]}`)
		s.Get("/api/b?expand=items,parents").Is(200).Has(
			`{"_parents": [{"_path": "/api/"}], "_items": {"items": [{"_path": "/api/b/a"}]}}`)

		s.Put("/api/api", `{}`).Is(201).Has(`{"_path": "/api/api"}`)
		s.Post("/api/c/@move", `{"to": "/api/api"}`).Is(200).Has(`{"_path": "/api/api/c"}`)
	})
}
