package publish_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"objserver/internal/apitest"
)

func TestTypeRoutes(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		const keys = `"title": "A note", "schema": {"type": "object", "properties": {"b": {}, "a": {"$comment": "x.y"}}},
			"contains": ["Later"], "naming": "id", "indexes": [{"fields": ["-a", "b"], "unique": true, "scope": "tree"}], "text": ["a"]`
		s.Get("/@types/Note").Fails(404, "not_found", "Note")
		s.Put("/@types/Note", `{`+keys+`}`).Is(201).Equals("", `{"name": "Note", `+keys+`}`)
		read := s.Get("/@types/Note").Is(200).Equals("", `{"name": "Note", `+keys+`}`)
		s.Put("/@types/Note", read.Body).Is(200).HasHeader("Transaction-Id", "")
		s.Put("/@types/Note", `{"name": "Other", "builtIn": true, "title": "Memo"}`).Is(200).Equals("", `{"name": "Note", "title": "Memo"}`)

		names := s.Get("/@types").Is(200).Column("items", "name")
		if slices.Sort(names); !slices.Equal(names, []string{"File", "Note", "Object", "Shared", "Storage"}) {
			t.Errorf("the types are %q", names)
		}

		s.Put("/deep/note?parents=true", `{"_type": "Note"}`).Is(201)
		s.Unchanged(func() {
			s.Delete("/@types/Note").Fails(409, "type_in_use", "/deep/note")
			s.Delete("/@types/Missing").Fails(404, "not_found")
			for _, builtIn := range []string{"/@types/File", "/@types/Object", "/@types/Storage", "/@types/Shared"} {
				s.Get(builtIn).Is(200).Has(`{"builtIn": true}`)
				s.Put(builtIn, `{}`).Fails(409, "built_in_type")
				s.Delete(builtIn).Fails(409, "built_in_type")
			}
		})
		s.Delete("/deep/note").Is(204)
		s.Delete("/@types/Note").Is(204)
		s.Get("/@types/Note").Fails(404, "not_found")
		s.Put("/note", `{"_type": "Note"}`).Faults("/_type")
	})
}

func TestBadDefinitions(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		onDisk := filepath.Join(t.TempDir(), "schema.json")
		if err := os.WriteFile(onDisk, []byte(`{"type": "object"}`), 0o600); err != nil {
			t.Fatal(err)
		}
		s.Unchanged(func() {
			for _, row := range []struct{ definition, pointer string }{
				{`{"colour": "red"}`, "/colour"},
				{`{"extends": ["Missing"]}`, "/extends/0"},
				{`{"extends": ["Object", "Note"]}`, "/extends/1"},
				{`{"extends": ["Shared"]}`, "/extends/0"},
				{`{"extends": "Object"}`, "/extends"},
				{`{"permissions": []}`, "/permissions"},
				{`{"views": []}`, "/views"},
				{`{"defaultView": "card"}`, "/defaultView"},
				{`{"schema": {"properties": {"a": {"x-types": []}}}}`, "/schema/properties/a/x-types"},
				{`{"schema": {"properties": {"a": {"type": "array", "x-types": ["Car"]}}}}`, "/schema/properties/a/x-types"},
				{`{"schema": {"properties": {"a": {"x-attached": 7}}}}`, "/schema/properties/a/x-attached"},
				{`{"schema": {"properties": {"a": {"items": {"x-attached": "Profile"}}}}}`, "/schema/properties/a/items/x-attached"},
				{`{"schema": {"properties": {"a": {"x-attached": "Profile", "default": {}}}}}`, "/schema/properties/a"},
				{`{"schema": {"$ref": "Missing"}}`, "/schema"},
				{`{"schema": {"$ref": "https://json-schema.org/draft/2020-12/schema"}}`, "/schema"},
				{`{"schema": {"$ref": "Note"}}`, "/schema"},
				{`{"schema": {"$ref": "../Object"}}`, "/schema"},
				{`{"title": 7}`, "/title"},
				{`{"schema": 7}`, "/schema"},
				{`{"schema": {"type": "thing"}}`, "/schema"},
				{`{"schema": {"properties": {"a": {"pattern": "("}}}}`, "/schema"},
				{`{"schema": {"$ref": "#/$defs/missing"}}`, "/schema"},
				{`{"schema": {"$ref": "#"}}`, "/schema"},
				{`{"schema": {"$ref": "file://` + filepath.ToSlash(onDisk) + `"}}`, "/schema"},
				{`{"contains": "Note"}`, "/contains"},
				{`{"naming": "random"}`, "/naming"},
				{`{"text": [7]}`, "/text"},
				{`{"indexes": [{"fields": []}]}`, "/indexes/0"},
				{`{"indexes": [{"fields": ["a", "-a"]}]}`, "/indexes/0"},
				{`{"indexes": [{"fields": ["a..b"]}]}`, "/indexes/0"},
				{`{"indexes": [{"fields": ["a"], "scope": "world"}]}`, "/indexes/0"},
				{`{"indexes": [{"fields": ["a"], "sparse": true}]}`, "/indexes/0"},
				{`{"schema": {"properties": {"a": {"type": "array"}, "b": {"type": "array"}}}, "indexes": [{"fields": ["a", "b"]}]}`, "/indexes/0"},
			} {
				refused := s.Put("/@types/Note", row.definition).Fails(422, "invalid_data")
				if got := refused.Text("errors.0.pointer"); !strings.HasPrefix(got, row.pointer) {
					t.Errorf("%s: the fault is at %q, want it within %s", row.definition, got, row.pointer)
				}
			}
			s.Put("/@types/*", `{}`).Fails(400, "invalid_name")
			s.Put("/@types/a%2Fb", `{}`).Fails(400, "invalid_name")
		})
	})
}
