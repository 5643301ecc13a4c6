package publish_test

import (
	"strconv"
	"testing"

	"objserver/internal/apitest"
)

func TestChangeThatObjectsWouldNotMeet(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Define("Box", `{"contains": ["*"]}`)
		s.Put("/good", `{"_type": "Box", "n": 1, "at": "2026-01-05T09:30:00+01:00", "place": [1, 2]}`).Is(201)
		s.Put("/bad", `{"_type": "Box", "n": "one", "at": "noon", "place": [1, 200], "a": [1], "b": [2]}`).Is(201)
		s.Make("/bad/child")

		s.Unchanged(func() {
			for _, keys := range []string{
				`"contains": ["*"], "schema": {"properties": {"n": {"type": "integer"}}}`,
				`"contains": ["*"], "schema": {"properties": {"at": {"format": "date-time"}}}`,
				`"contains": ["*"], "schema": {"properties": {"place": {"format": "geo-point"}}}`,
				`"contains": ["*"], "indexes": [{"fields": ["a", "b"]}]`,
				`"contains": ["*"], "naming": "id"`,
				`"contains": ["Box"]`,
				`"title": "A leaf"`,
			} {
				s.Put("/@types/Box", `{`+keys+`}`).Fails(409, "type_not_met", "/bad")
			}
		})
		s.Put("/worse", `{"_type": "Box", "n": [], "at": "dusk", "place": "here", "a": [1], "b": [2]}`).Is(201)

		s.Delete("/worse").Is(204)
		s.Patch("/bad", `{"n": 2}`).Is(200)
		s.Put("/@types/Box", `{"contains": ["*"], "schema": {"properties": {"n": {"type": "integer"}}}}`).Is(200)
		s.Patch("/bad", `{"n": "two"}`).Faults("/n")
	})
}

func TestChangeFillsNoDefaults(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Define("Note", `{}`)
		before := s.Put("/a", `{"_type": "Note"}`).Is(201)
		s.Put("/@types/Note", `{"schema": {"required": ["state"], "properties": {"state": {"default": "new"}}}}`).Fails(409, "type_not_met", "/a")
		s.Put("/@types/Note", `{"schema": {"properties": {"state": {"default": "new"}}}}`).Is(200)
		s.Get("/a").Is(200).Equals("", before.Body)
		s.Patch("/a", `{"n": 1}`).Is(200).Fields(`{"n": 1, "state": "new"}`)
	})
}

func TestChangeConvertsStoredValues(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Define("Trip", `{}`)
		s.Post("/", `[
			{"_type": "Trip", "_name": "early", "at": "2026-01-05T12:00:00+09:00", "to": [139.7, 35.7], "note": "Sushi"},
			{"_type": "Trip", "_name": "late", "at": "2026-01-05T08:00:00Z", "to": {"lon": 8.5, "lat": 47.4}, "note": "Fondue"},
			{"_name": "untyped", "at": "2026-01-05T12:00:00+09:00", "to": [0, 0], "note": "Fondue"}]`).Is(201)
		s.Get("/@items?type=Trip&sort=at").Lists("late early")
		cached := s.With("If-None-Match", s.Get("/early").ETag())

		s.Put("/@types/Trip", `{"schema": {"properties": {"at": {"format": "date-time"}, "to": {"format": "geo-point"}}}, "text": ["note"]}`).Is(200)
		cached.Get("/early").Is(200).Has(
			`{"_version": 1, "at": "2026-01-05T03:00:00.000Z", "to": {"type": "Point", "coordinates": [139.7, 35.7]}}`)
		s.Get("/untyped").Is(200).Has(`{"at": "2026-01-05T12:00:00+09:00", "to": [0, 0]}`)
		s.Get("/@items?type=Trip&sort=at").Lists("early late")
		s.Get("/@items?type=Trip&where.at:lt=2026-01-05T05:00:00Z").Lists("early")
		s.Get("/@geo?near=0,0").Lists("late early")
		s.Get("/@items?q=fondue").Lists("late")

		s.Put("/@types/Trip", `{"schema": {"properties": {"to": {"format": "geo-flat"}}}}`).Is(200)
		s.Get("/early").Is(200).Has(`{"_version": 1, "at": "2026-01-05T03:00:00.000Z"}`).Equals("to", `{"lon": 139.7, "lat": 35.7}`)
		s.Get(`/@items?where={"at": {"$prefix": "2026-01-05T03"}}`).Lists("early")
		s.Get("/@geo?near=140,36&radius=1").Lists("early")
		s.Get("/@items?q=fondue").Lists("")
	})
}

