package object_test

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"objserver/internal/object"
)

func TestNames(t *testing.T) {
	for text, want := range map[string]string{
		"": "is empty", ".": "reserved", "..": "reserved", "@a": "starts with @", "+a": "starts with +", "a/b": "slash",
		"a\n": "control", "a\u0085": "control", "\xff": "UTF-8", strings.Repeat("é", 128): "longer than 255",
	} {
		if _, err := object.ParseName(text); !object.Is(err, object.Malformed) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
	if name, err := object.ParseName(strings.Repeat("e\u0301", 127) + "@"); string(name) != strings.Repeat("é", 127)+"@" {
		t.Errorf("the length must count after normalising: got %q, %v", name, err)
	}
}

func TestSuggestedNames(t *testing.T) {
	for text, want := range map[string]object.Name{
		"Biel/Bienne": "Biel-Bienne", "@ +a\t.txt\u2003": "a.txt", "\u00a0@home": "home", "..": "", "@": "",
		strings.Repeat("é", 200) + ".txt": object.Name(strings.Repeat("é", 125) + ".txt"),
	} {
		if got, ok := object.SuggestName(text); got != want || ok != (want != "") {
			t.Errorf("%q: got %q, %v, want %q", text, got, ok, want)
		}
	}
	for name, want := range map[object.Name]object.Name{"a.txt": "a-2.txt", "a": "a-2", ".profile": ".profile-2"} {
		if got := name.Numbered(2); got != want {
			t.Errorf("%q: got %q, want %q", name, got, want)
		}
	}
}

func TestSuggestedNamesSurviveAPath(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		name, ok := object.SuggestName(strings.Repeat(texts().Draw(t, "text"), rapid.IntRange(1, 99).Draw(t, "times")) + "x")
		path := object.Path{name, name.Numbered(rapid.IntRange(1, 1e6).Draw(t, "nth"))}
		if back, err := object.ParsePath(path.String()); !ok || !slices.Equal(back, path) {
			t.Fatalf("%q reads back as %q, %v", path, back, err)
		}
	})
}

func TestPaths(t *testing.T) {
	for text, want := range map[string]object.Path{"": {}, "/": {}, "a/b/": {"a", "b"}, "/a+b/%2525": {"a+b", "%25"}, "/e%CC%81": {"é"}} {
		if got, err := object.ParsePath(text); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q: got %q, %v", text, got, err)
		}
	}
	for _, text := range []string{"//", "/a//b", "/a%2Fb", "/100%", "/%2E%2E", "/%40a", "/%00"} {
		if _, err := object.ParsePath(text); !object.Is(err, object.Malformed) {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

func FuzzParsePath(f *testing.F) {
	for _, seed := range []string{"/", "/a/b/", "/Z%C3%BCrich/e\u0301", "/a%2Fb", "/%"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		path, err := object.ParsePath(text)
		if err != nil && !object.Is(err, object.Malformed) {
			t.Fatal(err)
		}
		if back, err := object.ParsePath(path.String()); err != nil || !slices.Equal(back, path) {
			t.Fatalf("%q reads back as %q, %v", path, back, err)
		}
	})
}

func FuzzSuggestName(f *testing.F) {
	for _, seed := range []string{"a.txt", "@ +a/b\x00", "..", "\xff", strings.Repeat("e\u0301", 200) + ".tar.gz"} {
		f.Add(seed, uint16(1))
	}
	f.Fuzz(func(t *testing.T, text string, nth uint16) {
		suggested, ok := object.SuggestName(text)
		if !ok {
			return
		}
		for _, name := range []object.Name{suggested, suggested.Numbered(int(nth))} {
			if back, err := object.ParsePath(object.Path{name}.String()); err != nil || back[0] != name {
				t.Fatalf("%q cannot be reached by its path: %q, %v", name, back, err)
			}
		}
	})
}
