package export_test

import (
	"regexp"
	"strings"
	"testing"

	"objserver/internal/apitest"
)

// incidental matches what a copy has anew: ids and times. Where an object lies is in its path.
var incidental = regexp.MustCompile(`"_(id|pid|created|modified)":"[^"]*",`)

func subtree(s *apitest.Server, path string) string {
	return strings.ReplaceAll(incidental.ReplaceAllString(s.Get(path+"/@export").Is(200).Body, ""), `"_path":"`+path, `"_path":"`)
}

func TestEveryFormatImportsBack(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		defineShop(s)
		s.Batch("/@batch", `PUT /from {}`,
			`PUT /from/z {"_type": "Shop", "title": "=cmd|' /C calc'!A0", "zip": "00750", "staff": -3, "opened": "2026-01-05T09:30:00.123Z", "at": [8.5417, -47.3769], "plan": [1000, 2.5]}`,
			`PUT /from/z/@fields/profile {"bio": "'=kept", "home": [1, 2]}`,
			`PUT /from/z/-a%20b {"text": " Zürich; \"東京\",\r\nnext ", "big": 9007199254740993, "ratio": -0.1, "open": true, "a.b": "dot",
				"size": {"h": 1, "in": {"cm": 2.5}}, "tags": ["x", {"y": null}], "none": [], "empty": {}, "phone": "+41 31", "digits": "12", "minus": "-5", "word": "true", "=head": "_x0041_"}`,
			`PUT /from/z/-a%20b/deep {"_type": "Shop", "title": "-5"}`, `PUT /from/bare {}`,
			`PUT /from/m1 {"n": -5, "b": true, "any": 1.5}`, `PUT /from/m2 {"n": "five", "b": "no", "any": false}`,
			`PUT /from/m3 {"n": [1], "b": {}, "any": "x"}`).Is(200)
		s.Put("/from/z/file/@file", "\xfb\x00 bytes"+strings.Repeat(".", 23_992)).Is(201) // as base64, they start with a plus
		s.Put("/from/z/nothing/@file", "").Is(201)
		importsBack := func(to string, formats ...string) {
			for _, format := range formats {
				s.Make(to + format)
				s.Post(to+format+"/@import", s.Get("/from/@export?format="+format).Is(200).Body).Is(200)
				if got, want := subtree(s, to+format), subtree(s, "/from"); got != want {
					t.Errorf("%s:\n got %.2000s\nwant %.2000s", format, got, want)
				}
			}
		}
		importsBack("/plain-", "jsonl", "json", "geojson", "csv", "xlsx")

		// What a table cannot hold.
		s.Put("/from/z/large/@file", strings.Repeat(".", 24_001)).Is(201)
		s.Make("/refused")
		s.Post("/refused/@import", s.Get("/from/@export?format=xlsx").Is(200).Body).Fails(422, "invalid_data", "_content")
		s.Put("/from/spot", `{"location": {"type": "Point", "coordinates": [3, 4]}}`).Is(201)
		s.Put("/from/odd", `{"null": null, "text": "", "": {"$oid": "x"}, "lon": 1, "lat": 2, "geometry": {"type": "Point", "coordinates": [1, 2]}}`).Is(201)
		importsBack("/whole-", "jsonl", "json", "geojson")
	})
}
