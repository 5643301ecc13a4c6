package export_test

import (
	"encoding/base64"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"testing"

	"objserver/internal/apitest"
	"objserver/internal/object"
)

// defineShop defines types with a value of each kind, and a field that few may read.
func defineShop(s *apitest.Server) {
	s.Define("Profile", `{"permissions": {"grade": {"read": "hr.view"}}, "schema": {"properties": {"home": {"format": "geo-point"}}}}`)
	s.Define("Shop", `{"contains": ["*"], "text": ["title"], "permissions": {"vault": {"read": "hr.view"}, "audit": {"read": "hr.view"}},
		"schema": {"properties": {"title": {"type": "string"}, "zip": {"type": "string"}, "staff": {"type": "integer"}, "opened": {"format": "date-time"},
			"vault": {"format": "geo-point"}, "at": {"format": "geo-point"}, "plan": {"format": "geo-flat"},
			"profile": {"x-attached": "Profile"}, "audit": {"x-attached": "Profile"}}}}`)
}

// linesOf parses JSON Lines.
func linesOf(t *testing.T, answer *apitest.Answer) (docs []object.Doc) {
	t.Helper()
	for line := range strings.Lines(answer.Is(200).Body) {
		value, err := object.ParseJSON([]byte(line))
		if err != nil || !strings.HasSuffix(line, "}\n") {
			t.Fatalf("the line %q: %v", line, err)
		}
		docs = append(docs, value.(object.Doc))
	}
	return docs
}

func pathsOf(t *testing.T, answer *apitest.Answer) (paths []string) {
	t.Helper()
	for _, doc := range linesOf(t, answer) {
		paths = append(paths, object.At[string](doc, "_path"))
	}
	return paths
}

func want[T comparable](t *testing.T, what string, got, wanted []T) {
	t.Helper()
	if !slices.Equal(got, wanted) {
		t.Errorf("%s:\n got %#v\nwant %#v", what, got, wanted)
	}
}

func TestExport(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		defineShop(s)
		for _, story := range []func(*testing.T, *apitest.Server){
			holdsWhatSearchMatches, keepsOrderOverManyParts, holdsObjectsAsTheAPIGivesThem, featuresHavePlaces, obeysAccess, refusesClearly,
			tablesHaveEveryField, tablesAreDefused, tablesRefuseWhatTheyCannotHold,
		} {
			story(t, s)
		}
	})
}

func holdsWhatSearchMatches(t *testing.T, s *apitest.Server) {
	s.Batch("/@batch", `PUT /mall {}`, `PUT /mall/z {"_type": "Shop", "title": "Zoo shop", "staff": 3}`, `PUT /mall/z/a {"n": 1}`,
		`PUT /mall/z/a/b {"_type": "Shop", "staff": 5}`, `PUT /mall/m {"n": 2}`, `PUT /shops {"_type": "Shared", "of": "Shop"}`).Is(200)
	want(t, "containers come first", pathsOf(t, s.Get("/mall/@export")), []string{"/mall/m", "/mall/z", "/mall/z/a", "/mall/z/a/b"})
	for _, target := range []string{
		"/mall/@search?sort=_name", "/mall/@search?sort=-staff,n", "/mall/@search?sort=_name&type=Shop", "/mall/@search?sort=_name&depth=1",
		"/mall/@search?sort=_name&depth=2", "/mall/@search?sort=_name&q=zoo", "/mall/@search?sort=_name&where.staff:gte=4",
		`/mall/@search?sort=n&where={"n":{"$exists":true}}`, "/shops/@search?sort=_name", "/@search?sort=_name", "/mall/m/@search?sort=_name",
	} {
		want(t, target, pathsOf(t, s.Get(strings.Replace(target, "@search", "@export", 1))), s.Walk(target, "_path"))
	}
	s.Get("/mall/@export?fields=_name&depth=1").Sends(200, `{"_name":"m","_path":"/mall/m"}`+"\n"+`{"_name":"z","_path":"/mall/z"}`+"\n")
	s.Get("/mall/m/@export?format=json").Sends(200, "[\n]\n")
	s.Get("/mall/m/@export?format=geojson").Is(200).Equals("", `{"type": "FeatureCollection", "features": []}`)
	s.Get("/mall/m/@export?format=csv").Sends(200, "\uFEFF_id,_pid,_name,_type,_version,_created,_modified,_path\r\n")
}

func keepsOrderOverManyParts(t *testing.T, s *apitest.Server) {
	const count = 1001
	s.Make("/many")
	s.Post("/many", apitest.Array(count, func(i int) string { return fmt.Sprintf(`{"_name": "n%04d", "n": %d}`, i, -i) })).Is(201)
	paths := pathsOf(t, s.Get("/many/@export?sort=n"))
	if slices.Reverse(paths); len(paths) != count || !slices.IsSorted(paths) || len(slices.Compact(paths)) != count {
		t.Errorf("got %d objects, or not in order", len(paths))
	}
}

