package publish_test

import (
	"maps"
	"net/http"
	"path"
	"slices"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"objserver/internal/apitest"
	"objserver/internal/publish"
)

func TestDescriptionMatchesRoutes(t *testing.T) {
	t.Parallel()
	doc, err := apitest.Description()
	if err != nil {
		t.Fatal(err)
	}
	described, served := describedRoutes(doc), servedRoutes()
	for route, params := range served {
		if want, found := described[route]; !found {
			t.Errorf("%s is not in openapi.yaml", route)
		} else if !slices.Equal(params, want) {
			t.Errorf("%s takes %q, but openapi.yaml says %q", route, params, want)
		}
	}
	for route := range described {
		if _, found := served[route]; !found {
			t.Errorf("%s is in openapi.yaml, but is not served", route)
		}
	}
}

// implied reports whether a method comes with a route, rather than being one.
func implied(method string) bool { return method == http.MethodHead || method == http.MethodOptions }

// servedRoutes returns the sorted query parameters of each "METHOD path".
func servedRoutes() map[string][]string {
	routes := map[string][]string{}
	for _, route := range publish.Routes() {
		if implied(route.Method) {
			continue
		}
		params := slices.Sorted(slices.Values(route.Params))
		routes[route.Method+" /"+route.View] = params
		if !route.RootOnly {
			routes[route.Method+" "+path.Join("/{path}", route.View)] = params
		}
	}
	return routes
}

func describedRoutes(doc *openapi3.T) map[string][]string {
	routes := map[string][]string{}
	for template, item := range doc.Paths.Map() {
		for method, operation := range item.Operations() {
			if implied(method) {
				continue
			}
			var params []string
			for _, param := range operation.Parameters {
				if param.Value.In == openapi3.ParameterInQuery {
					params = append(params, param.Value.Name)
				}
			}
			routes[method+" "+template] = slices.Sorted(slices.Values(params))
		}
	}
	return routes
}

func TestServedDescription(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		s.Define("Person", `{"schema": {"type": "object", "required": ["name"],
			"$defs": {"word": {"type": "string", "minLength": 1}},
			"properties": {"name": {"$ref": "#/$defs/word"}, "nick": {"type": ["string", "null"]},
				"kind": {"const": "human"}, "age": {"type": "integer", "exclusiveMinimum": 0},
				"tags": {"type": "array"}, "due": {"anyOf": [{"const": "never"}, {"format": "date"}]},
				"work": {"type": ["object", "null"], "format": "geo-flat"}, "home": {"format": "geo-point"}},
			"if": {"required": ["nick"]}, "then": {"required": ["age"]}}}`)
		ann := s.Put("/ann", `{"_type": "Person", "name": "Ann", "nick": null, "age": 30, "home": [1, 2],
			"work": null, "due": "never", "tags": [null]}`).Is(201)

		person := servedSchemas(t, s.Client)["type.Person"]
		if person == nil {
			t.Fatal("there is no schema type.Person")
		}
		if err := person.Value.VisitJSON(ann.At("")); err != nil {
			t.Errorf("a Person does not meet type.Person: %v", err)
		}
		if err := person.Value.VisitJSON(s.Get("/").At("")); err == nil {
			t.Error("the root, which has no name, meets type.Person")
		}
		if public := servedSchemas(t, s.Anonymous()); public["Object"] == nil || public["type.Person"] != nil {
			t.Errorf("a caller who may not view the root gets the schemas %q", slices.Sorted(maps.Keys(public)))
		}

		s.Delete("/ann").Is(204)
		s.Delete("/@types/Person").Is(204)
		if servedSchemas(t, s.Client)["type.Person"] != nil {
			t.Error("a deleted type is still described")
		}
	})
}

func servedSchemas(t *testing.T, c *apitest.Client) openapi3.Schemas {
	t.Helper()
	doc, err := openapi3.NewLoader().LoadFromData([]byte(c.Get("/@openapi.json").Is(200).Body))
	if err == nil {
		err = doc.Validate(t.Context())
	}
	if err != nil {
		t.Fatalf("the served description is not valid OpenAPI: %v", err)
	}
	return doc.Components.Schemas
}
