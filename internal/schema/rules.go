package schema

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/url"
	"strings"

	"github.com/santhosh-tekuri/jsonschema/v5"

	"objserver/internal/object"
)

// schemaURL names a type's schema to the validator.
const schemaURL = "objserver:///schema"

// node is one schema within a type's.
type node = *jsonschema.Schema

// rules is a compiled JSON Schema.
type rules struct {
	root   node
	source any // as it was written, since compiling loses the order of keys
	// shaping holds the nodes at or below which there is a default or a stored format.
	shaping map[node]bool
	// defaults holds, for each node, the defaults of its properties in their written order.
	defaults map[node][]defaultValue
}

type defaultValue struct {
	key   string
	value any
	from  node
}

func compile(source any) (*rules, object.Faults) {
	compiler := jsonschema.NewCompiler()
	compiler.Draft, compiler.AssertFormat, compiler.Formats = jsonschema.Draft2020, true, formatChecks()
	compiler.LoadURL = func(address string) (io.ReadCloser, error) {
		return nil, fmt.Errorf("%s is outside the schema, and nothing is loaded from elsewhere", object.Quote(address))
	}
	r := &rules{source: source}
	err := compiler.AddResource(schemaURL, bytes.NewReader(object.JSON(source)))
	if err == nil {
		r.root, err = compiler.Compile(schemaURL)
	}
	if err != nil {
		return nil, compileFaults(err, source)
	}
	nodes := reachable(r.root, subschemas)
	for _, n := range nodes {
		allowPointForms(n)
	}
	r.findShaping(nodes)
	return r, r.check(nodes)
}

func compileFaults(err error, source any) object.Faults {
	if invalid, ok := errors.AsType[*jsonschema.ValidationError](err); ok {
		return (*rules)(nil).faultsOf(invalid, source)
	}
	if wrapped, ok := errors.AsType[*jsonschema.SchemaError](err); ok {
		err = wrapped.Err
	}
	return object.Faults{{Detail: strings.NewReplacer(schemaURL, "", "jsonschema: ", "").Replace(err.Error())}}
}

// check finds what is valid JSON Schema, but would not work.
func (r *rules) check(nodes []node) (faults object.Faults) {
	for _, n := range reachable(r.root, inPlace) {
		for key, property := range n.Properties {
			if object.IsServerKey(key) {
				faults.Add(r.pointerTo(property.Location), "top-level keys that start with _ are the server's")
			}
		}
	}
	for _, n := range nodes {
		for _, keyword := range []string{"x-types", "x-attached"} {
			if _, used := r.written(n).Get(keyword); used {
				faults.Add(r.pointerTo(n.Location)+"/"+keyword, "this version of objserver does not support %s", keyword)
			}
		}
		if value, ok := r.written(n).Get("default"); ok {
			shaped := (&shaper{rules: r, fill: true, filling: []node{n}}).shape(value, []node{n})
			faults.AddBelow(r.pointerTo(n.Location)+"/default", r.validate(n, shaped))
		}
	}
	return sorted(faults)
}

// pointerTo turns the validator's location of something in the schema into a JSON Pointer.
func (r *rules) pointerTo(location string) string {
	_, fragment, _ := strings.Cut(location, "#")
	return unescapePointer(fragment)
}

func unescapePointer(escaped string) string {
	if pointer, err := url.PathUnescape(escaped); err == nil {
		return pointer
	}
	return escaped
}

// at returns what is written at a location, unless that is in one of JSON Schema's own schemas.
func (r *rules) at(location string) any {
	if r == nil || !strings.HasPrefix(location, r.root.Location) {
		return nil
	}
	value, _ := object.Follow(r.source, r.pointerTo(location))
	return value
}

func (r *rules) written(n node) object.Doc {
	doc, _ := r.at(n.Location).(object.Doc)
	return doc
}

func (r *rules) findShaping(nodes []node) {
	r.shaping, r.defaults = map[node]bool{}, map[node][]defaultValue{}
	for _, n := range nodes {
		for _, property := range object.At[object.Doc](r.written(n), "properties") {
			for _, from := range reachable(n.Properties[property.Key], always) {
				if value, ok := r.written(from).Get("default"); ok {
					r.defaults[n] = append(r.defaults[n], defaultValue{property.Key, value, from})
					break
				}
			}
		}
		r.shaping[n] = isStoredFormat(n.Format) || len(r.defaults[n]) > 0
	}
	for spread := true; spread; {
		spread = false
		for _, n := range nodes {
			for _, sub := range subschemas(n) {
				if r.shaping[sub] && !r.shaping[n] {
					r.shaping[n], spread = true, true
				}
			}
		}
	}
}

// apply shapes fields and validates the result. Nil rules take anything.
func (r *rules) apply(fields object.Doc, fill bool) (object.Doc, object.Faults) {
	s := shaper{rules: r, fill: fill}
	if r == nil {
		return s.shapeDoc(fields, nil), nil
	}
	shaped := s.shapeDoc(fields, []node{r.root})
	return shaped, r.validate(r.root, shaped)
}