func holdsObjectsAsTheAPIGivesThem(_ *testing.T, s *apitest.Server) {
	content := make([]byte, 300_001)
	_, _ = rand.NewChaCha8([32]byte{}).Read(content)
	s.Make("/api")
	plain := s.Put("/api/a", `{"z": 9007199254740993, "a.b": {"$x": [null, 1.5]}, "text": "a\nb"}`).Is(201).Body
	file := s.Put("/api/b/@file", string(content)).Is(201).Body
	shop := s.Put("/api/c", `{"_type": "Shop"}`).Is(201).Body
	profile := s.Put("/api/c/@fields/profile", `{"bio": "b"}`).Is(201).Body
	with := func(doc, key, value string) string {
		return fmt.Sprintf("%s,%q:%s}\n", strings.TrimSuffix(doc, "}\n"), key, strings.TrimSpace(value))
	}
	lines := plain + with(file, "_content", `"`+base64.StdEncoding.EncodeToString(content)+`"`) + with(shop, "profile", profile)

	s.Get("/api/@export").Sends(200, lines).HasHeader("Content-Type", "application/x-ndjson").HasHeader("Content-Disposition", "attachment; filename=api.jsonl")
	s.Get("/api/@export?format=json").Sends(200, "[\n"+strings.ReplaceAll(strings.TrimSpace(lines), "\n", ",\n")+"\n]\n")
	s.Do(http.MethodHead, "/api/@export", "").Sends(200, "").HasHeader("Content-Length", fmt.Sprint(len(lines)))
	s.Get("/api/@export?format=json&fields=size,profile.bio").Lacks("0.z", "1._content").Equals("1.size", "300001").Equals("2.profile", `{"bio": "b"}`)
}

func featuresHavePlaces(_ *testing.T, s *apitest.Server) {
	const line = `{"type": "LineString", "coordinates": [[0, 0], [1, 1]]}`
	s.Batch("/@batch", `PUT /map {}`, `PUT /map/a {"_type": "Shop", "at": [8.5, 47.25], "plan": [1, 2]}`, `PUT /map/b {"geometry": `+line+`}`, `PUT /map/c {"geometry": "round"}`,
		`PUT /map/d {"location": {"lon": 3, "lat": 4}}`).Is(200)
	s.Get("/map/@export?format=geojson&fields=title").HasHeader("Content-Type", "application/geo+json").
		Equals("features.0.geometry", `{"type": "Point", "coordinates": [8.5, 47.25]}`).Equals("features.0.properties._name", `"a"`).
		Equals("features.0.id", `"`+s.Get("/map/a").Text("_id")+`"`).Equals("features.1.geometry", line).Equals("features.2.geometry", "null").
		Equals("features.3.geometry.coordinates", "[3, 4]")
	s.Get("/map/@export?format=geojson&field=plan").Equals("features.0.geometry.coordinates", "[1, 2]").Equals("features.1.geometry", "null")
}

func obeysAccess(t *testing.T, s *apitest.Server) {
	ann := s.User("ann")
	s.Batch("/@batch", `PUT /open {}`, `PUT /open/@sharing {"grants": {"user:ann": ["Reader"]}}`,
		`PUT /open/a {"_type": "Shop", "vault": [77, 77]}`, `PUT /open/a/@fields/profile {"bio": "told", "grade": "secret"}`, `PUT /open/a/@fields/audit {"bio": "secret"}`,
		`PUT /open/secret {"secret": 1}`, `PUT /open/secret/@sharing {"inherit": false}`).Is(200)
	for _, format := range []string{"jsonl", "json", "csv", "geojson"} {
		s.Get("/open/@export?format="+format).Contains("secret", "vault", "audit", "grade")
		body := ann.Get("/open/@export?format=" + format).Contains("told").Body
		for _, hidden := range []string{"secret", "vault", "audit", "grade", "coordinates"} {
			if strings.Contains(body, hidden) {
				t.Errorf("%s tells of %s: %s", format, hidden, body)
			}
		}
	}
	want(t, "at the root", pathsOf(t, ann.Get("/@export")), []string{"/open", "/open/a"})
	ann.Get("/open/@export?sort=vault").Fails(403, "forbidden")
	ann.Get("/open/secret/@export").Fails(404, "not_found")
	s.Anonymous().Get("/open/@export").Fails(401, "unauthenticated")
}

func refusesClearly(_ *testing.T, s *apitest.Server) {
	s.Get("/@export?format=xml").Fails(400, "invalid_parameter", "jsonl, json, csv, geojson, xlsx")
	s.Get("/@export?field=at").Fails(400, "invalid_parameter", "geojson")
	s.Get("/@export?size=5").Fails(400, "unknown_parameter")
	s.Get("/@export?type=None").Fails(400, "invalid_parameter", "None").HasHeader("Content-Disposition", "")
	s.Batch("/@batch", "GET /@export").Is(400)
	s.Make("/old")
	s.Post("/old/@move", `{"name": "new"}`).Is(200)
	s.Get("/old/@export?format=csv").Is(307).HasHeader("Location", "/new/@export?format=csv")
}
