package publish_test

import (
	"testing"

	"objserver/internal/apitest"
)

func TestFields(t *testing.T) {
	apitest.RunWith(t, apitest.Options{BasePath: "/api"}, func(_ *testing.T, s *apitest.Server) {
		fieldsAreRead(s)
		fieldsAreWritten(s)
		fieldWritesAreRefused(s)
		fieldWritesAreConditional(s)
	})
}

func fieldsAreRead(s *apitest.Server) {
	s.Put("/api/read", `{"n": 9007199254740993, "doc": {"list": [1, {"k": "v"}]}, "a/b c": 1, "@at": 2, "a.b": 3, "e\u0301": 4, "none": null}`).Is(201)
	for keys, want := range map[string]string{
		"n": `9007199254740993`, "doc/list/1/k": `"v"`, "doc/list/": `[1, {"k": "v"}]`, "a%2Fb%20c": `1`, "@at": `2`, "a.b": `3`, "e%CC%81": `4`,
	} {
		s.Get("/api/read/@fields/"+keys).Is(200).Equals("", want)
	}
	s.Get("/api/read/@fields/none").Is(200).Contains("null")
	for _, keys := range []string{"missing", "n/x", "doc/list/2", "doc/list/-1", "doc/list/k", "none/x"} {
		s.Get("/api/read/@fields/"+keys).Fails(404, "not_found")
	}
	s.Get("/api/missing/@fields/n").Fails(404, "not_found")
	s.Anonymous().Get("/api/read/@fields/n").Fails(401, "unauthenticated")
}

func fieldsAreWritten(s *apitest.Server) {
	const fields = "/api/written/@fields/"
	s.Put("/api/written", `{"n": 1, "doc": {"a": 1, "b": 2}, "list": [1, 2, 3]}`).Is(201)
	s.Put(fields+"n", `2`).Is(200).Equals("", `2`)
	s.Put(fields+"a%2Fb", `null`).Is(201).HasHeader("Location", fields+"a%2Fb")
	s.Patch(fields+"doc", `{"a": null, "c": 3}`).Is(200).Equals("", `{"b": 2, "c": 3}`)
	s.With("Content-Type", "application/json-patch+json").Patch(fields+"list", `[{"op": "add", "path": "/0", "value": 0}]`).Is(200).Equals("", `[0, 1, 2, 3]`)
	s.Delete(fields + "list/1").Is(204)
	s.Put(fields+"list/0", `"x"`).Is(200)
	s.Post(fields+"tags", `["a"]`).Is(201).HasHeader("Location", fields+"tags/0")
	s.Put(fields+"n", `2`).Is(200)
	s.Put(fields+"n?dry_run=true", `3`).Is(200).Equals("", `3`)
	s.Batch("/api/written/@batch", `POST @fields/list 4`, `GET @fields/list/3`).Is(200).Part(1).Is(200).Equals("", `4`)
	s.Get("/api/written").Has(`{"_version": 9}`).Fields(`{"n": 2, "doc": {"b": 2, "c": 3}, "list": ["x", 2, 3, 4], "a/b": null, "tags": [["a"]]}`)
}

func fieldWritesAreRefused(s *apitest.Server) {
	const fields = "/api/refusing/@fields/"
	s.Put("/api/refusing", `{"n": 1, "list": [1]}`).Is(201)
	s.Unchanged(func() {
		for _, keys := range []string{"missing/x", "n/x", "list/1", "list/x"} {
			s.Put(fields+keys, `1`).Fails(404, "not_found")
			s.Post(fields+keys, `1`).Fails(404, "not_found")
			s.Patch(fields+keys, `{}`).Fails(404, "not_found")
			s.Delete(fields+keys).Fails(404, "not_found")
		}
		s.Post(fields+"n", `1`).Fails(422, "invalid_data", "list")
		s.Put(fields+"_type", `"Storage"`).Faults("/_type")
		s.Put(fields+"n", `{`).Fails(400, "invalid_json")
		s.Put(fields+"n", nested(64)).Fails(413, "limit_exceeded")
		s.With("Content-Type", "application/json-patch+json").Patch(fields+"n", `[{"op": "test", "path": "", "value": 2}]`).Fails(409, "test_failed")
		s.Anonymous().Put(fields+"n", `2`).Fails(401, "unauthenticated")
	})
}

func fieldWritesAreConditional(s *apitest.Server) {
	const field = "/api/guarded/@fields/n"
	first := s.With("If-Match", s.Put("/api/guarded", `{}`).Is(201).ETag())
	first.Put(field, `1`).Is(201)
	first.Put(field, `2`).Fails(412, "precondition_failed")
	first.Put(field+"2", `2`).Fails(412, "precondition_failed")
	first.Delete(field).Fails(412, "precondition_failed")

	tag := s.Get(field).Is(200).ETag()
	s.With("If-None-Match", tag).Get(field).Is(304)
	s.With("If-Match", tag).Patch("/api/guarded", `{"n": 2}`).Is(200)
	s.With("If-None-Match", tag).Get(field).Is(200).Equals("", `2`)

	s.With("If-None-Match", "*").Put(field, `3`).Fails(412, "precondition_failed")
	s.With("If-None-Match", "*").Put(field+"2", `3`).Is(201)
}
