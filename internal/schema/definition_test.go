package schema_test

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"objserver/internal/object"
	"objserver/internal/schema"
)

func TestBadDefinitionsNameTheirFault(t *testing.T) {
	for definition, pointer := range map[string]string{
		`{"title": 1}`:                                 "/title",
		`{"contain": []}`:                              "/contain",
		`{"contains": ["A", "no good"]}`:               "/contains/1",
		`{"naming": "slug"}`:                           "/naming",
		`{"text": ["_name"]}`:                          "/text/0",
		`{"indexes": [{"fields": []}]}`:                "/indexes/0/fields",
		`{"schema": 7}`:                                "/schema",
		`{"schema": null}`:                             "/schema",
		`{"schema": {"type": "text"}}`:                 "/schema/type",
		`{"schema": {"pattern": "("}}`:                 "/schema/pattern",
		`{"schema": {"pattern": "(?=a)"}}`:             "/schema/pattern",
		`{"schema": {"multipleOf": 0}}`:                "/schema/multipleOf",
		`{"schema": {"patternProperties": {"(": {}}}}`: "/schema/patternProperties",
		`{"schema": {"properties": {"_id": {}}}}`:      "/schema/properties/_id",
		`{"schema": {"properties": {"a": {"type": "string", "default": 1}}}}`: "/schema/properties/a/default",
		`{"schema": {"$ref": "#/$defs/missing"}}`:                             "/schema",
		`{"schema": {"$ref": "#"}}`:                                           "/schema",
		`{"schema": {"anyOf": [{"type": "string"}, {"$ref": "#"}]}}`:          "/schema",
		`{"schema": {"properties": {"p": {"$ref": "#/$defs/a"}}, "$defs": {"a": {"$ref": "#/$defs/b"}, "b": {"allOf": [{"$ref": "#/$defs/a"}]}}}}`: "/schema",
		`{"schema": {"additionalProperties": {"type": "array"}}, "indexes": [{"fields": ["a", "b"]}]}`:                                             "/indexes/0/fields",
	} {
		t.Run(definition, func(t *testing.T) {
			_, err := schema.Parse("T", doc(t, definition))
			if !object.Is(err, object.Invalid) || !strings.HasPrefix(object.AsError(err).Faults[0].Pointer, pointer) {
				t.Errorf("got %v, want a fault at %s", err, pointer)
			}
		})
	}
}

func TestNothingIsLoadedFromElsewhere(t *testing.T) {
	file := filepath.Join(t.TempDir(), "schema.json")
	if err := os.WriteFile(file, []byte("{}"), 0o600); err != nil {
		t.Fatal(err)
	}
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { t.Errorf("%s was fetched", r.URL) }))
	defer server.Close()
	for _, address := range []string{"file://" + filepath.ToSlash(file), filepath.ToSlash(file), server.URL + "/schema.json"} {
		for _, keyword := range []string{"$ref", "$dynamicRef", "$schema"} {
			if _, err := schema.Parse("T", object.D("schema", object.D(keyword, address))); !object.Is(err, object.Invalid) {
				t.Errorf("%s to %s: got %v", keyword, address, err)
			}
		}
	}
}
