package publish_test

import (
	"fmt"
	"testing"

	"objserver/internal/apitest"
)

func TestBulkDelete(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Post("/", threeNested).Is(201)
		s.Put("/first/below", `{"a": {"b": 9}}`).Is(201)

		s.Delete(`/@items?where={"a.b": {"$gt": 1}}`).Is(200).Equals("", `{"count": 2}`)
		s.Get("/@search").Lists("below first")

		s.Make("/empty")
		s.Unchanged(func() {
			s.Delete("/@items").Is(400).Contains("where")
			s.Delete("/@items?type=Object").Is(400).Contains("where")
			s.Delete("/@items?where=").Is(400).Contains("where")
			s.Delete("/@items?where={}").Fails(409, "not_empty")
			s.Delete("/@items?where.a.b=7").Is(200).Equals("count", `0`).HasHeader("Transaction-Id", "")
		})
		s.Delete("/@items?where={}&recursive=true").Is(200).Equals("count", `2`)
		s.Get("/@search").Lists("")
	})
}

func TestBulkPatch(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Define("Task", `{"schema": {"properties": {"state": {"default": "open"}}, "dependentRequired": {"paid": ["price"]}}}`)
		s.Post("/", apitest.Array(40, func(i int) string {
			return fmt.Sprintf(`{"_type": "Task", "_name": "t%02d", "n": %d, "price": 1}`, i, i)
		})).Is(201)
		s.Put("/untyped", `{"n": 99}`).Is(201)
		s.Patch("/t39", `{"state": "done", "price": null}`).Is(200)

		s.Patch("/@items?where.n:gte=10&type=Task", `{"state": "done"}`).Is(200).Equals("", `{"count": 30}`)
		s.Get("/@items?where.state=done&where._version=2").Is(200).Equals("total", `30`)
		s.Get("/t09").Is(200).Has(`{"state": "open", "_version": 1}`)
		s.Get("/untyped").Is(200).Fields(`{"n": 99}`)

		s.Unchanged(func() {
			s.Patch("/@items", `{"state": "lost"}`).Is(400).Contains("where")
			s.Patch("/@items?where={}", `{"paid": true}`).Fails(422, "invalid_data", "t39", "price")
			s.Patch("/@items?where={}", `{"_bad": 1}`).Fails(422, "invalid_data", "_bad")
		})

		s.With("Content-Type", mergePatch).Patch("/@items?where.state=done", `{"state": null}`).Is(200).Equals("count", `30`)
		s.Get("/@items?where.state=open").Is(200).Equals("total", `40`)

		s.Batch("/@batch", `PUT /fresh {"n": 99}`, `PATCH /@items?where.n=99 {"n": 100}`, "DELETE /@items?where.n=100").Is(200).Has(
			`{"responses": [{}, {"body": {"count": 2}}, {"body": {"count": 2}}]}`)
		s.Get("/@items?type=Object").Lists("")
	})
}
