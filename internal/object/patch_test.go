package object_test

import (
	"context"
	"errors"
	"reflect"
	"strings"
	"testing"

	jsonpatch "github.com/evanphx/json-patch/v5"
	"pgregory.net/rapid"

	"objserver/internal/object"
)

func TestMergePatch(t *testing.T) {
	for _, c := range [][3]string{
		{`{"b":1,"a":2}`, `{"c":3,"b":4}`, `{"b":4,"a":2,"c":3}`},
		{`{"a":1,"e":null}`, `{"a":null,"x":null}`, `{"e":null}`},
		{`{"a":{"b":"c"}}`, `{"a":{"b":"d","c":null}}`, `{"a":{"b":"d"}}`},
		{`{"a":[{"b":"c"}]}`, `{"a":[null,{"x":null}]}`, `{"a":[null,{"x":null}]}`},
		{`{"a":7}`, `{"a":{"bb":{"ccc":null}}}`, `{"a":{"bb":{}}}`},
	} {
		target := parse(t, c[0]).(object.Doc)
		if got := show(object.MergePatch(target, parse(t, c[1]).(object.Doc))); got != c[2] || show(target) != c[0] {
			t.Errorf("%s with %s: got %s, and left %s", c[0], c[1], got, show(target))
		}
	}
}

func applyPatch(target object.Doc, operations any) (object.Doc, error) {
	patch, err := object.ParseJSONPatch(operations)
	if err != nil {
		return nil, err
	}
	return patch.Apply(context.Background(), target)
}

const patchTarget = `{"z":9223372036854775807,"n":null,"l":[1,2]}`

var goodPatches = map[string]string{
	``: patchTarget,
	`{"op":"add","path":"/","value":"<&>"},{"op":"add","path":"/z","value":1.0}`:       `{"z":1.0,"n":null,"l":[1,2],"":"<&>"}`,
	`{"op":"add","path":"/l/2","value":3},{"op":"add","path":"/l/0","value":null}`:     `{"z":9223372036854775807,"n":null,"l":[null,1,2,3]}`,
	`{"op":"replace","path":"/n","value":{}},{"op":"add","path":"/n/~01~1","value":0}`: `{"z":9223372036854775807,"n":{"~1/":0},"l":[1,2]}`,
	`{"op":"remove","path":"/z"},{"op":"copy","from":"/n","path":"/l/-"}`:              `{"n":null,"l":[1,2,null]}`,
	`{"op":"move","from":"/z","path":"/z"},{"op":"move","from":"/l/0","path":"/l/1"}`:  `{"z":9223372036854775807,"n":null,"l":[2,1]}`,
	`{"op":"copy","from":"/l","path":"/z"},{"op":"remove","path":"/l/0"}`:              `{"z":[1,2],"n":null,"l":[2]}`,
	`{"op":"replace","path":"","value":{"a":1}},{"op":"copy","from":"","path":"/b"}`:   `{"a":1,"b":{"a":1}}`,
	`{"op":"add","path":"","value":[{}]},{"op":"move","from":"/0","path":""}`:          `{}`,
	`{"op":"test","path":"","value":{"l":[1.0,2e0],"n":null,"z":9223372036854775807}}`: patchTarget,
}

func TestJSONPatch(t *testing.T) {
	for operations, want := range goodPatches {
		if got, err := applyPatch(parse(t, patchTarget).(object.Doc), parse(t, "["+operations+"]")); err != nil || show(got) != want {
			t.Errorf("%s: got %s, %v, want %s", operations, show(got), err, want)
		}
	}
}

