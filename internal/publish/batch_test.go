package publish_test

import (
	"fmt"
	"testing"

	"objserver/internal/apitest"
)

func TestBatch(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Make("/box/y")
		s.Batch("/box/@batch",
			`PUT x {"n": 1}`,
			"DELETE /box/y",
			"GET @items",
			"GET /@search?where.n=1",
			`POST x/@copy {"name": "z"}`,
			`POST @items {"sort": "-_name"}`,
		).Is(200).Has(`{"responses": [
			{"status": 201, "headers": {"Location": "/box/x"}, "body": {"_path": "/box/x", "n": 1}},
			{"status": 204},
			{"status": 200, "body": {"items": [{"_name": "x"}], "total": 1}},
			{"status": 200, "body": {"items": [{"_path": "/box/x"}]}},
			{"status": 201, "body": {"_path": "/box/z"}},
			{"status": 200, "body": {"items": [{"_name": "z"}, {"_name": "x"}]}}]}`)
		s.Get("/box/@items").Lists("x z")

		s.Batch("/@batch", "HEAD /box").Is(200).Has(`{"responses": [{"status": 200}]}`).Lacks("responses.0.body")
		s.Batch("/missing/@batch", "GET /box").Fails(404, "not_found")
		s.Batch("/@batch").Is(200).Equals("responses", `[]`)
		s.Batch("/@batch", "GET /box").Is(200).HasHeader("Transaction-Id", "")
	})
}

func TestBatchHeaders(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		tag := s.Put("/a", `{"n": 1}`).Is(201).ETag()
		batch := fmt.Sprintf(`{"requests": [
			{"method": "GET", "path": "/a", "headers": {"If-None-Match": %[1]q}},
			{"method": "POST", "path": "/a", "headers": {"slug": "wish"}, "body": {}},
			{"method": "PATCH", "path": "/a", "headers": {"If-Match": %[1]q, "Content-Type": %[2]q},
			 "body": [{"op": "replace", "path": "/n", "value": 2}]}]}`, tag, jsonPatch)

		done := s.Post("/@batch", batch).Is(200).Has(
			`{"responses": [{"status": 304}, {"body": {"_name": "wish"}}, {"body": {"n": 2}}]}`)
		s.Get("/a").Is(200).HasHeader("ETag", done.Part(2).ETag()).Equals("", done.Part(2).Body)
		s.Unchanged(func() {
			s.Post("/@batch", batch).Fails(412, "precondition_failed").Has(`{"index": 2}`)
		})
	})
}

func TestBatchIsOneCommit(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Put("/a", `{"n": 0}`).Is(201)
		s.Batch("/@batch", `PATCH /a {"n": 1}`, `PATCH /a {"n": 2}`, `PUT /a {"n": 3}`).Is(200)
		s.Get("/a").Is(200).Has(`{"n": 3, "_version": 2}`)

		s.Batch("/@batch", `PATCH /a {"n": 4}`, "GET /@items?where.n=4", `PATCH /a {"n": 5}`, "GET /@items?where.n=4").Is(200).Has(
			`{"responses": [{}, {"body": {"total": 1}}, {}, {"body": {"total": 0}}]}`)
		s.Get("/a").Is(200).Has(`{"n": 5, "_version": 3}`)

		s.Batch("/@batch", `PUT /b {"n": 1}`, `PATCH /b {"n": 2}`, `POST /b/@move {"name": "c"}`).Is(200)
		s.Get("/c").Is(200).Has(`{"n": 2, "_version": 1}`)

		s.Unchanged(func() {
			s.Batch("/@batch", `PATCH /a {"n": 6}`, `PATCH /a {"n": 5}`).Is(200)
			s.Batch("/@batch", `PATCH /a {"n": 6}`, "GET /@items", `PATCH /a {"n": 5}`).Is(200)
			s.Batch("/@batch", "PUT /brief {}", "DELETE /brief").Is(200)
		})

		s.Batch("/@batch", `POST /a/@move {"name": "t"}`, `POST /c/@move {"name": "a"}`, `POST /t/@move {"name": "c"}`).Is(200)
		s.Get("/@items").Has(`{"items": [{"_name": "a", "n": 2, "_version": 2}, {"_name": "c", "n": 5, "_version": 4}]}`)
	})
}

func TestBatchReshapesItsOwnWork(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Make("/old/kept")
		s.Batch("/@batch",
			"PUT /old/kept/fresh {}",
			"PUT /new {}",
			`POST /old/@move {"to": "/new"}`,
			`POST /new/old/@copy {"to": "/"}`,
			"DELETE /new/old/kept?recursive=true",
			"DELETE /new/old",
			"GET /@search",
		).Is(200).Part(6).Lists("fresh kept new old")
		s.Get("/old/kept/fresh").Is(200)
		s.Get("/new/@search").Lists("")
	})
}

func TestFailedBatchChangesNothing(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Make("/a/b", "/gone")
		s.Define("Note", `{}`)
		s.Unchanged(func() {
			for _, row := range []struct {
				last   string
				status int
				code   string
			}{
				{"GET /gone", 404, "not_found"},
				{`POST / {"_name": "new"}`, 409, "name_taken"},
				{"DELETE /new", 409, "not_empty"},
				{`PUT /c {"_bad": 1}`, 422, "invalid_data"},
				{"PUT /+c {}", 400, "invalid_name"},
				{"GET /a?colour=red", 400, "unknown_parameter"},
				{"PUT /a/@items {}", 405, "method_not_allowed"},
				{"PUT /@types/Other {}", 400, "invalid_request"},
				{"DELETE /@types/Note", 400, "invalid_request"},
				{`POST /@batch {"requests": []}`, 400, "invalid_request"},
			} {
				s.Batch("/@batch", "PUT /new/child?parents=true {}", `PATCH /a {"n": 1}`, "DELETE /gone", "GET /@search", row.last).
					Fails(row.status, row.code).Has(`{"index": 4}`).HasHeader("Transaction-Id", "")
			}
			s.Batch("/@batch", "GET /missing", "PUT /new {}").Fails(404, "not_found").Has(`{"index": 0}`)
			s.Batch("/@batch", "PUT /new {}", `PUT /c {"n": 1e999}`).Fails(422, "invalid_data", "/n")
		})
	})
}

func TestMalformedBatch(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		const good = `{"method": "PUT", "path": "/a", "body": {}}`
		s.Unchanged(func() {
			for _, body := range []string{`[]`, `{}`, `{"requests": {}}`, `{"requests": [` + good + `], "atomic": false}`} {
				s.Post("/@batch", body).Fails(400, "invalid_request")
			}
			for _, bad := range []string{
				`7`, `{"path": "/b"}`, `{"method": "GET"}`, `{"method": "GET", "path": 7}`,
				`{"method": "GET", "path": "/", "headers": []}`, `{"method": "GET", "path": "/", "url": "/"}`,
				`{"method": "GET", "path": "/", "headers": {"Slug": 7}}`,
				`{"method": "GET", "path": "/", "headers": {"Authorization": "Basic eDp5"}}`,
			} {
				s.Post("/@batch", `{"requests": [`+good+`, `+bad+`]}`).Fails(400, "invalid_request").Has(`{"index": 1}`)
			}
			s.Batch("/@batch", "PUT /a {}", "PUT /b").Is(400).Has(`{"index": 1}`)
		})
	})
}
