package apitest

import (
	"maps"
	"slices"
	"strings"
)

// Is checks that the status is one of those given.
func (a *Answer) Is(statuses ...int) *Answer {
	a.t.Helper()
	if !slices.Contains(statuses, a.Status) {
		a.abandon("want status %v", statuses)
	}
	return a
}

// Fails checks a problem's status and code, and that it mentions each of the causes.
func (a *Answer) Fails(status int, code string, causes ...string) *Answer {
	a.t.Helper()
	if a.Is(status).Text("code") != code {
		a.failf("want the code %s", code)
	}
	for _, cause := range causes {
		if !strings.Contains(a.Text("detail"), cause) {
			a.failf("want the detail to mention %q", cause)
		}
	}
	return a
}

// Faults checks for a 422 with faults at just these pointers, in any order.
func (a *Answer) Faults(pointers ...string) *Answer {
	a.t.Helper()
	got := slices.Sorted(slices.Values(a.Fails(422, "invalid_data").Column("errors", "pointer")))
	if !slices.Equal(slices.Compact(got), slices.Sorted(slices.Values(pointers))) {
		a.failf("want faults at %q", pointers)
	}
	return a
}

// Has checks that the body holds some JSON. Objects, at any depth, may have more keys.
func (a *Answer) Has(want string) *Answer {
	a.t.Helper()
	if !holds(a.At(""), a.parse(want)) {
		a.failf("want it to hold %s", want)
	}
	return a
}

// Equals checks that a value is just this JSON, in any order of keys.
func (a *Answer) Equals(path, want string) *Answer {
	a.t.Helper()
	if got, found := a.find(path); !found || !equal(got, a.parse(want)) {
		a.failf("want %q to be %s, not %s", path, want, shorten(encode(got)))
	}
	return a
}

// Fields checks that an object's own fields are just these.
func (a *Answer) Fields(want string) *Answer {
	a.t.Helper()
	object, isObject := a.At("").(map[string]any)
	fields := maps.Clone(object)
	maps.DeleteFunc(fields, func(key string, _ any) bool { return strings.HasPrefix(key, "_") })
	if !isObject || !equal(fields, a.parse(want)) {
		a.failf("want the fields %s", want)
	}
	return a
}

// Lacks checks that there is nothing, not even null, at these paths.
func (a *Answer) Lacks(paths ...string) *Answer {
	a.t.Helper()
	for _, path := range paths {
		if _, found := a.find(path); found {
			a.failf("want no %q", path)
		}
	}
	return a
}

// Contains checks that the body's text holds each of the pieces, byte for byte.
func (a *Answer) Contains(pieces ...string) *Answer {
	a.t.Helper()
	for _, piece := range pieces {
		if !strings.Contains(a.Body, piece) {
			a.failf("want the body to contain %s", shorten(piece))
		}
	}
	return a
}

// HasHeader checks a header's value. An empty one stands for no header.
func (a *Answer) HasHeader(name, want string) *Answer {
	a.t.Helper()
	if got := a.Header.Get(name); got != want {
		a.failf("want %s to be %q, not %q", name, want, got)
	}
	return a
}

// Lists checks for a page whose items have these names, given in order and
// separated by spaces.
func (a *Answer) Lists(names string) *Answer {
	a.t.Helper()
	if got := strings.Join(a.Is(200).Column("items", "_name"), " "); got != names {
		a.failf("want the items [%s], not [%s]", names, got)
	}
	return a
}

func (a *Answer) parse(expected string) any {
	a.t.Helper()
	value, err := decode(expected)
	if err != nil {
		a.t.Errorf("the test's own JSON is malformed: %v: %s", err, expected)
	}
	return value
}
