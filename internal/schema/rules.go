package schema

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/santhosh-tekuri/jsonschema/v5"

	"objserver/internal/object"
)

// Each type's schema has a URL beside the others', so that "$ref": "Address" and
// "$ref": "/@types/Address" both reach the type Address.
const (
	typesURL = "objserver:///@types/"
	rootURL  = "objserver:///all"
)

// metaSchemaURL matches the schemas that the validator has built in, and so never asks to load.
var metaSchemaURL = regexp.MustCompile(`^https?://json-schema\.org/(draft|schema)`)

// node is one schema within a type's.
type node = *jsonschema.Schema

// rules is the compiled JSON Schema of a type, with those that it extends or refers to.
type rules struct {
	root node
	// uses holds the definitions that it was compiled from.
	uses []*definition
	// sources holds each schema as it was written, by URL, since compiling loses the order of keys.
	sources map[string]any
	// shaping holds the nodes at or below which there is a default, a stored format or a sub-item.
	shaping map[node]bool
	// plain holds the nodes whose keywords are all quick to try.
	plain map[node]bool
	// defaults holds, for each node, the defaults of its properties in their written order.
	defaults map[node][]defaultValue
	// subItems holds the types that the nodes with x-types take.
	subItems map[node][]string
	// attached holds the most specific type of each attached object, and attachedAll every type that it must be.
	attached    map[string]string
	attachedAll map[string][]string
}

type defaultValue struct {
	key   string
	value any
	from  node
}

// compile compiles the schemas of a lineage into one. The faults' pointers are into the first.
func compile(lineage []*definition, all map[string]*definition) (*rules, object.Faults) {
	r := &rules{
		uses: slices.Clone(lineage), sources: map[string]any{},
		subItems: map[node][]string{}, attached: map[string]string{}, attachedAll: map[string][]string{},
	}
	compiler := jsonschema.NewCompiler()
	compiler.Draft, compiler.AssertFormat, compiler.Formats = jsonschema.Draft2020, true, formatChecks()
	compiler.LoadURL = func(address string) (io.ReadCloser, error) { return r.load(address, all) }
	var parts []any
	for _, d := range lineage {
		if d.schema != nil {
			parts = append(parts, object.D("$ref", typesURL+d.Name))
		}
	}
	err := compiler.AddResource(rootURL, bytes.NewReader(object.JSON(object.D("allOf", parts))))
	if err == nil {
		r.root, err = compiler.Compile(rootURL)
	}
	if err != nil {
		return nil, compileFaults(err, lineage[0].schema)
	}
	nodes := reachable(r.root, subschemas)
	if slices.ContainsFunc(nodes, func(n node) bool { return metaSchemaURL.MatchString(n.Location) }) {
		return nil, object.Faults{{Detail: "JSON Schema's own schemas are not types, and nothing is loaded from elsewhere"}}
	}
	for _, n := range nodes {
		allowPointForms(n)
	}
	r.allowInherited()
	faults := r.readKeywords(nodes)
	r.findShaping(nodes)
	r.findPlain(nodes)
	return r, sorted(append(faults, r.check(nodes)...))
}

// load gives the validator another type's schema, and nothing else.
func (r *rules) load(address string, all map[string]*definition) (io.ReadCloser, error) {
	name, isType := strings.CutPrefix(address, typesURL)
	d := all[name]
	if !isType || d == nil {
		return nil, fmt.Errorf("%s is not a type, and nothing is loaded from elsewhere", object.Quote(name))
	}
	source := d.schema
	if doc, ok := source.(object.Doc); ok {
		r.sources[strings.TrimSuffix(object.At[string](doc, "$id"), "#")] = source
	} else if source == nil {
		source = true
	}
	r.uses, r.sources[address] = append(r.uses, d), source
	return io.NopCloser(bytes.NewReader(object.JSON(source))), nil
}

// allowInherited lets a schema that is closed to other fields have those of the
// types beside it in the lineage, which JSON Schema's allOf would not.
func (r *rules) allowInherited() {
	anything := &jsonschema.Schema{Always: new(true)}
	top := reachable(r.root, always)
	for _, part := range r.root.AllOf {
		closed := part.Ref
		if rest := closed.UnevaluatedProperties; closed.AdditionalProperties != false && (rest == nil || rest.Always == nil) {
			continue
		}
		closed.Properties = maps.Collect(maps.All(closed.Properties))
		for _, other := range slices.DeleteFunc(slices.Clone(top), func(n node) bool { return slices.Contains(reachable(closed, always), n) }) {
			for key := range other.Properties {
				closed.Properties[key] = cmp.Or(closed.Properties[key], anything)
			}
		}
	}
}

func compileFaults(err error, source any) object.Faults {
	if invalid, ok := errors.AsType[*jsonschema.ValidationError](err); ok {
		return (*rules)(nil).faultsOf(invalid, source)
	}
	if wrapped, ok := errors.AsType[*jsonschema.SchemaError](err); ok {
		err = wrapped.Err
	}
	return object.Faults{{Detail: strings.NewReplacer(typesURL, "", "jsonschema: ", "").Replace(err.Error())}}
}

// check finds what is valid JSON Schema, but would not work.
func (r *rules) check(nodes []node) (faults object.Faults) {
	for _, n := range reachable(r.root, inPlace) {
		for key, property := range n.Properties {
			if object.IsServerKey(key) {
				faults.Add(r.pointerTo(property.Location), "top-level keys that start with _ are the server's")
			}
			if r.attached[key] != "" && slices.ContainsFunc(r.defaults[n], func(d defaultValue) bool { return d.key == key }) {
				faults.Add(r.pointerTo(property.Location), "%s is an attached object, which has no default", key)
			}
		}
	}
	for _, n := range nodes {
		if value, ok := r.written(n).Get("default"); ok {
			shaped := (&shaper{rules: r, fill: true, filling: []node{n}}).shape(value, []node{n})
			faults.AddBelow(r.pointerTo(n.Location)+"/default", r.validate(n, shaped))
		}
	}
	return faults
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
	address, _, _ := strings.Cut(location, "#")
	if r == nil || address == "" {
		return nil
	}
	value, _ := object.Follow(r.sources[address], r.pointerTo(location))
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
		r.shaping[n] = isStoredFormat(n.Format) || len(r.defaults[n]) > 0 || r.subItems[n] != nil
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
