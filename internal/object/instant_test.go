package object_test

import (
	"testing"

	"objserver/internal/object"
)

func TestInstants(t *testing.T) {
	for text, want := range map[string]string{
		"2026-01-05t10:30:00.1239+01:00": "2026-01-05T09:30:00.123Z", "1969-12-31T23:59:59.9999Z": "1969-12-31T23:59:59.999Z",
		"2026-01-05T09:30:00": "", "2026-02-30T09:30:00Z": "", "2026-01-05T9:30:00Z": "", "9999-12-31T23:59:59-01:00": "",
	} {
		if got, ok := object.ParseInstant(text); ok != (want != "") || ok && got.String() != want {
			t.Errorf("%s: got %s, %v, want %q", text, got, ok, want)
		}
	}
}
