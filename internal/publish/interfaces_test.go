package publish_test

import (
	"fmt"
	"testing"

	"objserver/internal/apitest"
)

func TestInterfaces(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Define("Named", `{"text": ["name"], "indexes": [{"fields": ["name"], "unique": true}],
			"schema": {"required": ["name"], "properties": {"name": {"type": "string"}, "state": {"default": "new"}}}}`)
		s.Define("Located", `{"schema": {"properties": {"at": {"format": "geo-point"}}}}`)
		s.Define("Public", `{}`)
		s.Define("Shop", `{"extends": ["Named", "Located", "Public"], "schema": {"properties": {"state": {"default": "open"}}}}`)
		s.Define("Kiosk", `{"extends": ["Public", "Shop"]}`)
		s.Define("Street", `{"contains": ["Public"]}`)
		s.Put("/street", `{"_type": "Street"}`).Is(201)
		interfacesApply(s)
		queriesMatchThroughInterfaces(s)
		typeChangesReachExtendingTypes(s)
		closedSchemasTakeInheritedFields(s)
		referencesReachOtherTypes(s)
	})
}

func interfacesApply(s *apitest.Server) {
	s.Put("/street/shop", `{"_type": "Shop", "name": "Bakery", "at": [1, 2]}`).Is(201).Has(`{"state": "open", "at": {"type": "Point"}}`)
	s.Put("/street/kiosk", `{"_type": "Kiosk", "name": "News", "at": [3, 4]}`).Is(201).Has(`{"state": "open"}`)
	s.Put("/named", `{"_type": "Named", "name": "Bakery"}`).Is(201).Has(`{"state": "new"}`)
	s.Put("/street/bad", `{"_type": "Kiosk", "at": "here"}`).Faults("/name", "/at")
	s.Put("/street/bad", `{"_type": "Named", "name": "Other"}`).Faults("/_type")
	s.Put("/street/bad", `{"_type": "Kiosk", "name": "Bakery"}`).Fails(409, "value_taken")
	s.Get("/street/@addable").Is(200).Has(`{"items": [{"name": "Kiosk"}, {"name": "Public"}, {"name": "Shop"}]}`)
}

func queriesMatchThroughInterfaces(s *apitest.Server) {
	s.Put("/public", `{"_type": "Shared", "of": "Public"}`).Is(201)
	for query, names := range map[string]string{
		"/@search?type=Named": "kiosk named shop", "/@search?type=Public": "kiosk shop", "/street/@items?type=Kiosk": "kiosk",
		"/@search?q=news": "kiosk", "/@geo?type=Located&near=0,0": "shop kiosk",
		"/public/@items": "kiosk shop", "/public/@items?type=Kiosk": "kiosk",
	} {
		s.Get(query).Lists(names)
	}
	s.Get("/public/kiosk").Is(200).Has(`{"_path": "/street/kiosk"}`)
	for kind, names := range map[string]string{"Named": "shop kiosk", "Shop": "shop kiosk", "Kiosk": "kiosk"} {
		s.Get("/street/@items?sort=name&explain=true&type="+kind).Lists(names).Equals("explain.index", `"Named(name)"`)
	}
}

func typeChangesReachExtendingTypes(s *apitest.Server) {
	s.Define("Stall", `{"extends": ["Public"]}`)
	s.Put("/street/stall", `{"_type": "Stall", "name": "News"}`).Is(201)
	s.Unchanged(func() {
		for _, query := range []string{"?dry_run=true", ""} {
			s.Put("/@types/Public"+query, `{"extends": ["Kiosk"]}`).Fails(422, "invalid_data", "cycle")
			s.Put("/@types/Public"+query, `{"schema": {"required": ["at"]}}`).Fails(409, "type_not_met", "/street/stall")
			s.Put("/@types/Stall"+query, `{}`).Fails(409, "type_not_met", "/street/stall")
			s.Put("/@types/Stall"+query, `{"extends": ["Public", "Named"]}`).Fails(409, "type_not_met", "/street/stall", "/street/kiosk")
			s.Delete("/@types/Located"+query).Fails(409, "type_in_use", "Kiosk")
		}
		s.Put("/@types/Public?dry_run=true", `{"schema": {"required": ["name"]}}`).Is(200)
	})
	s.Patch("/street/stall", `{"name": "Fruit", "at": [0, 1]}`).Is(200)
	s.Put("/@types/Stall", `{"extends": ["Shop"]}`).Is(200)
	s.Get("/street/@items?type=Named&where.name=Fruit&explain=true").Lists("stall").Equals("explain.index", `"Named(name)"`)
	s.Get("/@geo?near=0,0&q=fruit").Lists("stall")
	s.Patch("/street/shop", `{"name": "Fruit"}`).Fails(409, "value_taken")
}

