package schema_test

import (
	"testing"

	"objserver/internal/object"
	"objserver/internal/schema"
)

func doc(t *testing.T, text string) object.Doc {
	t.Helper()
	value, err := object.ParseJSON([]byte(text))
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return value.(object.Doc)
}

func typeWith(t *testing.T, rules string) *schema.Type {
	t.Helper()
	parsed, err := schema.Parse("T", object.D("schema", doc(t, rules)))
	if err != nil {
		t.Fatalf("%s: %v", rules, err)
	}
	return parsed
}

// wantStored also checks that what is stored is accepted unchanged when it is sent back.
func wantStored(t *testing.T, rules, sent, want string) {
	t.Helper()
	for _, fields := range []string{sent, want} {
		stored, faults := typeWith(t, rules).Accept(doc(t, fields))
		if got := string(object.JSON(stored)); got != want || len(faults) > 0 {
			t.Errorf("%s is stored as %s with the faults %v, want %s", fields, got, faults, want)
		}
	}
}

func TestDefaults(t *testing.T) {
	const conditional = `{"if": {"properties": {"k": {"const": 1}}, "required": ["k"]},
		"then": {"properties": {"a": {"default": "then"}}}, "else": {"properties": {"a": {"default": "else"}}}}`
	for name, c := range map[string][3]string{
		"in written order": {`{"properties": {"z": {"default": 1}, "a": {"default": null}}, "required": ["z"]}`, `{"m":0}`, `{"m":0,"z":1,"a":null}`},
		"not over null":    {`{"properties": {"a": {"default": 1}}}`, `{"a":null}`, `{"a":null}`},
		"no parent made":   {`{"properties": {"o": {"properties": {"a": {"default": 1}}}}}`, `{}`, `{}`},
		"within a default": {`{"properties": {"o": {"default": {}, "properties": {"a": {"default": 1}}}}}`, `{}`, `{"o":{"a":1}}`},
		"in elements":      {`{"properties": {"l": {"items": {"properties": {"a": {"default": 1}}}}}}`, `{"l":[{},{"a":2}]}`, `{"l":[{"a":1},{"a":2}]}`},
		"through $ref":     {`{"properties": {"a": {"$ref": "#/$defs/n"}}, "$defs": {"n": {"default": 9007199254740993}}}`, `{}`, `{"a":9007199254740993}`},
		"under an $id":     {`{"$id": "https://shop.example/t", "properties": {"a": {"$ref": "#/$defs/n"}}, "$defs": {"n": {"default": 1}}}`, `{}`, `{"a":1}`},
		"through allOf":    {`{"allOf": [{"properties": {"a": {"default": 1}}}, {"properties": {"b": {"default": 2}}}]}`, `{}`, `{"a":1,"b":2}`},
		"under odd keys":   {`{"properties": {"a/b ~%41é": {"default": 1}, "": {"default": 2}}}`, `{}`, `{"a/b ~%41é":1,"":2}`},
		"then":             {conditional, `{"k":1}`, `{"k":1,"a":"then"}`},
		"else":             {conditional, `{}`, `{"a":"else"}`},
		"dependent":        {`{"dependentSchemas": {"k": {"properties": {"a": {"default": 1}}}}}`, `{"k":0}`, `{"k":0,"a":1}`},
		"recursive":        {`{"properties": {"a": {"default": 1}, "next": {"$ref": "#"}}}`, `{"next":{"next":{}}}`, `{"next":{"next":{"a":1},"a":1},"a":1}`},
	} {
		t.Run(name, func(t *testing.T) { wantStored(t, c[0], c[1], c[2]) })
	}
}

func TestADefaultThatDecidesACondition(t *testing.T) {
	wantStored(t, `{"properties": {"k": {"default": 1}}, "if": {"required": ["k"]}, "then": {"properties": {"a": {"default": 2}}}}`, `{}`, `{"k":1,"a":2}`)
}

func TestADefaultThatHoldsItselfEnds(t *testing.T) {
	stored, faults := typeWith(t, `{"properties": {"next": {"$ref": "#", "default": {}}}}`).Accept(object.Doc{})
	if got := string(object.JSON(stored)); got != `{"next":{}}` || len(faults) > 0 {
		t.Errorf("got %s, %v", got, faults)
	}
}

func TestConvertingFillsInNoDefaults(t *testing.T) {
	stored, faults := typeWith(t, `{"properties": {"a": {"default": 1}, "at": {"format": "date-time"}}}`).Convert(doc(t, `{"at": "1970-01-01T00:00:01Z"}`))
	if object.Compare(stored, object.D("at", object.Instant(1000))) != 0 || len(faults) > 0 {
		t.Errorf("got %#v, %v", stored, faults)
	}
}

const formats = `{"properties": {"at": {"type": "string", "format": "date-time"}, "day": {"format": "date"}, "mail": {"format": "email"},
	"geo": {"type": "object", "format": "geo-point"}, "flat": {"format": "geo-flat"},
	"maybe": {"anyOf": [{"type": "null"}, {"type": "string", "format": "date-time"}]}}}`

func TestStoredFormats(t *testing.T) {
	const point = `{"geo":{"type":"Point","coordinates":[8.5,47]}}`
	for sent, want := range map[string]string{
		`{"at": "2026-01-05T10:30:00.1239+01:00"}`: `{"at":"2026-01-05T09:30:00.123Z"}`,
		`{"maybe": "2026-01-05T09:30:00Z"}`:        `{"maybe":"2026-01-05T09:30:00.000Z"}`,
		`{"day": "2024-02-29", "maybe": null}`:     `{"day":"2024-02-29","maybe":null}`,
		`{"geo": [8.5, 47]}`:                       point,
		`{"geo": {"lat": 47, "lon": 8.5}}`:         point,
		`{"flat": [1, 2]}`:                         `{"flat":{"lon":1,"lat":2}}`,
	} {
		wantStored(t, formats, sent, want)
	}
}
