package publish_test

import (
	"strconv"
	"testing"

	"objserver/internal/apitest"
)

func TestTransactionIDsRise(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		last := 0
		for i, write := range []*apitest.Answer{
			s.Put("/a", `{}`).Is(201),
			s.Patch("/a", `{"n": 1}`).Is(200),
			s.Post("/a", `{}`).Is(201),
			s.Post("/a", `[{}, {}]`).Is(201),
			s.Post("/a/@copy", `{"name": "b"}`).Is(201),
			s.Post("/b/@move", `{"name": "c"}`).Is(200),
			s.Batch("/@batch", "PUT /d {}").Is(200),
			s.Patch("/c/@items?where={}", `{"n": 1}`).Is(200),
			s.Delete("/c/@items?where={}").Is(200),
			s.Delete("/c").Is(204),
			s.Put("/@types/Note", `{}`).Is(201),
			s.Delete("/@types/Note").Is(204),
		} {
			id, err := strconv.Atoi(write.Header.Get("Transaction-Id"))
			if err != nil || id <= last {
				t.Errorf("write %d has Transaction-Id %q, after %d", i, write.Header.Get("Transaction-Id"), last)
			}
			last = id
		}
	})
}

func TestDryRun(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Define("Spare", `{}`)
		s.Define("User", `{"schema": {"properties": {"role": {"default": "guest"}}}, "indexes": [{"fields": ["id"], "unique": true}]}`)
		s.Make("/a/b", "/a/c")
		s.Put("/ann", `{"_type": "User", "id": 1}`).Is(201)

		s.Unchanged(func() {
			for _, answer := range []*apitest.Answer{
				s.Put("/bob?dry_run=true", `{"_type": "User"}`).Is(201).Has(`{"_path": "/bob", "role": "guest"}`),
				s.Put("/x/y?parents=true&dry_run=true", `{}`).Is(201),
				s.Patch("/a?dry_run=true", `{"n": 1}`).Is(200).Has(`{"n": 1, "_version": 2}`),
				s.Post("/a?dry_run=true", `[{}, {}]`).Is(201),
				s.Post("/a/@move?dry_run=true", `{"name": "z"}`).Is(200).Has(`{"_path": "/z"}`),
				s.Post("/a/@copy?dry_run=true", `{"name": "z"}`).Is(201),
				s.Delete("/a?recursive=true&dry_run=true").Is(204),
				s.Patch("/a/@items?where={}&dry_run=true", `{"n": 1}`).Is(200).Has(`{"count": 2}`),
				s.Delete("/a/@items?where={}&dry_run=true").Is(200).Has(`{"count": 2}`),
				s.Batch("/@batch?dry_run=true", "PUT /a/d {}", "GET /a/@items").Is(200).Has(`{"responses": [{}, {"body": {"total": 3}}]}`),
				s.Put("/@types/New?dry_run=true", `{"indexes": [{"fields": ["n"]}]}`).Is(201),
				s.Delete("/@types/Spare?dry_run=true").Is(204),
			} {
				answer.HasHeader("Transaction-Id", "")
			}
			s.Post("/?dry_run=true", `{"_name": "a"}`).Fails(409, "name_taken")
			s.Put("/bob?dry_run=true", `{"_type": "User", "id": 1}`).Fails(409, "value_taken")
			s.Delete("/a?dry_run=true").Fails(409, "not_empty")
			s.Put("/@types/User?dry_run=true", `{"schema": {"required": ["email"]}}`).Fails(409, "type_not_met")
			s.Put("/bob?dry_run=maybe", `{}`).Fails(400, "invalid_parameter", "dry_run")
			s.Batch("/@batch", "PUT /bob?dry_run=true {}").Fails(400, "invalid_request", "dry_run")
		})
		s.Put("/bob?dry_run=false", `{}`).Is(201)
		s.Get("/bob").Is(200)
	})
}

func TestRestartKeepsEverything(t *testing.T) {
	apitest.RunWith(t, apitest.Options{Demo: true}, func(t *testing.T, s *apitest.Server) {
		s.Define("Shop", `{"schema": {"required": ["code"], "properties": {"at": {"format": "geo-point"}}},
			"indexes": [{"fields": ["code"], "unique": true}], "text": ["motto"]}`)
		s.Make("/shops")
		written := s.Post("/shops", `[{"_type": "Shop", "_name": "a", "code": 1, "at": [1, 1], "motto": "Fresh bread"},
			{"_type": "Shop", "_name": "b", "code": 2, "at": [2, 2]}]`).Is(201)
		s.Delete("/europe/pro/roger/manual").Is(204)
		tag, next := s.Get("/shops/a").ETag(), s.Get("/shops/@items?size=1").Text("next")

		s.Unchanged(s.Restart)

		s.With("If-None-Match", tag).Get("/shops/a").Is(304)
		s.Get(next).Lists("b")
		s.Get("/shops/@items?q=bread").Lists("a")
		s.Get("/shops/@geo?near=3,3").Lists("b a")
		s.Get("/shops/@items?type=Shop&where.code=2&explain=true").Lists("b").Has(`{"explain": {"index": "Shop(code)"}}`)
		s.Put("/shops/c", `{"_type": "Shop"}`).Faults("/code")
		s.Put("/shops/c", `{"_type": "Shop", "code": 1}`).Fails(409, "value_taken")
		s.Anonymous().Get("/europe").Is(200)

		before, _ := strconv.Atoi(written.Header.Get("Transaction-Id"))
		if after, _ := strconv.Atoi(s.Put("/later", `{}`).Is(201).Header.Get("Transaction-Id")); after <= before {
			t.Errorf("Transaction-Id went from %d to %d", before, after)
		}
	})
}
