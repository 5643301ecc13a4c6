package schema

import (
	"errors"
	"fmt"
	"slices"

	"objserver/internal/object"
	"objserver/internal/page"
	"objserver/internal/query"
)

const maxTextFields = 64

// definition is a type as it was written, checked as far as it can be alone.
type definition struct {
	Name       string
	Definition object.Doc
	BuiltIn    bool
	Contains   []string // empty for a leaf
	NamesByID  bool

	schema      any // nil if it has none
	extends     []string
	text        []query.Path
	ownIndexes  []index
	views       map[string]*page.Template
	defaultView string
	guards      []Guard
}

// parseDefinition checks a definition. Its faults have pointers into it.
func parseDefinition(name string, written object.Doc) (*definition, object.Faults) {
	// These two are in every answer, so a definition that was read can be put back.
	p := parser{definition: &definition{Name: name, Definition: written.Without("name", "builtIn")}}
	for _, field := range p.Definition {
		p.parseKey(field.Key, field.Value, object.Pointer("", field.Key))
	}
	return p.definition, p.faults
}

// is reports whether the definition is just that.
func (d *definition) is(written object.Doc) bool {
	return d != nil && d.Definition.Equal(written)
}

type parser struct {
	*definition
	faults object.Faults
}

func (p *parser) parseKey(key string, value any, pointer string) {
	switch key {
	case "schema":
		if p.schema = value; value == nil {
			p.faults.Add(pointer, "expected a JSON Schema, not null")
		}
	case "extends":
		p.eachString(value, pointer, func(parent string) error {
			if p.extends = append(p.extends, parent); parent == Shared {
				return errors.New("the type Shared cannot be extended")
			}
			return nil
		})
	case "permissions":
		p.parsePermissions(value, pointer)
	case "views":
		p.parseViews(value, pointer)
	case "defaultView":
		if p.defaultView, _ = value.(string); p.defaultView == "" {
			p.faults.Add(pointer, "expected the name of a view")
		}
	case "title", "description":
		if _, ok := value.(string); !ok {
			p.faults.Add(pointer, "expected a string, not %s", object.KindOf(value))
		}
	case "contains":
		p.eachString(value, pointer, func(child string) error {
			if child != anyType && !typeName.MatchString(child) {
				return fmt.Errorf(`%s is neither a type's name nor "*"`, object.Quote(child))
			}
			if !slices.Contains(p.Contains, child) {
				p.Contains = append(p.Contains, child)
			}
			return nil
		})
	case "naming":
		if p.NamesByID = value == "id"; !p.NamesByID {
			p.faults.Add(pointer, `expected "id"; leave it out to let callers choose names`)
		}
	case "indexes":
		p.parseIndexes(value, pointer)
	case "text":
		p.eachString(value, pointer, p.addText)
	default:
		p.faults.Add(pointer, "unknown key; a type has title, description, schema, extends, contains, naming, indexes, text, permissions, views and defaultView")
	}
}

func (p *parser) addText(dotted string) error {
	path, err := query.ParsePath(dotted)
	switch {
	case err != nil:
		return err
	case object.IsServerKey(path[0]):
		return fmt.Errorf("%s is the server's; the name is always searched", path[0])
	case len(p.text) == maxTextFields:
		return fmt.Errorf("there are more than %d fields", maxTextFields)
	}
	p.text = append(p.text, path)
	return nil
}

// eachString takes each element of what must be an array of strings.
func (p *parser) eachString(value any, pointer string, take func(string) error) {
	list, ok := value.([]any)
	if !ok {
		p.faults.Add(pointer, "expected an array of strings, not %s", object.KindOf(value))
	}
	for i, item := range list {
		err := fmt.Errorf("expected a string, not %s", object.KindOf(item))
		if text, ok := item.(string); ok {
			err = take(text)
		}
		if err != nil {
			p.faults.Add(fmt.Sprintf("%s/%d", pointer, i), "%v", err)
		}
	}
}
