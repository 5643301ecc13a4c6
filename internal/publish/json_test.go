package publish_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"objserver/internal/apitest"
)

func TestJSONComesBackAsSent(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		for i, fields := range []string{
			`"z":1,"a":2,"m":{"y":1,"b":[{"q":1,"c":2}]}`,
			`"a.b":1,"$set":{"$gt":{"c.d":2}},"":3,"nested":{"_id":4,"":5}`,
			`"%2E":1,"．":2,"a\u0000b":3,"~":4,"a/b":5`,
			`"extended":{"$oid":"ffffffffffffffffffffffff"},"when":{"$date":"2020-01-01T00:00:00Z"}`,
			`"nothing":null,"list":[],"map":{},"holes":[null,[],{}],"yes":true,"no":false,"blank":""`,
			`"most":9223372036854775807,"least":-9223372036854775808,"odd":9007199254740993`,
			`"whole":1.0,"tenth":0.1,"precise":0.30000000000000004,"zero":0`,
			`"text":"<é & 東京 😀>","escaped":"\"\\\n\u0000"`,
			`"time":"2020-01-01T01:00:00+01:00","hex":"ffffffffffffffffffffffff","language":"xx"`,
		} {
			at := fmt.Sprintf("/o%d", i)
			for _, answer := range []*apitest.Answer{
				s.Put(at, "{"+fields+"}").Is(201),
				s.Get(at).Is(200),
				s.Get("/@items?where._name=" + at[1:]).Is(200),
				s.Post(at+"/@copy", `{"name": "copy-of-`+at[1:]+`"}`).Is(201),
				s.Patch(at, `{"later": 1}`).Is(200),
				s.With("Content-Type", jsonPatch).Patch(at, `[{"op": "remove", "path": "/later"}]`).Is(200),
			} {
				var compact bytes.Buffer
				if err := json.Compact(&compact, []byte(answer.Body)); err != nil || !strings.Contains(compact.String(), fields) {
					t.Errorf("sent %s\ngot %s", fields, answer.Body)
				}
			}
		}
		s.Put("/o0", `{"a":2,"z":1,"m":{"y":1,"b":[{"q":1,"c":2}]}}`).Is(200).Has(`{"_version": 4}`)
	})
}

func TestNumbersThatCannotBeKept(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Make("/a")
		s.Unchanged(func() {
			for _, number := range []string{"9223372036854775808", "-9223372036854775809", "1e400", "1e-400", "0.12345678901234567890123"} {
				body := `{"size": {"h": [1, ` + number + `]}}`
				s.Put("/b", body).Faults("/size/h/1")
				s.Patch("/a", body).Faults("/size/h/1")
				s.Post("/a", `[{}, `+body+`]`).Faults("/1/size/h/1")
			}
		})
	})
}

func TestMediaTypes(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		for i, mediaType := range []string{
			"", "application/json", "application/json; charset=utf-8", "Application/JSON", "application/x-www-form-urlencoded",
		} {
			at, c := fmt.Sprintf("/o%d", i), s.With("Content-Type", mediaType)
			c.Put(at, `{"a": "1+1=2&%41"}`).Is(201).Fields(`{"a": "1+1=2&%41"}`)
			c.Patch(at, `{"a": 2}`).Is(200).Fields(`{"a": 2}`)
			c.Post(at, `{"_name": "child"}`).Is(201)
			c.Post(at+"/@items", `{"size": 1}`).Lists("child")
		}
		s.Unchanged(func() {
			for _, mediaType := range []string{"application/xml", "text/csv", "image/png"} {
				c := s.With("Content-Type", mediaType)
				c.Put("/new", `{}`).Fails(415, "unsupported_media_type", mediaType)
				c.Patch("/o0", `{"a": 3}`).Fails(415, "unsupported_media_type")
				c.Post("/o0/@move", `{"name": "new"}`).Fails(415, "unsupported_media_type")
			}
			s.With("Content-Encoding", "gzip").Put("/new", `{}`).Fails(415, "unsupported_media_type", "gzip")
			s.With("Content-Type", jsonPatch).Patch("/@items?where={}", `[]`).Fails(415, "unsupported_media_type")
		})
	})
}
