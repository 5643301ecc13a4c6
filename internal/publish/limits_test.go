package publish_test

import (
	"slices"
	"strings"
	"testing"

	"objserver/internal/apitest"
)

// nested returns an object that is so many levels deep.
func nested(levels int) string {
	return strings.Repeat(`{"a":`, levels) + "1" + strings.Repeat("}", levels)
}

func TestSizeLimits(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		const mebibyte = 1 << 20
		s.Unchanged(func() {
			s.Put("/a", "{}"+strings.Repeat(" ", 16*mebibyte)).Fails(413, "limit_exceeded", "16 MiB")
			s.Put("/a", `{"text": "`+strings.Repeat("x", 8*mebibyte)+`"}`).Fails(413, "limit_exceeded", "8 MiB")
		})
	})
}

func TestCountLimits(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Unchanged(func() {
			s.Post("/", apitest.Array(10_001, func(int) string { return `{}` })).Fails(413, "limit_exceeded", "10,000")
			s.Batch("/@batch", slices.Repeat([]string{"POST / {}"}, 10_001)...).Fails(413, "limit_exceeded", "10,000")
		})
	})
}

func TestNestingLimit(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Put("/a", nested(64)).Is(201)
		s.Get("/a").Is(200).Fields(nested(64))
		s.Unchanged(func() {
			s.Put("/b", nested(65)).Fails(413, "limit_exceeded", "64")
			s.Put("/b", nested(100_000)).Fails(413, "limit_exceeded", "64")
			s.With("Content-Type", jsonPatch).Patch("/a", `[{"op": "copy", "from": "/a", "path": "/a/b"}]`).
				Fails(413, "limit_exceeded", "64")
		})
	})
}

func TestTreeDepthLimit(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		down := func(levels int) string { return strings.Repeat("/d", levels) }
		s.Make(down(64), "/pair/child")
		s.Unchanged(func() {
			s.Put(down(65), `{}`).Fails(413, "limit_exceeded", "64")
			s.Post(down(64), `{}`).Fails(413, "limit_exceeded", "64")
			s.Put("/other"+down(64)+"?parents=true", `{}`).Fails(413, "limit_exceeded", "64")
			s.Post("/pair/@move", `{"to": "`+down(63)+`"}`).Fails(413, "limit_exceeded", "64")
			s.Post("/pair/@copy", `{"to": "`+down(63)+`"}`).Fails(413, "limit_exceeded", "64")
		})
		s.Post("/pair/@move", `{"to": "`+down(62)+`"}`).Is(200)
		s.Get(down(62) + "/pair/child").Is(200)
	})
}
