package publish

import (
	"cmp"
	"net/http"
	"sync"

	"go.yaml.in/yaml/v3"

	"objserver/api"
	"objserver/internal/object"
)

// onceDescription reads the API's description when it is first asked for.
func onceDescription() func() (object.Doc, error) {
	return sync.OnceValues(func() (object.Doc, error) {
		var root yaml.Node
		if err := yaml.Unmarshal(api.OpenAPI, &root); err != nil {
			return nil, err
		}
		return fromYAML(root.Content[0]).(object.Doc), nil
	})
}

// fromYAML keeps the order of keys, which decoding into a map would lose.
func fromYAML(node *yaml.Node) any {
	switch node.Kind {
	case yaml.AliasNode:
		return fromYAML(node.Alias)
	case yaml.MappingNode:
		doc := object.Doc{}
		for i := 0; i < len(node.Content); i += 2 {
			doc = append(doc, object.Field{Key: node.Content[i].Value, Value: fromYAML(node.Content[i+1])})
		}
		return doc
	case yaml.SequenceNode:
		list := make([]any, len(node.Content))
		for i, item := range node.Content {
			list[i] = fromYAML(item)
		}
		return list
	default:
		if node.Tag != "!!str" { // a number, a boolean or null, in JSON's spelling
			return object.RawJSON(node.Value)
		}
		return node.Value
	}
}

func (c *call) openAPI() (*response, error) {
	description, err := c.description()
	if err != nil {
		return nil, err
	}
	types, err := c.session.DescribedTypes()
	if err != nil {
		return nil, err
	}
	components := object.At[object.Doc](description, "components")
	schemas := object.At[object.Doc](components, "schemas")
	for _, t := range types {
		schemas = schemas.With("type."+t.Name, describeType(t))
	}
	description = description.With("components", components.With("schemas", schemas)).
		With("servers", []any{object.D("url", cmp.Or(c.base.prefix, "/"))})
	return jsonResponse(http.StatusOK, description).tagged(nil), nil
}
