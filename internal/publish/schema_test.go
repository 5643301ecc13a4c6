package publish_test

import (
	"fmt"
	"testing"

	"objserver/internal/apitest"
)

func TestValidation(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Define("Parcel", `{"schema": {
			"type": "object", "required": ["label"], "additionalProperties": false,
			"$defs": {"length": {"type": "number", "minimum": 0}},
			"properties": {
				"label": {"type": "string", "minLength": 1},
				"size": {"type": "object", "required": ["w"], "properties": {"w": {"$ref": "#/$defs/length"}, "h": {"$ref": "#/$defs/length"}}},
				"tags": {"type": "array", "items": {"enum": ["fragile", "cold"]}},
				"email": {"type": "string", "format": "email"},
				"serial": {"type": "integer", "maximum": 9007199254740992},
				"a/b": {"type": "boolean"},
				"insured": {"type": "boolean"}, "value": {"type": "number"}, "street": {}, "city": {}},
			"if": {"required": ["insured"], "properties": {"insured": {"const": true}}}, "then": {"required": ["value"]},
			"dependentRequired": {"street": ["city"]}}}`)
		s.Put("/ok", `{"_type": "Parcel", "label": "x", "size": {"w": 1}, "email": "a@example.org", "insured": false}`).Is(201)

		s.Unchanged(func() {
			for _, row := range []struct {
				fields   string
				pointers []string
			}{
				{`"tags": []`, []string{"/label"}},
				{`"label": null`, []string{"/label"}},
				{`"label": "", "size": {"h": -1}, "tags": ["cold", "hot"]`, []string{"/label", "/size/w", "/size/h", "/tags/1"}},
				{`"label": "x", "email": "nobody"`, []string{"/email"}},
				{`"label": "x", "serial": 9007199254740993`, []string{"/serial"}},
				{`"label": "x", "a/b": 1`, []string{"/a~1b"}},
				{`"label": "x", "colour": "red", "smell": "none"`, []string{"/colour", "/smell"}},
				{`"label": "x", "insured": true`, []string{"/value"}},
				{`"label": "x", "street": "High"`, []string{"/city"}},
				{`"label": 7, "_bad": 1`, []string{"/label", "/_bad"}},
			} {
				body := `{"_type": "Parcel", ` + row.fields + `}`
				s.Put("/new", body).Faults(row.pointers...)
				s.Put("/ok", body).Faults(row.pointers...)
				s.Post("/", body).Faults(row.pointers...)
			}
			s.Patch("/ok", `{"label": null, "insured": true}`).Faults("/label", "/value")
			s.With("Content-Type", jsonPatch).Patch("/ok", `[{"op": "remove", "path": "/size/w"}]`).Faults("/size/w")
		})
	})
}

func TestDefaults(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Define("Page", `{"schema": {"required": ["title"], "properties": {
			"title": {"type": "string", "default": ""},
			"tags": {"default": []},
			"margin": {"properties": {"top": {"default": 2}}},
			"links": {"items": {"properties": {"rel": {"default": "next"}}}}}}}`)

		s.Put("/a", `{"_type": "Page"}`).Is(201).Fields(`{"title": "", "tags": []}`)
		s.Put("/a", `{"title": "Hi", "tags": null, "margin": {}, "links": [{}, {"rel": "up"}]}`).Is(200).Fields(
			`{"title": "Hi", "tags": null, "margin": {"top": 2}, "links": [{"rel": "next"}, {"rel": "up"}]}`)
		s.Put("/a", `{"title": "Hi", "tags": ["x"]}`).Is(200)

		s.Patch("/a", `{"title": null}`).Is(200).Fields(`{"title": "", "tags": ["x"]}`)
		s.With("Content-Type", jsonPatch).Patch("/a", `[{"op": "remove", "path": "/tags"}]`).Is(200).Fields(`{"title": "", "tags": []}`)
		s.Get(`/@items?where={"title": ""}`).Lists("a")
		s.Unchanged(func() { s.Patch("/a", `{"title": null}`).Is(200) })
	})
}

