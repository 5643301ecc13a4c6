package publish_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"objserver/internal/apitest"
)

// Package update compares the operators' results with MongoDB's. These tests are about what surrounds them.
func TestUpdate(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		updateChangesOneElement(s)
		updatesAreRefused(s)
		updatesMeetTheType(s)
		updatesAreConditional(s)
	})
}

func updateChangesOneElement(s *apitest.Server) {
	s.Put("/first", `{"a": {"b": 1}, "c": [{"d": 1}, {"d": 2}, {"d": 3}]}`).Is(201)
	s.Post("/first/@update", `{"$inc": {"c.1.d": 1}}`).Is(200).Has(`{"_version": 2}`).Fields(`{"a": {"b": 1}, "c": [{"d": 1}, {"d": 3}, {"d": 3}]}`)
	s.Post("/first/@update", `{"$max": {"a.b": 0}}`).Is(200).Has(`{"_version": 2}`)
	s.Post("/first/@update", `{"$set": {"x\\.y.\\$z": 1}}`).Is(200).Has(`{"x.y": {"$z": 1}}`)
}

func updatesAreRefused(s *apitest.Server) {
	const view = "/refusing/@update"
	s.Put("/refusing", `{"n": 1, "text": "a", "most": 9223372036854775807, "huge": 1e308, "list": [1]}`).Is(201)
	s.Unchanged(func() {
		for update, pointer := range map[string]string{
			`{"$inc": {"n": 1, "text": 1}}`: "/text",
			`{"$inc": {"most": 1}}`:         "/most",
			`{"$mul": {"most": 2}}`:         "/most",
			`{"$mul": {"huge": 10}}`:        "/huge",
			`{"$push": {"n": 1}}`:           "/n",
			`{"$bit": {"huge": {"or": 1}}}`: "/huge",
			`{"$set": {"n.x": 1}}`:          "/n/x",
			`{"$set": {"_name": "x"}}`:      "/_name",
			`{"$rename": {"n": "_id"}}`:     "/_id",
		} {
			s.Post(view, update).Faults(pointer)
		}
		s.Post(view, `{"$inc": {"text": 1}, "$pop": {"n": 1}}`).Faults("/n", "/text")
		for _, update := range []string{
			`{}`, `[]`, `{"n": 2}`, `{"$currentDate": {"n": true}}`, `{"$set": 1}`, `{"$inc": {"n": "1"}}`, `{"$set": {"a..b": 1}}`,
			`{"$set": {"list.$": 1}}`, `{"$set": {"n": 1}, "$inc": {"n": 1}}`, `{"$pull": {"list": {"$regex": "a"}}}`,
			`{"$push": {"list": {"$each": [1], "$slice": 1}}}`, `{"$push": {"list": {"$slice": 1, "$each": [1]}}}`,
		} {
			s.Post(view, update).Is(400)
		}
		s.Post(view, `{"$set": {"list.2000000000": 1}}`).Fails(413, "limit_exceeded")
		s.Post(view, `{"$set": {"`+strings.Repeat("a.", 60)+`a": `+nested(10)+`}}`).Fails(413, "limit_exceeded")
		many := make([]string, 1001)
		for i := range many {
			many[i] = fmt.Sprintf(`"k%d": 1`, i)
		}
		s.Post(view, `{"$set": {`+strings.Join(many, ",")+`}}`).Fails(413, "limit_exceeded")
		s.Post("/missing/@update", `{"$inc": {"n": 1}}`).Fails(404, "not_found")
		s.Anonymous().Post(view, `{"$inc": {"n": 1}}`).Fails(401, "unauthenticated")
	})
}

func updatesMeetTheType(s *apitest.Server) {
	const view = "/stock/@update"
	s.Define("Stock", `{"indexes": [{"fields": ["code"], "unique": true}], "schema": {"properties": {
		"count": {"minimum": 0, "default": 1}, "seen": {"format": "date-time"}, "times": {"items": {"format": "date-time"}}}}}`)
	s.Put("/other", `{"_type": "Stock", "code": 2}`).Is(201)
	s.Put("/stock", `{"_type": "Stock", "code": 1, "count": 5, "seen": "2026-01-05T08:00:00Z", "times": ["2026-01-05T03:00:00Z"]}`).Is(201)
	s.Post(view, `{"$inc": {"count": -6}}`).Faults("/count")
	s.Post(view, `{"$inc": {"code": 1}}`).Fails(409, "value_taken")
	s.Post(view, `{"$unset": {"count": ""}}`).Is(200).Equals("count", `1`)

	const early = `"2026-01-05T12:00:00+09:00"` // later than the others as text
	s.Post(view, `{"$max": {"seen": `+early+`}, "$addToSet": {"times": `+early+`}}`).Is(200).Has(`{"_version": 2}`)
	s.Post(view, `{"$min": {"seen": `+early+`}, "$push": {"times": "2026-01-06T00:00:00Z"}}`).Is(200).Equals("seen", `"2026-01-05T03:00:00.000Z"`)
	s.Post(view, `{"$pull": {"times": {"$gt": `+early+`}}}`).Is(200).Equals("times", `["2026-01-05T03:00:00.000Z"]`)
	s.Post(view, `{"$pull": {"times": `+early+`}}`).Is(200).Equals("times", `[]`)
}

func updatesAreConditional(s *apitest.Server) {
	const view, add = "/guarded/@update", `{"$inc": {"n": 1}}`
	first := s.With("If-Match", s.Put("/guarded", `{}`).Is(201).ETag())
	first.Post(view, add).Is(200)
	first.Post(view, add).Fails(412, "precondition_failed")
	s.Post(view, `{"_version": 1, "$inc": {"n": 1}}`).Fails(409, "stale_version")
	s.Post(view, `{"_version": 2, "$inc": {"n": 1}}`).Is(200)
	s.Post(view+"?dry_run=true", add).Is(200).Has(`{"n": 3}`)
	s.Batch("/@batch", "POST "+view+" "+add, "POST "+view+" "+add).Is(200)
	s.Get("/guarded").Has(`{"_version": 4, "n": 4}`)
}

func TestNoIncrementIsLost(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		const callers, each = 32, 100
		servers := []*apitest.Server{s, s.Peer()}
		s.Put("/counter", `{"n": 0}`).Is(201)
		seen, acts := make([]int, callers*each), make([]func(), callers)
		for caller := range acts {
			acts[caller] = func() {
				for i := range each {
					seen[caller*each+i] = servers[caller%2].Post("/counter/@update", `{"$inc": {"n": 1}}`).Is(200).Int("n")
				}
			}
		}
		together(acts...)
		for _, server := range servers {
			server.Get("/counter").Is(200).Has(`{"n": 3200}`)
		}
		if distinct := len(slices.Compact(slices.Sorted(slices.Values(seen)))); distinct != callers*each {
			t.Errorf("the callers were told only %d different counts", distinct)
		}
	})
}