func TestChangeHoldsOnEveryServer(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		peer := s.Peer()
		peer.Put("/a", `{"_type": "Note"}`).Faults("/_type")
		s.Define("Note", `{}`)
		peer.Put("/a", `{"_type": "Note", "n": 1}`).Is(201)

		s.Put("/@types/Note", `{"schema": {"required": ["n"]}, "indexes": [{"fields": ["n"], "unique": true}]}`).Is(200)
		peer.Put("/b", `{"_type": "Note"}`).Faults("/n")
		peer.Put("/b", `{"_type": "Note", "n": 1}`).Fails(409, "value_taken")
		peer.Get("/@items?type=Note&where.n=1&explain=true").Lists("a").Has(`{"explain": {"index": "Note(n)"}}`)

		peer.Put("/@types/Note", `{}`).Is(200)
		s.Get("/@items?type=Note&where.n=1&explain=true").Lists("a").Has(`{"explain": {"index": null}}`)
		s.Delete("/a").Is(204)
		peer.Delete("/@types/Note").Is(204)
		s.Put("/a", `{"_type": "Note"}`).Faults("/_type")
	})
}

func TestWriteRacesTypeChange(t *testing.T) {
	race(t, func(t *testing.T, a, b *apitest.Server, round string) {
		kind, definition := "T"+round[1:], "/@types/T"+round[1:]
		a.Define(kind, `{}`)

		var change, write *apitest.Answer
		together(
			func() { change = a.Put(definition, `{"schema": {"required": ["n"]}}`).Is(200, 409) },
			func() { write = b.Put(round+"/bare", `{"_type": "`+kind+`"}`).Is(201, 422) },
		)
		if (change.Status == 200) == (write.Status == 201) {
			t.Errorf("the change got %d and the write that breaks it %d", change.Status, write.Status)
		}

		b.Delete(round + "/@items?where={}").Is(200)
		together(
			func() { change = a.Delete(definition).Is(204, 409) },
			func() { write = b.Put(round+"/late", `{"_type": "`+kind+`", "n": 1}`).Is(201, 422) },
		)
		if (change.Status == 204) == (write.Status == 201) {
			t.Errorf("deleting the type got %d and using it %d", change.Status, write.Status)
		}
	})
}

func TestWritesDuringAChangeAreConverted(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		const trip = `{"_type": "Trip", "at": "2026-01-05T12:00:00+09:00", "to": [1, 2], "note": "Sushi"}`
		peer := s.Peer()
		s.Define("Trip", `{}`)
		s.Post("/", apitest.Array(100, func(int) string { return trip })).Is(201)
		peer.Get("/").Is(200)

		added := 100
		whileRunning(func() {
			s.Put("/@types/Trip", `{"text": ["note"], "indexes": [{"fields": ["at"]}],
				"schema": {"properties": {"at": {"format": "date-time"}, "to": {"format": "geo-point"}}}}`).Is(200)
		}, func() {
			peer.Post("/", trip).Is(201)
			added++
		})
		for _, query := range []string{"/@items?type=Trip&where.at=2026-01-05T03:00:00Z", "/@items?q=sushi", "/@geo?bbox=0,0,3,3"} {
			peer.Get(query+"&size=1").Is(200).Equals("total", strconv.Itoa(added))
		}
	})
}

func TestWriteRacesNewConstraints(t *testing.T) {
	race(t, func(t *testing.T, a, b *apitest.Server, round string) {
		kind := "T" + round[1:]
		definition, twin := "/@types/"+kind, `{"_type": "`+kind+`", "code": 1}`
		a.Define(kind, `{"contains": ["*"]}`)
		a.Put(round+"/first", twin).Is(201)

		for _, row := range []struct{ stricter, path string }{
			{`{"contains": ["*"], "indexes": [{"fields": ["code"], "unique": true}]}`, round + "/second"},
			{`{}`, round + "/first/child"},
		} {
			var change, write *apitest.Answer
			together(
				func() { change = a.Put(definition, row.stricter).Is(200, 409) },
				func() { write = b.Put(row.path, twin).Is(201, 409, 422) },
			)
			if (change.Status == 200) == (write.Status == 201) {
				t.Errorf("the change to %s got %d and the write that breaks it %d", row.stricter, change.Status, write.Status)
			}
		}
	})
}

func TestTypeChangesTakeTurns(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		servers := []*apitest.Server{s, s.Peer()}
		kinds := []string{"A", "B", "C", "D"}
		var changes []func()
		for i, kind := range kinds {
			changes = append(changes, func() { servers[i%2].Define(kind, `{"indexes": [{"fields": ["n"]}]}`) })
		}
		together(changes...)
		for _, kind := range kinds {
			s.Put("/"+kind, `{"_type": "`+kind+`", "n": 1}`).Is(201)
			s.Get("/@items?where.n=1&explain=true&type="+kind).Lists(kind).Equals("explain.index", `"`+kind+`(n)"`)
		}
	})
}
