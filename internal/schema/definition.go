package schema

import (
	"fmt"
	"slices"

	"objserver/internal/object"
	"objserver/internal/query"
)

const maxTextFields = 64

// notBuilt are the keys that this version knows of but cannot honour.
var notBuilt = []string{"extends", "permissions", "views", "defaultView"}

// Parse checks a definition. Its faults have pointers into the definition.
func Parse(name string, definition object.Doc) (*Type, error) {
	if err := CheckName(name); err != nil {
		return nil, err
	}
	// These two are in every answer, so a definition that was read can be put back.
	p := parser{Type: &Type{Name: name, Definition: definition.Without("name", "builtIn")}}
	if schema, ok := definition.Get("schema"); ok { // first, since indexes are checked against it
		p.parseSchema(schema)
	}
	for _, field := range p.Definition {
		p.parseKey(field.Key, field.Value, object.Pointer("", field.Key))
	}
	return p.Type, p.faults.Err()
}

type parser struct {
	*Type
	faults object.Faults
}

func (p *parser) parseSchema(schema any) {
	var faults object.Faults
	if p.rules, faults = compile(schema); len(faults) == 0 {
		p.Geo = p.rules.geoFields()
	}
	p.faults.AddBelow("/schema", faults)
	for _, field := range p.Geo {
		p.checkIndexName(field.Index(), "/schema")
	}
}

func (p *parser) parseKey(key string, value any, pointer string) {
	switch key {
	case "schema":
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
		if slices.Contains(notBuilt, key) {
			p.faults.Add(pointer, "this version of objserver does not support %s", key)
		} else {
			p.faults.Add(pointer, "unknown key; a type has title, description, schema, contains, naming, indexes and text")
		}
	}
}

func (p *parser) addText(dotted string) error {
	path, err := query.ParsePath(dotted)
	switch {
	case err != nil:
		return err
	case object.IsServerKey(path[0]):
		return fmt.Errorf("%s is the server's; the name is always searched", path[0])
	case len(p.Text) == maxTextFields:
		return fmt.Errorf("there are more than %d fields", maxTextFields)
	}
	p.Text = append(p.Text, path)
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
