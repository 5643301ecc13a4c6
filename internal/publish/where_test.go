package publish_test

import (
	"net/url"
	"strconv"
	"strings"
	"testing"

	"objserver/internal/apitest"
)

// threeNested have a.b of 1, 2 and 3, and lists c whose d run from there.
const threeNested = `[
	{"_name": "first", "a": {"b": 1}, "c": [{"d": 1}, {"d": 2}, {"d": 3}]},
	{"_name": "second", "a": {"b": 2}, "c": [{"d": 2}, {"d": 3}, {"d": 4}]},
	{"_name": "third", "a": {"b": 3}, "c": [{"d": 3}, {"d": 4}, {"d": 5}]}]`

func TestDottedPaths(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Post("/", threeNested).Is(201)
		for where, want := range map[string]string{
			`{"a.b": 2}`:                    "second",
			`{"c": {"d": 1}}`:               "first",
			`{"c.d": 2}`:                    "first second",
			`{"c.1.d": 2}`:                  "first",
			`{"c.d": {"$gt": 3, "$lt": 3}}`: "second",
			`{"c": {"$elemMatch": {"d": {"$gt": 3, "$lt": 3}}}}`: "",
			`{"c": {"$elemMatch": {"d": {"$gt": 3, "$lt": 5}}}}`: "second third",
		} {
			s.Get("/@items?where=" + where).Lists(want)
		}
		s.Get("/@items?fields=a.b").Lists("first second third").Equals("items.0.a", `{"b": 1}`).Lacks("items.0.c")
	})
}

func TestOperators(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		added := s.Post("/", `[
			{"_name": "a", "n": 1, "s": "Bern", "tags": ["x", "y"], "o": {"p": 1, "q": 2}},
			{"_name": "b", "n": 2.5, "s": "berlin", "tags": ["y"], "o": {"q": 2, "p": 1}},
			{"_name": "c", "n": "3", "s": "Zürich (a.*)", "tags": [], "o": {"$gt": 0}},
			{"_name": "d", "n": null, "s": 7, "big": 9007199254740993},
			{"_name": "e", "big": 9007199254740992}]`).Is(201)
		s.Patch("/e", `{"$price": 5}`).Is(200)

		for _, row := range []struct{ where, want string }{
			{`{}`, "a b c d e"},
			{`{"n": 1.0}`, "a"},
			{`{"n": 3}`, ""},
			{`{"n": {"$eq": "3"}}`, "c"},
			{`{"n": null}`, "d e"},
			{`{"n": {"$ne": 1}}`, "b c d e"},
			{`{"n": {"$ne": null}}`, "a b c"},
			{`{"n": {"$gt": 1}}`, "b"},
			{`{"n": {"$gte": 1, "$lt": 2.5}}`, "a"},
			{`{"n": {"$lte": "9"}}`, "c"},
			{`{"n": {"$in": [1, "3", null]}}`, "a c d e"},
			{`{"n": {"$in": []}}`, ""},
			{`{"n": {"$nin": [1, 2.5]}}`, "c d e"},
			{`{"n": {"$exists": true}}`, "a b c d"},
			{`{"n": {"$exists": false}}`, "e"},
			{`{"n": {"$not": {"$gt": 1}}}`, "a c d e"},
			{`{"big": 9007199254740993}`, "d"},
			{`{"tags": "y"}`, "a b"},
			{`{"tags": ["y"]}`, "b"},
			{`{"tags": {"$all": ["y", "x"]}}`, "a"},
			{`{"tags": {"$size": 0}}`, "c"},
			{`{"tags": {"$elemMatch": {"$lt": "y"}}}`, "a"},
			{`{"o": {"p": 1, "q": 2}}`, "a"},
			{`{"o": {"$eq": {"$gt": 0}}}`, "c"},
			{`{"o": {"$in": [{"$gt": 0}]}}`, "c"},
			{`{"s": "$s"}`, ""},
			{`{"s": {"$prefix": "Ber"}}`, "a"},
			{`{"s": {"$prefix": "."}}`, ""},
			{`{"s": {"$contains": "BER"}}`, "a b"},
			{`{"s": {"$contains": "ZÜ"}}`, "c"},
			{`{"s": {"$contains": ".*"}}`, "c"},
			{`{"s": {"$contains": "("}}`, "c"},
			{`{"s": {"$contains": "\u0000"}}`, ""},
			{`{"n": 1, "s": "berlin"}`, ""},
			{`{"$and": [{"tags": "y"}, {"n": {"$gt": 1}}]}`, "b"},
			{`{"$or": [{"n": 1}, {"s": 7}]}`, "a d"},
			{`{"$nor": [{"n": 1}, {"s": 7}]}`, "b c e"},
			{`{"_name": {"$gt": "c"}}`, "d e"},
			{`{"_version": 2}`, "e"},
			{`{"_type": "Object", "_pid": "` + rootID + `"}`, "a b c d e"},
			{`{"_id": "` + added.Text("items.1._id") + `"}`, "b"},
			{`{"_created": {"$gt": "2001-01-01T00:00:00Z"}}`, "a b c d e"},
			{`{"_modified": {"$lt": "2001-01-01T00:00:00Z"}}`, ""},
		} {
			total := strconv.Itoa(len(strings.Fields(row.want)))
			s.Get("/@items?where="+url.QueryEscape(row.where)).Lists(row.want).Equals("total", total)
			s.Post("/@search", `{"where": `+row.where+`}`).Lists(row.want).Equals("total", total)
		}
	})
}

