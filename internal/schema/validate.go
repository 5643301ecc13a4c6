package schema

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/santhosh-tekuri/jsonschema/v5"

	"objserver/internal/object"
)

var aboutEmptyKey = regexp.MustCompile(`/(properties/|unevaluatedProperties)(/[^/]+)?$`)

// native turns a value into what the validator takes.
func native(value any) any {
	return nativeWith(value, func(number any) any { return json.Number(object.JSON(number)) })
}

func nativeWith(value any, number func(any) any) any {
	switch v := value.(type) {
	case object.Doc:
		members := make(map[string]any, len(v))
		for _, field := range v {
			members[field.Key] = nativeWith(field.Value, number)
		}
		return members
	case []any:
		elements := make([]any, len(v))
		for i, element := range v {
			elements[i] = nativeWith(element, number)
		}
		return elements
	case int64, float64:
		return number(value)
	case object.Instant, object.ID:
		return fmt.Sprint(v)
	}
	return value
}

// fromNative reverses native, but for the order of keys.
func fromNative(value any) any {
	switch v := value.(type) {
	case map[string]any:
		doc := make(object.Doc, 0, len(v))
		for key, member := range v {
			doc = append(doc, object.Field{Key: key, Value: fromNative(member)})
		}
		return doc
	case []any:
		elements := make([]any, len(v))
		for i, element := range v {
			elements[i] = fromNative(element)
		}
		return elements
	case json.Number:
		if integer, err := v.Int64(); err == nil {
			return integer
		}
		float, _ := v.Float64()
		return float
	}
	return value
}

func (r *rules) validate(n node, value any) object.Faults {
	// Most values are valid. That is found sooner without the schema that joins a lineage
	// of one, and without spelling numbers as a message should.
	direct := n
	if n == r.root && len(n.AllOf) == 1 {
		direct = n.AllOf[0].Ref
	}
	if r.passes(direct, value) {
		return nil
	}
	err := n.Validate(native(value))
	if invalid, ok := errors.AsType[*jsonschema.ValidationError](err); ok {
		return r.faultsOf(invalid, value)
	} else if err != nil {
		return object.Faults{{Detail: err.Error()}}
	}
	return nil
}

// faultsOf flattens the validator's tree of errors into one fault for each thing to mend.
func (r *rules) faultsOf(invalid *jsonschema.ValidationError, whole any) object.Faults {
	var faults object.Faults
	r.collect(invalid, whole, &faults)
	return sorted(faults)
}

// sorted puts faults in a fixed order, since the validator walks maps.
func sorted(faults object.Faults) object.Faults {
	slices.SortFunc(faults, func(a, b object.Fault) int {
		return cmp.Or(strings.Compare(a.Pointer, b.Pointer), strings.Compare(a.Detail, b.Detail))
	})
	return slices.Compact(faults)
}

func (r *rules) collect(e *jsonschema.ValidationError, whole any, faults *object.Faults) {
	pointer := unescapePointer(e.InstanceLocation)
	switch {
	case len(e.Causes) == 0:
		// The validator takes the step to an empty key for no step at all.
		if _, hasEmpty := object.Follow(whole, pointer+"/"); hasEmpty && aboutEmptyKey.MatchString(e.KeywordLocation) {
			pointer += "/"
		}
		r.describe(e, pointer, whole, faults)
	case e.Message == "anyOf failed" || e.Message == "oneOf failed":
		var reasons object.Faults
		for _, cause := range e.Causes {
			r.collect(cause, whole, &reasons)
		}
		var details []string
		for _, reason := range reasons[:min(len(reasons), 5)] {
			details = append(details, strings.TrimPrefix(strings.TrimPrefix(reason.Pointer, pointer)+": "+reason.Detail, ": "))
		}
		faults.Add(pointer, "fits none of the alternatives (%s)", strings.Join(details, "; "))
	case strings.HasSuffix(e.KeywordLocation, "/minContains"):
		faults.Add(pointer, "too few elements fit the schema's contains")
	default:
		for _, cause := range e.Causes {
			r.collect(cause, whole, faults)
		}
	}
}

// describe words one error. Those about an object's keys get a pointer to each key.
func (r *rules) describe(e *jsonschema.ValidationError, pointer string, whole any, faults *object.Faults) {
	valueHere := func() any {
		value, _ := object.Follow(whole, pointer)
		return value
	}
	switch keyword := path.Base(e.KeywordLocation); {
	case strings.HasPrefix(e.Message, "missing properties: "), strings.HasPrefix(e.Message, "additionalProperties "):
		detail := "is required"
		if keyword != "required" {
			detail = "is not a field of this type"
		}
		for _, key := range quotedKeys(e.Message) {
			faults.Add(object.Pointer(pointer, key), "%s", detail)
		}
	case strings.HasPrefix(e.Message, "property ") && len(quotedKeys(e.Message)) == 2:
		keys := quotedKeys(e.Message)
		faults.Add(object.Pointer(pointer, keys[0]), "is required when %s is given", keys[1])
	case keyword == "format" && r.at(e.AbsoluteKeywordLocation) != nil:
		faults.Add(pointer, "%s", formatFault(fmt.Sprint(r.at(e.AbsoluteKeywordLocation)), valueHere()))
	default:
		faults.Add(pointer, "%s", object.Clip(e.Message, 500))
	}
}

func formatFault(format string, value any) string {
	text := object.Shorten(string(object.JSON(value)))
	switch format {
	case formatSphere, formatFlat:
		_, _, err := coordinatesOf(value, format == formatFlat)
		return fmt.Sprint(err)
	case formatInstant:
		return text + " is not a date-time with its zone, such as 2026-01-05T09:30:00Z"
	case "date":
		return text + " is not a date, such as 2026-01-05"
	}
	return text + " is not a valid " + format
}

// quotedKeys reads the keys out of a message of the validator's, which is the
// only place where it names them: as Go strings, but in single quotes.
func quotedKeys(message string) []string {
	var keys []string
	for _, rest, found := strings.Cut(message, "'"); found; _, rest, found = strings.Cut(rest, "'") {
		var key []rune
		for rest != "" && rest[0] != '\'' {
			r, _, tail, err := strconv.UnquoteChar(rest, '\'')
			if err != nil {
				r, tail = '\\', rest[1:]
			}
			key, rest = append(key, r), tail
		}
		keys, rest = append(keys, string(key)), strings.TrimPrefix(rest, "'")
	}
	return keys
}