func TestJSONPatchRefusals(t *testing.T) {
	deep := strings.Repeat("[", 62) + strings.Repeat("]", 62)
	for kind, patches := range map[object.Kind][]string{
		object.Malformed: {`7`, `{"op":"inc","path":"/z"}`, `{"op":"add","path":"/a"}`, `{"op":"remove"}`, `{"op":"remove","path":"z"}`,
			`{"op":"remove","path":"/~2"}`, `{"op":"move","path":"/a"}`},
		object.Invalid: {`{"op":"replace","path":"/x","value":1}`, `{"op":"remove","path":"/x"}`, `{"op":"remove","path":""}`,
			`{"op":"remove","path":"/l/-"}`, `{"op":"remove","path":"/l/-1"}`, `{"op":"remove","path":"/l/01"}`, `{"op":"remove","path":"/l/+1"}`,
			`{"op":"add","path":"/l/3","value":1}`, `{"op":"add","path":"/n/a","value":1}`, `{"op":"add","path":"/x/y","value":1}`,
			`{"op":"copy","from":"/x","path":"/a"}`, `{"op":"move","from":"/x","path":"/x"}`, `{"op":"move","from":"/l","path":"/l/0"}`,
			`{"op":"replace","path":"","value":null},{"op":"add","path":"/a","value":1}`},
		object.Conflict: {`{"op":"test","path":"/x","value":null}`, `{"op":"test","path":"/z","value":9223372036854775806}`,
			`{"op":"test","path":"/l/0","value":"1"}`},
		object.TooLarge: {strings.Repeat(`{"op":"copy","from":"/l","path":"/l/-"},`, 30) + `{"op":"remove","path":"/l"}`,
			`{"op":"add","path":"/a","value":` + deep + `},{"op":"move","from":"/l","path":"/a` + strings.Repeat("/0", 62) + `"},` +
				`{"op":"copy","from":"/a","path":"/a/0"}`},
	} {
		for _, operations := range patches {
			if _, err := applyPatch(parse(t, patchTarget).(object.Doc), parse(t, "["+operations+"]")); !object.Is(err, kind) {
				t.Errorf("%s: got %v, want kind %d", operations, err, kind)
			}
		}
	}
}

func TestJSONPatchSeesInstantsAsTextAndStopsWithItsContext(t *testing.T) {
	patch := object.JSONPatch{object.D("op", "test", "path", "/at", "value", "1970-01-01T00:00:00.000Z")}
	ctx, cancel := context.WithCancel(t.Context())
	if _, err := patch.Apply(ctx, object.D("at", object.Instant(0))); err != nil {
		t.Error(err)
	}
	cancel()
	if _, err := patch.Apply(ctx, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// The library is sound where there are no nulls, odd indexes or root paths.
func TestJSONPatchAgreesWithALibrary(t *testing.T) {
	pointers := rapid.StringMatching(`/[ab](/[ab01]){0,2}`)
	rapid.Check(t, func(t *rapid.T) {
		target := object.D("a", []any{"x", object.D("a", true)}, "b", object.D("b", []any{"y"}, "0", "z"))
		operations := []any{object.D("op", rapid.SampledFrom([]string{"add", "remove", "replace", "move", "copy"}).Draw(t, "op"),
			"from", pointers.Draw(t, "from"), "path", pointers.Draw(t, "path"), "value", "new")}
		got, err := applyPatch(target, operations)
		if err != nil {
			return
		}
		patch, _ := jsonpatch.DecodePatch(object.JSON(operations))
		if want, err := patch.Apply(object.JSON(target)); err != nil || !jsonpatch.Equal(want, object.JSON(got)) {
			t.Fatalf("got %s, want %s, %v", show(got), want, err)
		}
	})
}

func FuzzJSONPatch(f *testing.F) {
	for operations := range goodPatches {
		f.Add(patchTarget, "["+operations+"]")
	}
	f.Fuzz(func(t *testing.T, targetText, patchText string) {
		target, errTarget := object.ParseJSON([]byte(targetText))
		operations, errPatch := object.ParseJSON([]byte(patchText))
		doc, ok := target.(object.Doc)
		if errTarget != nil || errPatch != nil || !ok {
			return
		}
		got, err := applyPatch(doc, operations)
		if object.Is(err, object.Internal) || err == nil && !reflect.DeepEqual(parse(t, show(got)), got) {
			t.Fatalf("got %s, %v", show(got), err)
		}
		if !reflect.DeepEqual(target, parse(t, targetText)) || !reflect.DeepEqual(operations, parse(t, patchText)) {
			t.Fatal("the input was changed, so a second run would differ")
		}
	})
}
