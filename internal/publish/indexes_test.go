package publish_test

import (
	"fmt"
	"strconv"
	"testing"

	"objserver/internal/apitest"
)

func TestUniqueAmongSiblings(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Define("Profile", `{"indexes": [{"fields": ["user_id"], "unique": true}]}`)
		s.Define("Club", `{"contains": ["Profile"]}`)
		s.Post("/", `[{"_type": "Club", "_name": "a"}, {"_type": "Club", "_name": "b"}]`).Is(201)
		s.Post("/a", `[{"_name": "luke", "user_id": 211}, {"_name": "ziltoid", "user_id": 212}, {"_name": "text", "user_id": "212"}]`).Is(201)
		s.Post("/a", `[{}, {}]`).Is(201)
		s.Put("/b/drew", `{"user_id": 212}`).Is(201)
		s.Post("/", `[{"user_id": 212}, {"user_id": 212}, {"_type": "Profile", "user_id": 212}]`).Is(201)

		s.Unchanged(func() {
			for _, refused := range []*apitest.Answer{
				s.Post("/a", `{"user_id": 212}`),
				s.Post("/a", `{"user_id": 212.0}`),
				s.Post("/a", `[{"user_id": 7}, {"user_id": 7}]`),
				s.Patch("/a/luke", `{"user_id": 212}`),
				s.Patch("/a/@items?where={}", `{"user_id": 7}`),
				s.Post("/b/drew/@move", `{"to": "/a"}`),
				s.Post("/a/luke/@copy", `{"name": "twin"}`),
				s.Batch("/a/@batch", `PUT x {"user_id": 7}`, `PUT y {"user_id": 7}`).Has(`{"index": 1}`),
			} {
				refused.Fails(409, "value_taken", "user_id")
			}
		})

		s.Patch("/a/ziltoid", `{"planet": "Nebulo"}`).Is(200)
		s.Batch("/a/@batch", `PATCH luke {"user_id": null}`, `PATCH ziltoid {"user_id": 211}`, `PATCH luke {"user_id": 212}`).Is(200)
		s.Delete("/a/luke").Is(204)
		s.Post("/b/drew/@move", `{"to": "/a"}`).Is(200)
		s.Post("/b", `{"user_id": 212}`).Is(201)
		s.Post("/a/@copy", `{"name": "c"}`).Is(201)
		s.Post("/c", `{"user_id": 212}`).Fails(409, "value_taken")
	})
}

func TestUniqueAcrossTheTree(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Define("User", `{"indexes": [
			{"fields": ["mail"], "unique": true, "scope": "tree"},
			{"fields": ["name.first", "-name.last"], "unique": true, "scope": "tree"}]}`)
		s.Put("/a/deep/ann?parents=true", `{"_type": "User", "mail": ["a@x", "ann@x", "a@x"], "name": {"first": "Ann", "last": "Lee"}}`).Is(201)
		s.Put("/other", `{"_type": "User", "mail": ["o@x"], "name": {"first": "Ann", "last": "Roe"}}`).Is(201)

		s.Unchanged(func() {
			s.Post("/", `{"_type": "User", "mail": "ann@x"}`).Fails(409, "value_taken", "mail")
			s.Post("/", `{"_type": "User", "mail": ["new@x", "a@x"]}`).Fails(409, "value_taken", "mail")
			s.Patch("/other", `{"name": {"last": "Lee"}}`).Fails(409, "value_taken", "name.first", "name.last")
			s.Post("/a/@copy", `{"name": "b"}`).Fails(409, "value_taken")
		})
		s.Post("/a/@move", `{"name": "b"}`).Is(200)
		s.Batch("/@batch", "DELETE /b?recursive=true", `PUT /heir {"_type": "User", "mail": "ann@x"}`).Is(200)
	})
}

func TestUniqueIndexOnStoredObjects(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		const unique = `{"indexes": [{"fields": ["code"], "unique": true}]}`
		s.Define("Part", `{}`)
		s.Post("/", `[{"_type": "Part", "_name": "bolt", "code": 1}, {"_type": "Part", "_name": "nut", "code": 2},
			{"_type": "Part", "_name": "screw", "code": 1}]`).Is(201)

		s.Unchanged(func() { s.Put("/@types/Part", unique).Fails(409, "type_not_met", "/bolt", "/screw") })
		s.Put("/washer", `{"_type": "Part", "code": 2}`).Is(201)

		s.Batch("/@batch", "DELETE /washer", `PATCH /screw {"code": 3}`).Is(200)
		s.Put("/@types/Part", unique).Is(200)
		s.Put("/washer", `{"_type": "Part", "code": 2}`).Fails(409, "value_taken")

		s.Put("/@types/Part", `{}`).Is(200)
		s.Put("/washer", `{"_type": "Part", "code": 2}`).Is(201)
	})
}

