package publish_test

import (
	"slices"
	"testing"

	"objserver/internal/apitest"
)

func TestSubItems(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		s.Define("Comment", `{"schema": {"required": ["text"], "additionalProperties": false, "properties": {
			"state": {"default": "new"}, "text": {"type": "string"}, "at": {"format": "date-time"}, "place": {"format": "geo-point"}}}}`)
		s.Define("Post", `{"schema": {"properties": {
			"item": {"x-types": ["Comment"]}, "comments": {"type": "array", "items": {"x-types": ["Comment"]}},
			"numbers": {"type": "array", "items": {"type": "integer"}}, "date": {"format": "date"},
			"pinned": {"anyOf": [{"x-types": ["Comment"]}, {"type": "null"}]}}}}`)
		subItemsRaiseTheOwnersVersion(t, s)
		subItemsKeepTheirIDs(t, s)
		subItemsHoldStoredFormats(s)
		subItemsMeetTheirOwnTypes(s)
		typeChangesReachSubItems(s)
	})
}

const postWithComments = `{"_type": "Post", "item": {"text": "i"}, "comments": [{"text": "a"}, {"text": "b"}], "numbers": [1, 2, 3], "date": "2026-01-05"}`

func subItemsRaiseTheOwnersVersion(t *testing.T, s *apitest.Server) {
	ids := s.Put("/post", postWithComments).Is(201).Has(`{"item": {"_type": "Comment", "state": "new"}}`).Column("comments", "_id")
	added := s.Post("/post/@fields/comments", `{"text": "c"}`).Is(201).Has(`{"_type": "Comment", "text": "c"}`)
	added.HasHeader("Location", "/post/@fields/comments/"+added.Text("_id"))
	s.Get("/post").Has(`{"_version": 2}`)
	s.Post("/post/@fields/numbers", `4`).Is(201).Equals("", `4`).HasHeader("Location", "/post/@fields/numbers/3")
	s.Get("/post").Has(`{"_version": 3}`)
	s.Put("/post/@fields/item", `{"text": "j"}`).Is(200)
	post := s.Get("/post").Has(`{"_version": 4, "item": {"text": "j"}, "numbers": [1, 2, 3, 4], "date": "2026-01-05"}`)
	if got := post.Column("comments", "_id"); !slices.Equal(got, append(ids, added.Text("_id"))) || len(got[0]) != 24 || got[0] == got[1] {
		t.Errorf("the comments' ids were %q, and are %q", ids, got)
	}

	first := "/post/@fields/comments/" + ids[0]
	s.Get(first).Is(200).Has(`{"text": "a"}`)
	s.Delete(first).Is(204)
	s.Get(first).Fails(404, "not_found")
	s.Get("/post").Has(`{"_version": 5, "comments": [{"text": "b"}, {"text": "c"}]}`)
}

func subItemsKeepTheirIDs(t *testing.T, s *apitest.Server) {
	created := s.Put("/ids", postWithComments).Is(201)
	id := created.Text("comments.0._id")
	first, same := "/ids/@fields/comments/"+id, `{"_id": "`+id+`"}`
	s.Put("/ids", created.Body).Is(200).Equals("", created.Body)
	s.Put("/ids", postWithComments).Is(200).Equals("", created.Body)

	s.Put(first, `{"state": "new", "text": "x"}`).Is(200).Contains(`"_id":"` + id + `","_type":"Comment","state":"new","text":"x"`)
	s.Delete(first + "/state").Is(204)
	s.Get("/ids").Has(`{"_version": 2}`)
	s.Patch(first, `{"_id": null, "text": "y"}`).Is(200).Has(same)
	s.Put(first+"/_id", `"other"`).Faults("/comments/0/_id")
	s.Delete(first + "/_id").Faults("/comments/0/_id")
	s.Put("/ids/@fields/item", `{"text": "i", "state": "new"}`).Is(200)
	s.Put("/ids/@fields/item", `{"state": "old", "text": "i"}`).Is(200).Contains(`"state":"old","text":"i"`)

	comment := s.Get(first).Body
	s.Put("/ids/@fields/item", comment).Is(200)
	if s.Post("/ids/@fields/comments", comment).Is(201).Text("_id") == id {
		t.Error("two sub-items of one list have the same id")
	}
	s.Get("/ids/@fields/comments/0").Is(200).Has(same)
	s.Get(`/@items?where={"comments._id": "` + id + `"}`).Lists("ids")
	s.Post("/ids/@update", `{"$pull": {"comments": `+same+`}}`).Is(200).Has(`{"comments": [{"text": "b"}, {"text": "y"}]}`)
}

