package schema

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"objserver/internal/object"
)

func pick(dice *rand.Rand, choices ...string) string { return choices[dice.IntN(len(choices))] }

func randomSchema(dice *rand.Rand, depth int) string {
	var keywords []string
	for _, choices := range [][]string{
		{`"type": "string"`, `"type": "integer"`, `"type": "number"`, `"type": "object"`, `"type": ["boolean", "null"]`},
		{`"format": "geo-point"`, `"format": "geo-flat"`, `"format": "date-time"`, `"format": "email"`},
		{`"minimum": 1`, `"minimum": 1.5`, `"exclusiveMinimum": 1`}, {`"maximum": 2`, `"maximum": 1e30`, `"multipleOf": 2`},
		{`"minLength": 2`, `"pattern": "^a"`}, {`"maxLength": 2`, `"enum": ["a", 2]`},
		{`"required": ["a"]`, `"additionalProperties": false`, `"maxProperties": 1`, `"not": {}`},
	} {
		if dice.IntN(5) == 0 {
			keywords = append(keywords, pick(dice, choices...))
		}
	}
	if depth > 0 {
		keywords = append(keywords, fmt.Sprintf(`"properties": {"a": %s, "b": %s}`, randomSchema(dice, depth-1), randomSchema(dice, dice.IntN(depth))))
	}
	return "{" + strings.Join(keywords, ", ") + "}"
}

func randomValue(dice *rand.Rand, depth int) string {
	if depth > 0 && dice.IntN(4) > 0 {
		return fmt.Sprintf(`{%q: %s, "b": %s}`, pick(dice, "a", "a", "c"), randomValue(dice, depth-1), randomValue(dice, depth-1))
	}
	return pick(dice, `0`, `1`, `2`, `3`, `1.0`, `2.5`, `""`, `"a"`, `"éé"`, `"abc"`, `"2026-01-05T09:30:00Z"`, `true`, `null`, `[1, 2]`, `{}`,
		`{"lon": 8, "lat": 47}`, `{"lon": 8, "lat": 147}`, `{"type": "Point", "coordinates": [8, 47]}`)
}

func TestPlainKeywordsAgreeWithTheValidator(t *testing.T) {
	dice, quick, refused := rand.New(rand.NewPCG(1, 2)), 0, 0
	parse := func(text string) any {
		value, err := object.ParseJSON([]byte(text))
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
	for range 300 {
		text := randomSchema(dice, dice.IntN(3))
		d := &definition{schema: parse(text)}
		d.Name = "T"
		r, _ := compile([]*definition{d}, map[string]*definition{"T": d})
		n := r.root.AllOf[0].Ref
		for range 30 {
			value := parse(randomValue(dice, dice.IntN(3)))
			switch valid := n.Validate(native(value)) == nil; {
			case r.passes(n, value) != valid:
				t.Fatalf("for %s by %s, the validator says %t", object.JSON(value), text, valid)
			case !valid:
				refused++
			case r.plain[n] && r.passesPlainly(n, value):
				quick++
			}
		}
	}
	if quick < 1000 || refused < 1000 {
		t.Errorf("only %d values passed plainly, and %d were refused", quick, refused)
	}
}
