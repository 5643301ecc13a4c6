package publish_test

import (
	"fmt"
	"testing"

	"objserver/internal/apitest"
)

func TestNotModified(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		created := s.Put("/a", `{"n": 1}`).Is(201)
		read := s.Get("/a").Is(200).HasHeader("ETag", created.ETag())
		tag := read.ETag()

		for _, matching := range []string{tag, "W/" + tag, `"other", ` + tag, "*"} {
			s.With("If-None-Match", matching).Get("/a").Is(304).HasHeader("ETag", tag)
		}
		s.With("If-None-Match", tag).Do("HEAD", "/a", "").Is(304)
		s.With("If-None-Match", `"other"`).Get("/a").Is(200).Fields(`{"n": 1}`)
		s.With("If-None-Match", "*").Get("/missing").Fails(404, "not_found")
		s.With("If-Match", tag).Get("/a").Is(200)
		s.With("If-Match", `"other"`).Get("/a").Fails(412, "precondition_failed")

		head := s.Do("HEAD", "/a", "").Is(200).HasHeader("ETag", tag).HasHeader("Content-Type", read.Header.Get("Content-Type"))
		if head.Body != "" {
			t.Errorf("HEAD has the body %s", head.Body)
		}
		s.Do("HEAD", "/missing", "").Is(404)
		s.Do("HEAD", "/a/@items", "").Is(200)
	})
}

func TestETagFollowsTheAnswer(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Make("/p/a/child", "/q")
		for _, row := range []struct {
			target  string
			changes []string
		}{
			{"/p/a", []string{`PATCH /p/a {"n": 1}`}},
			{"/p/a/child", []string{"DELETE /p/a/child", "PUT /p/a/child {}"}},
			{"/p/a/@items", []string{"PUT /p/a/second {}"}},
			{"/p/a/@items", []string{`PATCH /p/a/child {"n": 1}`}},
			{"/p/@search", []string{"DELETE /p/a/second"}},
			{"/p/a?expand=items", []string{`PATCH /p/a/child {"n": 2}`}},
			{"/p/a?expand=parents", []string{`PATCH /p {"n": 1}`}},
		} {
			cached := s.With("If-None-Match", s.Get(row.target).Is(200).ETag())
			cached.Get(row.target).Is(304)
			s.Batch("/@batch", row.changes...).Is(200)
			cached.Get(row.target).Is(200)
		}

		cached := s.With("If-None-Match", s.Get("/p/a").Is(200).ETag())
		cached.Get("/p/a?fields=other").Is(200)
		s.Post("/p/@move", `{"to": "/q"}`).Is(200)
		cached.Get("/q/p/a").Is(200).Has(`{"_path": "/q/p/a"}`)
	})
}

func TestPreconditions(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		old := s.Put("/a", `{"n": 1}`).Is(201).ETag()
		current := s.Patch("/a", `{"n": 2}`).Is(200).ETag()
		s.Make("/b")
		another := s.Patch("/b", `{"n": 2}`).Is(200).ETag()

		s.Unchanged(func() {
			for _, c := range []*apitest.Client{
				s.With("If-Match", old), s.With("If-Match", another), s.With("If-Match", "W/"+current), s.With("If-Match", `"junk"`),
				s.With("If-None-Match", "*"), s.With("If-None-Match", current),
			} {
				c.Put("/a", `{"n": 3}`).Fails(412, "precondition_failed")
				c.Patch("/a", `{"n": 3}`).Fails(412, "precondition_failed")
				c.Post("/a", `{}`).Fails(412, "precondition_failed")
				c.Post("/a/@move", `{"name": "c"}`).Fails(412, "precondition_failed")
				c.Post("/a/@copy", `{"name": "c"}`).Fails(412, "precondition_failed")
				c.Delete("/a").Fails(412, "precondition_failed")
			}
			s.With("If-Match", "*").Put("/new", `{}`).Fails(412, "precondition_failed")
		})

		s.With("If-None-Match", "*").Put("/new", `{}`).Is(201)
		s.With("If-Match", "*").Put("/new", `{"n": 1}`).Is(200)
		s.With("If-Match", old+", "+current).Patch("/a", `{"n": 3}`).Is(200).Has(`{"_version": 3}`)
		for i, representation := range []string{"/a", "/a?fields=other", "/a?expand=items,parents"} {
			tag := s.Get(representation).Is(200).ETag()
			s.Post("/a", `{}`).Is(201)
			s.With("If-Match", tag).Patch("/a", fmt.Sprintf(`{"round": %d}`, i)).Is(200)
		}

		first := s.Put("/again", `{}`).Is(201).ETag()
		s.With("If-Match", first).Delete("/again").Is(204)
		s.Make("/again")
		s.With("If-Match", first).Delete("/again").Fails(412, "precondition_failed")
	})
}

func TestPreconditionsOnTypes(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		const note = "/@types/Note"
		s.With("If-None-Match", "*").Put(note, `{}`).Is(201)
		first := s.Get(note).Is(200).ETag()
		s.With("If-None-Match", first).Get(note).Is(304)
		second := s.With("If-Match", first).Put(note, `{"title": "Note"}`).Is(200).ETag()

		s.Unchanged(func() {
			s.With("If-None-Match", "*").Put(note, `{}`).Fails(412, "precondition_failed")
			s.With("If-Match", first).Put(note, `{}`).Fails(412, "precondition_failed")
			s.With("If-Match", first).Delete(note).Fails(412, "precondition_failed")
		})
		s.With("If-Match", second).Delete(note).Is(204)
	})
}