func TestFormats(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Define("Event", `{"schema": {"properties": {
			"at": {"type": "string", "format": "date-time"}, "on": {"type": "string", "format": "date"},
			"earth": {"format": "geo-point"}, "plane": {"format": "geo-flat"},
			"log": {"items": {"properties": {"at": {"format": "date-time"}}}}}}}`)
		const point = `{"type": "Point", "coordinates": [8.5, 47.25]}`
		s.Put("/e", `{"_type": "Event"}`).Is(201)

		for _, row := range []struct{ field, sent, returned string }{
			{"at", `"2026-01-05T10:30:00+01:00"`, `"2026-01-05T09:30:00.000Z"`},
			{"at", `"2026-01-05T09:30:00.123999Z"`, `"2026-01-05T09:30:00.123Z"`},
			{"at", `"1815-06-18T11:00:00Z"`, `"1815-06-18T11:00:00.000Z"`},
			{"on", `"2024-02-29"`, `"2024-02-29"`},
			{"log", `[{"at": "2026-01-01T00:00:00-02:00"}]`, `[{"at": "2026-01-01T02:00:00.000Z"}]`},
			{"earth", `[8.5, 47.25]`, point},
			{"earth", `{"lat": 47.25, "lon": 8.5}`, point},
			{"earth", point, point},
			{"earth", `[-180, 90]`, `{"type": "Point", "coordinates": [-180, 90]}`},
			{"plane", `[8.5, 47.25]`, `{"lon": 8.5, "lat": 47.25}`},
			{"plane", point, `{"lon": 8.5, "lat": 47.25}`},
			{"plane", `{"lon": 5000, "lat": -700}`, `{"lon": 5000, "lat": -700}`},
		} {
			sent := fmt.Sprintf(`{%q: %s}`, row.field, row.sent)
			s.Put("/e", sent).Is(200).Equals(row.field, row.returned)
			read := s.Get("/e").Is(200).Equals(row.field, row.returned)
			s.Put("/e", read.Body).Is(200).HasHeader("Transaction-Id", "")
			s.Put("/e", sent).Is(200).HasHeader("Transaction-Id", "")
		}

		s.Put("/e", `{"at": "2026-01-05T09:30:00Z", "earth": [1, 2], "plane": [1, 2]}`).Is(200)
		s.Patch("/e", `{"earth": {"lon": 8.5, "lat": 47.25}, "plane": `+point+`}`).Is(200).Fields(
			`{"at": "2026-01-05T09:30:00.000Z", "earth": ` + point + `, "plane": {"lon": 8.5, "lat": 47.25}}`)

		s.Unchanged(func() {
			for field, values := range map[string][]string{
				"at":    {`"yesterday"`, `"2026-01-05"`, `"2026-01-05T09:30:00"`, `7`},
				"on":    {`"2023-02-29"`, `"2026-01-05T09:30:00Z"`},
				"earth": {`[181, 0]`, `[0, 91]`, `[1]`, `["1", "2"]`, `{"lon": 1}`, `"Bern"`, `{"type": "LineString", "coordinates": [1, 2]}`},
				"plane": {`[1]`, `{"x": 1, "y": 2}`},
			} {
				for _, value := range values {
					s.Put("/e", fmt.Sprintf(`{%q: %s}`, field, value)).Faults("/" + field)
				}
			}
		})
	})
}

func TestFormatsAndDefaultsInBranches(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Define("Visit", `{"schema": {
			"properties": {
				"ended": {"type": ["string", "null"], "format": "date-time"},
				"due": {"anyOf": [{"const": "never"}, {"type": "string", "format": "date-time"}]},
				"at": {"type": ["object", "null"], "format": "geo-point"},
				"stamps": {"additionalProperties": {"format": "date-time"}}},
			"if": {"required": ["paid"]}, "then": {"properties": {"currency": {"default": "CHF"}}}}}`)
		const local, utc = `"2026-01-05T10:30:00+01:00"`, `"2026-01-05T09:30:00.000Z"`

		s.Put("/open", `{"_type": "Visit", "ended": null, "due": "never", "at": null}`).Is(201).
			Fields(`{"ended": null, "due": "never", "at": null}`)
		s.Put("/done", `{"_type": "Visit", "ended": `+local+`, "due": `+local+`, "at": [1, 2], "stamps": {"in": `+local+`}, "paid": 5}`).Is(201).
			Has(`{"ended": ` + utc + `, "due": ` + utc + `, "stamps": {"in": ` + utc + `}, "currency": "CHF"}`)

		for filter, want := range map[string]string{
			"where.ended=null":              "open",
			"where.due=never":               "open",
			"where.due:lt=2027-01-01":       "done",
			"where.stamps.in:gt=2026-01-01": "done",
		} {
			s.Get("/@items?type=Visit&" + filter).Lists(want)
		}
		s.Get("/@geo?near=0,0").Lists("done")
	})
}