func closedSchemasTakeInheritedFields(s *apitest.Server) {
	for i, keyword := range []string{"additionalProperties", "unevaluatedProperties"} {
		kind := fmt.Sprint("Closed", i)
		s.Define(kind, `{"extends": ["Located"], "schema": {"properties": {"own": {}}, "`+keyword+`": false}}`)
		s.Put("/"+kind, `{"_type": "`+kind+`", "own": 1, "at": [1, 2]}`).Is(201)
		s.Patch("/"+kind, `{"other": 1}`).Faults("/other")
	}
}

func referencesReachOtherTypes(s *apitest.Server) {
	const letter = `"schema": {"properties": {"to": {"$ref": "Address"}, "zip": {"$ref": "/@types/Address#/properties/zip"}}}`
	s.Define("Address", `{"schema": {"required": ["zip"], "properties": {"zip": {"type": "integer"}, "land": {"default": "CH"}}}}`)
	s.Define("Letter", `{`+letter+`}`)
	s.Put("/letter", `{"_type": "Letter", "to": {}, "zip": "x"}`).Faults("/to/zip", "/zip")
	s.Put("/letter", `{"_type": "Letter", "to": {"zip": 8000}}`).Is(201).Equals("to", `{"zip": 8000, "land": "CH"}`)
	s.Unchanged(func() {
		s.Put("/@types/Address", `{"schema": {"properties": {"zip": {"type": "string"}}}}`).Fails(409, "type_not_met", "/letter")
		s.Put("/@types/Address", `{}`).Fails(422, "invalid_data", "Letter")
		s.Put("/@types/Letter", `{"extends": ["Address"], `+letter+`}`).Fails(409, "type_not_met", "/letter")
		s.Delete("/@types/Address").Fails(409, "type_in_use", "Letter")
	})
	s.Put("/@types/Address", `{"schema": {"properties": {"zip": {"minimum": 1000}}}}`).Is(200)
	s.Patch("/letter", `{"to": {"zip": 1}}`).Faults("/to/zip")
}

// A change of Base races with a write of an object that only extends, holds or attaches it.
func TestWriteRacesChangeOfAnotherType(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		peer := s.Peer()
		s.Define("Base", `{}`)
		s.Define("Derived", `{"extends": ["Base"]}`)
		s.Define("Holder", `{"schema": {"properties": {"sub": {"x-types": ["Base"]}, "attached": {"x-attached": "Base"}}}}`)
		s.Put("/holder", `{"_type": "Holder"}`).Is(201)
		for round := range 9 {
			path := []string{"/derived", "/holder/@fields/sub", "/holder/@fields/attached"}[round%3]
			var change, write *apitest.Answer
			together(
				func() { change = s.Put("/@types/Base", `{"schema": {"required": ["n"]}}`).Is(200, 409) },
				func() {
					for range round / 3 * 2 { // so that the write meets each step of the change
						peer.Post("/", `{}`).Is(201)
					}
					write = peer.Put(path, `{"_type": "Derived"}`).Is(201, 422)
				},
			)
			if (change.Status == 200) == (write.Status == 201) {
				t.Fatalf("the change got %d, and the write of %s that breaks it %d", change.Status, path, write.Status)
			}
			if write.Status == 201 {
				s.Delete(path).Is(204)
			}
			s.Put("/@types/Base", `{}`).Is(200)
		}
	})
}
