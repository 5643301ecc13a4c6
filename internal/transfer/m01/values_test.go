package m01_test

import (
	"strings"
	"testing"

	"go.mongodb.org/mongo-driver/v2/bson"

	"objserver/internal/apitest"
)

func TestEveryValueIsKept(t *testing.T) {
	t.Parallel()
	l := newLegacy(t)
	extended := []string{
		`"binary": {"$binary": {"base64": "AAH/", "subType": "80"}}`, `"decimal": {"$numberDecimal": "1.10"}`,
		`"nan": {"$numberDouble": "NaN"}`, `"infinite": [{"$numberDouble": "-Infinity"}]`, `"far": {"$date": {"$numberLong": "253402300800000"}}`,
		`"regex": {"$regularExpression": {"pattern": "^a", "options": "i"}}`, `"stamp": {"$timestamp": {"t": 4294967295, "i": 2}}`,
		`"min": {"$minKey": 1}`, `"max": {"$maxKey": 1}`, `"undefined": {"$undefined": true}`, `"symbol": {"$symbol": "s"}`,
		`"code": {"$code": "f()"}`, `"scoped": {"$code": "x", "$scope": {"x": {"$numberInt": "1"}}}`,
		`"pointer": {"$dbPointer": {"$ref": "a.b", "$id": {"$oid": "#1"}}}`,
	}
	l.insert("v", `{"_id": #1, "_pid": #0, "__name__": "all", `+strings.Join(extended, ", ")+`}`,
		`{"_id": #2, "_pid": #0, "__name__": "keys", "_ppmrow": {"view": {}}, "_acl": 1, "_version": "two", "m01": 5, "created": "May", "removed": true, "in": {"_x": 1}}`)
	document := func(id, name string, fields ...bson.E) bson.D {
		oid, err := bson.ObjectIDFromHex(ids(id))
		check(t, err)
		return append(bson.D{{Key: "_id", Value: oid}, {Key: "_pid", Value: bson.NilObjectID}, {Key: "__name__", Value: name}}, fields...)
	}
	var nested any = "core"
	for range 70 {
		nested = bson.A{nested}
	}
	deep := document("#4", "deep", bson.E{Key: "nested", Value: nested}, bson.E{Key: "n", Value: 1})
	l.insertRaw("v", deep,
		document("#3", "broken", bson.E{Key: "text", Value: "Z\xfcrich"}, bson.E{Key: "k", Value: 1}, bson.E{Key: "k", Value: 2}, bson.E{Key: "k-2", Value: 3},
			bson.E{Key: "\xfc", Value: 4}, bson.E{Key: "symbol", Value: bson.Symbol("\xfc")}),
		document("#5", "large", bson.E{Key: "text", Value: strings.Repeat("x", 8<<20)}, bson.E{Key: "n", Value: 1}))
	original, err := bson.Marshal(deep)
	check(t, err)

	l.migrate(t, func(t *testing.T, s *apitest.Server, lines report) {
		want := []string{
			`key: v/#2: _ppmrow, _acl, _version cannot…`, `key: v/#2: its own field m01…`, `value: v/#2: created is not a time…`,
			`value: v/#3: …/text…`, `value: v/#3: …/k-3 -> /broken`, `value: v/#3: the key "\xfc"…`, `value: v/#3: …/symbol…`,
			`too large: v/#4: …/lost+found/#4.bson -> /deep`, `too large: v/#5: …/lost+found/#5.bson -> /large`,
		}
		for _, field := range extended {
			want = append(want, "value: v/#1: … at /"+strings.Split(field, `"`)[1]+"… -> /all")
		}
		lines.is(t, want...)
		all := s.Get("/all").Fields(ids("{" + strings.Join(extended, ", ") + "}"))
		s.Put("/all", all.Body).Has(`{"_version": 1}`)
		s.Get("/keys").Fields(`{"created": "May", "removed": true, "in": {"_x": 1}, "m01": {"_ppmrow": {"view": {}}, "_acl": 1, "_version": "two", "/m01": 5}}`)
		s.Get("/broken").Fields(`{"text": {"$binary": {"base64": "WvxyaWNo", "subType": "00"}}, "k": 1, "k-3": 2, "k-2": 3, "\\xfc-1": 4,
			"symbol": {"$type": 14, "$value": {"$binary": {"base64": "AgAAAPwA", "subType": "00"}}}}`)
		s.Get("/deep").Fields(`{"n": 1}`)
		s.Get("/large").Fields(`{"n": 1}`)
		if got := s.Get(ids("/lost+found/#4.bson/@file")).Body; got != string(original) {
			t.Errorf("the file holds %q, not the document", got)
		}
	})
}