func TestTwoArraysInOneIndex(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Define("Pair", `{"indexes": [{"fields": ["a", "b"]}]}`)
		s.Put("/left", `{"_type": "Pair", "a": [1, 2], "b": 3}`).Is(201)
		s.Put("/right", `{"_type": "Pair", "a": 1, "b": [3, 4]}`).Is(201)
		s.Put("/untyped", `{"a": [1, 2], "b": [3, 4]}`).Is(201)
		s.Unchanged(func() { s.Patch("/left", `{"b": [3, 4]}`).Fails(422, "invalid_data") })
		s.Get("/@items?type=Pair&where.a=1&where.b=3").Lists("left right").Has(`{"total": 2}`)
		s.Get("/@items?type=Pair&where.a:gte=1").Lists("left right").Has(`{"total": 2}`)
	})
}

func TestIndexLimit(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		indexes := func(n int) string {
			return `{"indexes": ` + apitest.Array(n, func(i int) string { return fmt.Sprintf(`{"fields": ["f%d"]}`, i) }) + `}`
		}
		const located = `{"schema": {"properties": {"at": {"format": "geo-point"}}}}`
		s.Define("Wide", indexes(52))
		s.Unchanged(func() {
			s.Put("/@types/Wide", indexes(53)).Fails(409, "too_many_indexes", "52")
			s.Put("/@types/Other", indexes(1)).Fails(409, "too_many_indexes")
			s.Put("/@types/Other", located).Fails(409, "too_many_indexes")
		})
		s.Put("/@types/Wide", indexes(51)).Is(200)
		s.Define("Other", located)
	})
}

func TestExplain(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		s.Define("Row", `{}`)
		s.Define("Table", `{"contains": ["Row"]}`)
		s.Put("/top/t?parents=true", `{"_type": "Table"}`).Is(201)
		s.Post("/top/t", apitest.Array(300, func(i int) string {
			return fmt.Sprintf(`{"_name": "r%03d", "a": %d, "b": %d, "c": {"d": %d}, "tags": ["all", "t%d"]}`, i, i%10, 299-i, i, i%100)
		})).Is(201)
		s.Put("/@types/Row", `{"indexes": [{"fields": ["a", "b"]}, {"fields": ["tags"]}, {"fields": ["-c.d"], "scope": "tree"}]}`).Is(200)

		rows := []struct{ query, names, index string }{
			{"/top/t/@items?where.a=3&sort=b", "r293 r283 r273", "Row(a,b)"},
			{"/top/t/@items?sort=a,b", "r290 r280 r270", "Row(a,b)"},
			{"/top/t/@items?sort=-a,-b", "r009 r019 r029", "Row(a,b)"},
			{"/top/t/@items?where.a=3&where.b:gt=200&sort=b", "r093 r083 r073", "Row(a,b)"},
			{"/top/t/@items?where.tags=t7", "r007 r107 r207", "Row(tags)"},
			{"/@search?type=Row&sort=-c.d", "r299 r298 r297", "Row(-c.d)@tree"},
			{"/top/@search?type=Row&where.c.d:gte=150&sort=c.d", "r150 r151 r152", "Row(-c.d)@tree"},
		}
		const explained = "&size=3&count=false&explain=true"
		for _, row := range rows {
			first := s.Get(row.query + explained).Lists(row.names)
			pages := []*apitest.Answer{first}
			if next := first.Text("next"); next != "" {
				pages = append(pages, s.Get(next).Is(200))
			}
			for i, page := range pages {
				if examined := page.Equals("explain.index", strconv.Quote(row.index)).Int("explain.examined"); examined < 3 || examined > 12 {
					t.Errorf("page %d of %s examined %d objects to return 3", i+1, row.query, examined)
				}
			}
		}

		s.Get("/top/t/@items?explain=true").Is(200).Equals("explain.index", `null`)
		s.Get("/top/t/@items").Is(200).Lacks("explain")
		scan := s.Get("/top/t/@items?where.b=0"+explained).Lists("r299").Equals("explain.index", `null`)
		if examined := scan.Int("explain.examined"); examined < 300 {
			t.Errorf("a scan of 300 objects examined %d", examined)
		}

		s.Put("/@types/Row", `{}`).Is(200)
		for _, row := range rows {
			s.Get(row.query+explained).Lists(row.names).Equals("explain.index", `null`)
		}
	})
}

func TestIndexesFollowWrites(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Define("Row", `{"indexes": [{"fields": ["n"]}, {"fields": ["n"], "scope": "tree"}]}`)
		s.Make("/a/in", "/b")
		s.Post("/a/in", apitest.Array(4, func(i int) string { return fmt.Sprintf(`{"_type": "Row", "_name": "r%d", "n": %d}`, i, i) })).Is(201)
		s.Patch("/a/in/r0", `{"n": 9}`).Is(200)
		s.Delete("/a/in/r1").Is(204)
		s.Post("/a/in/r2/@move", `{"to": "/a", "name": "moved"}`).Is(200)
		s.Post("/a/in/@move", `{"to": "/b"}`).Is(200)

		const byN = "?type=Row&sort=n"
		s.Get("/b/in/@items" + byN).Lists("r3 r0").Has(`{"total": 2}`)
		s.Get("/b/@search" + byN).Lists("r3 r0").Has(`{"total": 2}`)
		s.Get("/a/@search" + byN).Lists("moved")
		s.Get("/@search" + byN).Lists("moved r3 r0")
		s.Get("/@search" + byN + "&where.n:lt=2").Lists("")
	})
}