func TestMalformedFilters(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		for query, cause := range map[string]string{
			`where={"a":`:                            "where",
			`where=[]`:                               "object",
			`where={"a": {"$regex": "x"}}`:           "$regex",
			`where={"$where": "true"}`:               "$where",
			`where={"$expr": {}}`:                    "$expr",
			`where={"a": {"$gt": 1, "b": 2}}`:        "where.a.b",
			`where={"a": {"$in": 1}}`:                "where.a.$in",
			`where={"a": {"$size": -1}}`:             "$size",
			`where={"a": {"$prefix": 1}}`:            "$prefix",
			`where={"a": {"$not": 1}}`:               "$not",
			`where={"$or": []}`:                      "$or",
			`where={"$or": [{}, {"a": {"$no": 1}}]}`: "$or.1.a.$no",
			`where={"a..b": 1}`:                      "a..b",
			`where={"_acl": {"$exists": true}}`:      "_acl",
			`where={"_id": "roger"}`:                 "roger",
			`where.a:like=x`:                         "like",
			`where._version=two`:                     "_version",
		} {
			s.Get("/@items?"+query).Fails(400, "invalid_query", cause)
		}
		s.Post("/@items", `{"where": 7}`).Fails(400, "invalid_query", "where")
		s.Post("/@items", `[]`).Fails(400, "invalid_request")
	})
}

func TestShortForm(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Define("Town", `{"schema": {"properties": {"zip": {"type": "string"}, "size": {"type": "integer"},
			"port": {"type": "boolean"}, "lines": {"type": "array", "items": {"type": "integer"}}}}}`)
		s.Define("Canton", `{"contains": ["Town"]}`)
		s.Put("/typed", `{"_type": "Canton"}`).Is(201)
		s.Post("/typed", `[{"_name": "a", "zip": "8000", "size": 9, "port": true, "lines": [1, 2]},
			{"_name": "b", "zip": "900", "size": 30, "port": false, "lines": [2]}, {"_name": "c", "size": 100}]`).Is(201)
		s.Make("/free")
		s.Post("/free", `[{"_name": "number", "v": 8000}, {"_name": "text", "v": "8000"}, {"_name": "spaced", "v": "New York"},
			{"_name": "sly", "v": "{\"$ne\":1}"}, {"_name": "yes", "v": true}]`).Is(201)

		for query, want := range map[string]string{
			"/typed/@items?where.zip=8000":                       "a",
			"/typed/@items?where.zip:gt=8500":                    "b",
			"/typed/@items?where.size:gte=30":                    "b c",
			"/typed/@items?where.size:gt=9&where.size:lt=100":    "b",
			"/typed/@items?where.size:ne=9&where.size:ne=30":     "c",
			"/typed/@items?where.size:in=9,100":                  "a c",
			"/typed/@items?where.size:nin=9,100":                 "b",
			"/typed/@items?where.lines:all=2,1":                  "a",
			"/typed/@items?where.lines:size=1":                   "b",
			"/typed/@items?where.port=false":                     "b",
			"/typed/@items?where.zip:exists=false":               "c",
			"/typed/@items?where.zip:prefix=80":                  "a",
			`/typed/@items?where.lines=2&where={"port": true}`:   "a",
			"/@search?type=Town&where.size:lte=30&where._name=b": "b",
			"/free/@items?where.v=8000":                          "number text",
			"/free/@items?where.v:ne=8000":                       "sly spaced yes",
			"/free/@items?where.v=New+York":                      "spaced",
			"/free/@items?where.v:contains=york":                 "spaced",
			"/free/@items?where.v=true":                          "yes",
			`/free/@items?where.v={"$ne":1}`:                     "sly",
		} {
			s.Get(query).Lists(want)
		}
		s.Post("/typed/@items", `{"where.size:gte": 30, "sort": ["-size"]}`).Lists("c b")
		s.Get("/typed/@items?where.size=large").Fails(400, "invalid_query", "size", "large")
	})
}

func TestDatesCompareAsInstants(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Define("Post", `{"schema": {"properties": {"date": {"format": "date-time"}, "day": {"format": "date"}}}}`)
		s.Post("/", `[
			{"_type": "Post", "_name": "a", "author": "Mike", "date": "2009-11-12T20:14:00+09:00", "day": "2009-11-12"},
			{"_type": "Post", "_name": "b", "author": "Eliot", "date": "2009-11-10T10:45:00Z", "day": "2009-11-10"},
			{"_type": "Post", "_name": "c", "author": "Ann", "date": "2009-11-12T08:00:00-05:00", "day": "2010-01-01"}]`).Is(201)

		for query, want := range map[string]string{
			`type=Post&where={"date": {"$lt": "2009-11-12T12:00:00Z"}}&sort=author`: "b a",
			`where={"date": {"$lt": "2009-11-12T12:00:00Z"}}&sort=author`:           "b a",
			`where={"date": "2009-11-12T13:00:00Z"}`:                                "c",
			"where.date:gte=2009-11-12T12:14:00%2B01:00":                            "a c",
			"where.day:gt=2009-11-10":                                               "a c",
			"sort=date":                                                             "b a c",
		} {
			s.Get("/@items?" + query).Lists(want)
		}
		s.Get("/@items?type=Post&where.date:lt=noon").Fails(400, "invalid_query", "noon")
	})
}
