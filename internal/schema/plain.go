package schema

import (
	"math/big"
	"reflect"
	"slices"
	"unicode/utf8"

	"github.com/santhosh-tekuri/jsonschema/v5"

	"objserver/internal/object"
)

// The validator needs a copy of each value, and builds sets and paths for errors that there
// mostly are not. So the commonest keywords are first tried here, on the value as it is. This
// only ever says that a value is valid. Every other keyword, and every fault, is the validator's.

// plainKeywords are the fields of a compiled schema that [rules.passes] heeds, or that assert nothing.
var plainKeywords = []string{
	"Types", "Format", "Required", "Properties", "MinLength", "MaxLength", "Minimum", "Maximum",
	"Location", "Draft", "ContainsEval", "Title", "Description", "Default", "Comment", "ReadOnly", "WriteOnly", "Examples", "Deprecated",
}

// findPlain notes the nodes that have no other keywords.
func (r *rules) findPlain(nodes []node) {
	if slices.ContainsFunc(nodes, func(n node) bool { return n.DynamicRef != nil || n.RecursiveRef != nil }) {
		return // what those mean depends on the way to them
	}
	r.plain = map[node]bool{}
	unset := reflect.ValueOf(jsonschema.Schema{MinProperties: -1, MaxProperties: -1, MinItems: -1, MaxItems: -1, MinContains: 1, MaxContains: -1})
	for _, n := range nodes {
		r.plain[n] = n.Format == "" || isStoredFormat(n.Format)
		for field, value := range reflect.ValueOf(*n).Fields() {
			if field.IsExported() && !slices.Contains(plainKeywords, field.Name) && !reflect.DeepEqual(value.Interface(), unset.FieldByIndex(field.Index).Interface()) {
				r.plain[n] = false
			}
		}
	}
}

// passes reports whether a value is valid.
func (r *rules) passes(n node, value any) bool {
	return r.plain[n] && r.passesPlainly(n, value) || n.Validate(nativeWith(value, func(number any) any { return number })) == nil
}

func (r *rules) passesPlainly(n node, value any) bool {
	is := func(name string) bool { return len(n.Types) == 0 || slices.Contains(n.Types, name) }
	switch v := value.(type) {
	case object.Doc:
		if isPointFormat(n.Format) {
			if _, _, err := coordinatesOf(value, n.Format == formatFlat); err != nil {
				return false
			}
		}
		return is("object") && r.membersPass(n, v)
	case string:
		length := utf8.RuneCountInString(v)
		return n.Format == "" && is("string") && length >= n.MinLength && (n.MaxLength < 0 || length <= n.MaxLength)
	case int64:
		return n.Format == "" && (is("integer") || is("number")) && within(v, n.Minimum, n.Maximum)
	case float64:
		return n.Format == "" && is("number") && n.Minimum == nil && n.Maximum == nil
	case bool:
		return n.Format == "" && is("boolean")
	}
	return false
}

func (r *rules) membersPass(n node, doc object.Doc) bool {
	lacks := func(key string) bool {
		_, has := doc.Get(key)
		return !has
	}
	return !slices.ContainsFunc(n.Required, lacks) && !slices.ContainsFunc(doc, func(field object.Field) bool {
		below := n.Properties[field.Key]
		return below != nil && !r.passes(below, field.Value)
	})
}

// within reports whether an integer lies between bounds, if those are integers too.
func within(number int64, least, most *big.Rat) bool {
	whole := func(bound *big.Rat) bool { return bound.IsInt() && bound.Num().IsInt64() }
	return (least == nil || whole(least) && number >= least.Num().Int64()) && (most == nil || whole(most) && number <= most.Num().Int64())
}
