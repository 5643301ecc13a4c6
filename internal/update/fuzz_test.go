package update_test

import (
	"slices"
	"testing"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/schema"
	"objserver/internal/update"
)

func FuzzUpdate(f *testing.F) {
	for _, seed := range []string{
		`{"$set":{"d.e.f":1,"l.5":2},"$unset":{"s":""}}`, `{"$inc":{"n":9223372036854775807},"$mul":{"d.x":1e308}}`,
		`{"$min":{"n":null},"$max":{"s":[1]}}`, `{"$push":{"l":{"$each":[1,2]}},"$addToSet":{"m":{"a":1}}}`,
		`{"$pop":{"l":-1},"$rename":{"d.x":"e.y"}}`, `{"$pull":{"l":{"$gte":2}},"$bit":{"n":{"xor":5}}}`, `{"$pullAll":{"l":[1,{"a":3}]}}`,
	} {
		f.Add(`{"n":1,"s":"x","d":{"x":2.5},"l":[1,2,{"a":3}]}`, seed)
	}
	f.Fuzz(func(t *testing.T, fieldsText, operatorsText string) {
		fields, operators := docOf(fieldsText), docOf(operatorsText)
		if fields == nil || operators == nil {
			return
		}
		parsed, err := update.Parse(operators, schema.Types{&schema.Type{}})
		var got object.Doc
		if err == nil {
			got, err = parsed.Apply(fields)
		}
		switch {
		case !fields.Equal(docOf(fieldsText)) || !operators.Equal(docOf(operatorsText)):
			t.Fatal("the input was changed, so a second run would differ")
		case object.Is(err, object.Internal):
			t.Fatal(err)
		case err != nil || object.CheckFields(got) != nil:
			return
		case !docOf(string(object.JSON(got))).Equal(got):
			t.Fatalf("%s does not read back", object.JSON(got))
		}
		// A field's permission is checked for the paths, so no other field may change.
		others := func(doc object.Doc) object.Doc {
			return slices.DeleteFunc(slices.Clone(doc), func(f object.Field) bool {
				return slices.ContainsFunc(parsed.Paths(), func(path query.Path) bool { return path[0] == f.Key })
			})
		}
		if !others(got).Equal(others(fields)) {
			t.Fatalf("%s differs outside %q", object.JSON(got), parsed.Paths())
		}
	})
}

// docOf returns nil for anything but a JSON object.
func docOf(text string) object.Doc {
	value, err := object.ParseJSON([]byte(text))
	if doc, ok := value.(object.Doc); ok && err == nil {
		return doc
	}
	return nil
}
