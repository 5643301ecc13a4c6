package publish_test

import (
	"fmt"
	"testing"

	"objserver/internal/apitest"
)

const (
	mergePatch = "application/merge-patch+json"
	jsonPatch  = "application/json-patch+json"
)

func TestMergePatch(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		for i, row := range []struct{ before, patch, after string }{
			{`{"a": 1}`, `{"b": 2}`, `{"a": 1, "b": 2}`},
			{`{"a": 1, "b": 2}`, `{"a": null, "c": null}`, `{"b": 2}`},
			{`{"a": {"b": 1, "c": 2}}`, `{"a": {"b": null, "d": 3}}`, `{"a": {"c": 2, "d": 3}}`},
			{`{"a": [1, 2]}`, `{"a": [null]}`, `{"a": [null]}`},
			{`{"a": 1}`, `{"a": {"b": {"c": null}}}`, `{"a": {"b": {}}}`},
			{`{"a": null}`, `{"b": 1}`, `{"a": null, "b": 1}`},
			{`{"a": {"b": 1}}`, `{"a.b": 2, "$inc": {"n": 1}}`, `{"a": {"b": 1}, "a.b": 2, "$inc": {"n": 1}}`},
		} {
			at := fmt.Sprintf("/o%d", i)
			s.Put(at, row.before).Is(201)
			s.With("Content-Type", mergePatch).Patch(at, row.patch).Is(200).Fields(row.after).Has(`{"_version": 2}`)
			s.Get(at).Is(200).Fields(row.after)
		}
		s.Patch("/missing", `{"a": 1}`).Fails(404, "not_found")
	})
}

func TestJSONPatch(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		c := s.With("Content-Type", jsonPatch)
		for i, row := range []struct{ before, patch, after string }{
			{`{}`, `[{"op": "add", "path": "/a", "value": null}]`, `{"a": null}`},
			{`{"a": [1, 3]}`, `[{"op": "add", "path": "/a/1", "value": 2}, {"op": "add", "path": "/a/-", "value": 4}]`, `{"a": [1, 2, 3, 4]}`},
			{`{"a": [1, 2], "b": 3}`, `[{"op": "remove", "path": "/a/0"}, {"op": "remove", "path": "/b"}]`, `{"a": [2]}`},
			{`{"a/b": {"~": 1}}`, `[{"op": "replace", "path": "/a~1b/~0", "value": 9007199254740993}]`, `{"a/b": {"~": 9007199254740993}}`},
			{`{"a": 1}`, `[{"op": "copy", "from": "/a", "path": "/b"}, {"op": "move", "from": "/a", "path": "/c"}]`, `{"b": 1, "c": 1}`},
			{`{"a": 1}`, `[{"op": "test", "path": "/a", "value": 1.0}, {"op": "replace", "path": "/a", "value": 2}]`, `{"a": 2}`},
			{`{"a": 1}`, `[{"op": "test", "path": "/_version", "value": 1}, {"op": "remove", "path": "/a"}]`, `{}`},
		} {
			at := fmt.Sprintf("/o%d", i)
			s.Put(at, row.before).Is(201)
			c.Patch(at, row.patch).Is(200).Fields(row.after).Has(`{"_version": 2}`)
			s.Get(at).Is(200).Fields(row.after)
		}

		s.Put("/a", `{"n": 1}`).Is(201)
		s.Unchanged(func() {
			const change = `{"op": "replace", "path": "/n", "value": 2}`
			c.Patch("/a", `[]`).Is(200)
			c.Patch("/a", `[`+change+`, {"op": "test", "path": "/n", "value": 1}]`).Fails(409, "test_failed", "/n")
			c.Patch("/a", `[{"op": "test", "path": "/missing", "value": null}]`).Fails(409, "test_failed")
			c.Patch("/a", `[`+change+`, {"op": "remove", "path": "/missing"}]`).Fails(422, "invalid_data")
			c.Patch("/a", `[{"op": "add", "path": "/_secret", "value": 1}]`).Faults("/_secret")
			c.Patch("/a", `[{"op": "replace", "path": "/_type", "value": "Storage"}]`).Faults("/_type")
			for _, malformed := range []string{
				change, `[7]`, `[{"op": "swap", "path": "/n"}]`, `[{"op": "add", "path": "/n"}]`,
				`[{"op": "remove", "path": "n"}]`, `[{"op": "move", "path": "/m"}]`,
			} {
				c.Patch("/a", malformed).Fails(400, "invalid_request")
			}
			s.With("Content-Type", mergePatch).Patch("/a", `[`+change+`]`).Fails(400, "invalid_request")
		})
	})
}
