package schema_test

import (
	"slices"
	"testing"

	"objserver/internal/object"
)

func wantFaults(t *testing.T, faults []object.Fault, pointers ...string) {
	t.Helper()
	var got []string
	for _, fault := range faults {
		got = append(got, fault.Pointer)
	}
	if !slices.Equal(slices.Compact(got), pointers) {
		t.Errorf("got the faults %q, want them at %q", faults, pointers)
	}
}

func TestFormatsAreAsserted(t *testing.T) {
	_, faults := typeWith(t, formats).Accept(doc(t,
		`{"at": "2026-01-05T09:30:00", "day": "2026-02-29", "flat": [1], "geo": [47, 98], "mail": "nobody", "maybe": "soon"}`))
	wantFaults(t, faults, "/at", "/day", "/flat", "/geo", "/mail", "/maybe")
}

func TestIntegersAreComparedExactly(t *testing.T) {
	_, faults := typeWith(t, `{"additionalProperties": {"maximum": 9007199254740992}}`).Accept(doc(t, `{"a": 9007199254740992, "b": 9007199254740993}`))
	wantFaults(t, faults, "/b")
}

func TestFaultsPointAtOddKeys(t *testing.T) {
	for _, key := range []string{"plain", "a/b", "~1", "it's", `say "x"`, `back\slash`, `\"`, `\'`, "a', 'b", "100%41", "a b+c", "é😀", "\n\x00", "$a.b", ""} {
		quoted, at := string(object.JSON(key)), object.Pointer("/o", key)
		for _, c := range [][2]string{
			{`{"required": [` + quoted + `]}`, `{}`},
			{`{"additionalProperties": false}`, `{` + quoted + `: 1}`},
			{`{"unevaluatedProperties": false}`, `{` + quoted + `: 1}`},
			{`{"properties": {` + quoted + `: {"type": "string"}}}`, `{` + quoted + `: 1}`},
			{`{"dependentRequired": {"k": [` + quoted + `]}}`, `{"k": 1}`},
		} {
			t.Run(c[0], func(t *testing.T) {
				_, faults := typeWith(t, `{"properties": {"o": `+c[0]+`}}`).Accept(doc(t, `{"o": `+c[1]+`}`))
				wantFaults(t, faults, at)
			})
		}
	}
}