func subItemsHoldStoredFormats(s *apitest.Server) {
	const sent = `{"text": "a", "at": "2026-01-05T12:00:00+09:00", "place": [1, 2]}`
	created := s.Put("/timed", `{"_type": "Post", "item": `+sent+`, "comments": [`+sent+`]}`).Is(201).Has(`{"item": {"at": "2026-01-05T03:00:00.000Z"}}`)
	s.Get("/@items?type=Post&where.comments.at:lt=2026-01-05T05:00:00Z").Lists("timed")
	s.Patch("/timed", `{"item": {"place": {"lon": 3, "lat": 4}}}`).Is(200).Equals("item.place", `{"type": "Point", "coordinates": [3, 4]}`)
	comment := s.Patch("/timed/@fields/comments/"+created.Text("comments.0._id"), `{"place": {"lon": 5, "lat": 6}}`).Is(200).Equals("place.coordinates", `[5, 6]`)

	s.Get(`/@items?type=Post&where={"comments": ` + comment.Body + `}`).Lists("timed")
	s.Post("/timed/@update", `{"$addToSet": {"comments": `+comment.Body+`}}`).Is(200).Has(`{"_version": 3}`)
	s.Post("/timed/@update", `{"$pullAll": {"comments": [`+comment.Body+`]}}`).Is(200).Equals("comments", `[]`)

	s.Define("Blog", `{"schema": {"properties": {"post": {"x-types": ["Post"]}}}}`)
	s.Put("/blog", `{"_type": "Blog", "post": {"comments": [`+comment.Body+`]}}`).Is(201)
	s.Post("/blog/@update", `{"$pullAll": {"post.comments": [`+comment.Body+`]}}`).Is(200).Equals("post.comments", `[]`)
}

func subItemsMeetTheirOwnTypes(s *apitest.Server) {
	s.Define("House", `{"schema": {"properties": {"things": {"items": {"x-types": ["Car", "House"]}}}}}`)
	s.Define("Car", `{"schema": {"required": ["wheels"], "properties": {"wheels": {"type": "integer"}}}}`)
	s.Define("Van", `{"extends": ["Car"]}`)
	s.Define("Garage", `{"extends": ["House"], "schema": {"properties": {"things": {"items": {"x-types": ["Car", "Comment"]}}}}}`)
	s.Put("/estate", `{"_type": "House", "things": [{"_type": "Car", "wheels": 4}, {"_type": "House", "things": [{"_type": "Van", "wheels": 6}]}]}`).Is(201)
	s.Get("/estate/@fields/things/1/things/0/wheels").Is(200).Equals("", `6`)
	s.Put("/nothing-pinned", `{"_type": "Post", "pinned": null}`).Is(201)
	s.Unchanged(func() {
		s.Put("/bad", `{"_type": "House", "things": [{"_type": "Car"}, {"_type": "House", "things": [{"_type": "Van", "wheels": "six"}]},
			{"wheels": 4}, {"_type": "Post"}, {"_type": "Missing"}, 7, null]}`).
			Faults("/things/0/wheels", "/things/1/things/0/wheels", "/things/2/_type", "/things/3/_type", "/things/4/_type", "/things/5", "/things/6")
		s.Put("/bad", `{"_type": "Garage", "things": [{"_type": "Van", "wheels": 4}, {"_type": "House"}, {"_type": "Comment", "text": "a"}]}`).
			Faults("/things/1/_type", "/things/2/_type")
		s.Put("/bad", `{"_type": "Post", "pinned": 7, "item": {"text": "a", "colour": "red"}}`).Faults("/pinned", "/item/colour")
		s.Put("/estate/@fields/things/1/things/0/wheels", `"six"`).Faults("/things/1/things/0/wheels")
		s.Post("/estate/@update", `{"$push": {"things.1.things": {"_type": "Car"}}}`).Faults("/things/1/things/1/wheels")
	})
}

func typeChangesReachSubItems(s *apitest.Server) {
	s.Unchanged(func() {
		for _, query := range []string{"?dry_run=true", ""} {
			s.Put("/@types/Car"+query, `{"schema": {"properties": {"wheels": {"maximum": 4}}}}`).Fails(409, "type_not_met", "/estate", "/things/1/things/0/wheels")
			s.Put("/@types/Van"+query, `{}`).Fails(409, "type_not_met", "/estate")
			s.Delete("/@types/Van"+query).Fails(409, "type_not_met", "/estate")
		}
	})
	s.Put("/estate/@fields/things/1/things/0/built", `"2026-01-05T12:00:00+09:00"`).Is(201)
	s.Put("/@types/Car", `{"schema": {"properties": {"built": {"format": "date-time"}}}}`).Is(200)
	s.Get("/estate").Has(`{"_version": 2}`).Equals("things.1.things.0.built", `"2026-01-05T03:00:00.000Z"`)
}