func TestWhatDoesNotMeetItsTypeIsSetAside(t *testing.T) {
	t.Parallel()
	l := newLegacy(t)
	l.define("Team", `{"contains": ["Person"]}`)
	l.define("Person", `{"contains": ["*"], "indexes": [{"fields": ["email"], "unique": true}, {"fields": ["a", "b"]}],
		"schema": {"required": ["name", "rank"], "properties": {"name": {"type": "string"}, "rank": {"default": 9}, "age": {"type": "integer"},
			"born": {"format": "date"}, "at": {"format": "geo-point"}, "cars": {"items": {"x-types": ["Car"]}}, "pet": {"x-types": ["Pet"]}}}}`)
	l.define("Car", `{"schema": {"properties": {"seats": {"type": "integer"}}}}`)
	l.define("Closed", `{"schema": {"additionalProperties": false, "properties": {"n": {}}}}`)
	person := func(id, name, fields string) string {
		return `{"_id": ` + id + `, "_pid": #1, "_type": "Person", "__name__": "` + name + `", "name": "N", "rank": 1, ` + fields + `}`
	}
	l.insert("p", `{"_id": #1, "_pid": #0, "_type": "Team", "__name__": "team"}`,
		person("#2", "first", `"email": "e", "pet": {"_id": #a, "_type": "Pet"}`),
		person("#3", "second", `"email": "e"`),
		person("#4", "wrong", `"age": null, "at": [0, 91], "born": {"$date": "2000-01-01T12:00:00Z"}, "a": [1], "b": [2]`),
		person("#5", "driver", `"cars": [{"_id": #b, "_type": "Car", "seats": "two"}, {"_id": #b, "_type": "Car"}]`),
		person("#6", "sailor", `"cars": [{"_id": #c, "_type": "Boat"}]`),
		`{"_id": #7, "_pid": #1, "_type": "Person", "__name__": "unranked", "name": "N"}`,
		`{"_id": #8, "_pid": #1, "_type": "Person", "__name__": "nameless", "born": 719163}`, `{"_id": #9, "_pid": #8, "__name__": "kid"}`,
		`{"_id": #10, "_pid": #0, "_type": "Person", "__name__": "stays"}`,
		`{"_id": #11, "_pid": #0, "_type": "Closed", "__name__": "closed", "n": 1, "extra": {"$date": "2000-01-01T12:00:00Z"}}`)

	l.migrate(t, func(t *testing.T, s *apitest.Server, lines report) {
		lines.is(t, `type: Pet: …`, `misfit: p/#3: /email is now in m01 (…unique…) -> /team/second`,
			`misfit: p/#4: /age …`, `misfit: p/#4: /at …`, `misfit: p/#4: /born …`, `misfit: p/#4: /b …`,
			`misfit: p/#5: /cars/0/seats …`, `misfit: p/#5: /cars/1/_id …`, `misfit: p/#6: /cars is now…`, `misfit: p/#7: it got the defaults…`,
			`misfit: p/#8: it cannot be a Person (/name is required…`, `misplaced: p/#8: the Team at /team takes no Object -> /lost+found/nameless`,
			`misfit: p/#10: … -> /stays`, `misfit: p/#11: /extra …`, `misfit: p/#11: …/lost+found/#11.m01 -> /closed`)
		s.Get("/team/first").Has(ids(`{"email": "e", "pet": {"_id": "#a"}}`)).Lacks("m01")
		s.Get("/team/second").Fields(`{"name": "N", "rank": 1, "m01": {"/email": "e"}}`)
		s.Get("/team/wrong").Fields(`{"name": "N", "rank": 1, "a": [1], "m01": {"/age": null, "/at": [0, 91], "/born": "2000-01-01T12:00:00.000Z", "/b": [2]}}`)
		s.Get("/team/driver").Equals("m01", ids(`{"/cars/0/seats": "two", "/cars/1/_id": "#b"}`)).Equals("cars.0", ids(`{"_id": "#b", "_type": "Car"}`))
		s.Get("/team/sailor").Equals("m01", ids(`{"/cars": [{"_id": "#c", "_type": "Boat"}]}`))
		s.Get("/team/unranked").Fields(`{"name": "N", "rank": 9}`)
		s.Get("/lost+found/nameless").Has(`{"_type": "Object"}`).Fields(ids(`{"born": 719163, "m01": {"_pid": "#1", "_type": "Person"}}`))
		s.Get("/lost+found/nameless/kid").Is(200)
		s.Get("/closed").Has(`{"_type": "Closed"}`).Fields(`{"n": 1}`)
		s.Get(ids("/lost+found/#11.m01")).Fields(`{"m01": {"/extra": "2000-01-01T12:00:00.000Z"}}`)
		s.Patch("/team/@items?where={}", `{"checked": true}`).Has(`{"count": 6}`)
	})
}
