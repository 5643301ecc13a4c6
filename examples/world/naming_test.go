package main

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"objserver/internal/object"
)

func TestSlug(t *testing.T) {
	for name, want := range map[string]string{
		"Zürich":                  "zurich",
		"Zu\u0308rich":            "zurich",
		"North America":           "north-america",
		"Biel/Bienne":             "biel-bienne",
		"Zürich (Kreis 7) / Rüti": "zurich-kreis-7-ruti",
		"'s-Hertogenbosch":        "s-hertogenbosch",
		"Xi’an":                   "xian",
		"Łódź":                    "lodz",
		"Gießen":                  "giessen",
		"İzmir":                   "izmir",
		"@home":                   "home",
		"+1\tway":                 "1-way",
		"Москва":                  "москва",
		"서울":                      "서울",
		"..":                      "",
		strings.Repeat("a", 300):  strings.Repeat("a", longestSlug),
	} {
		if got := slug(name); got != want {
			t.Errorf("slug(%q) = %q, want %q", name, got, want)
		}
	}
}

func slugsByID(places []*place) map[int]string {
	nameSiblings(places)
	slugs := map[int]string{}
	for _, p := range places {
		slugs[p.GeonameID] = p.Slug
	}
	return slugs
}

func TestNamesakesAreToldApart(t *testing.T) {
	got := slugsByID([]*place{
		{GeonameID: 1, Name: "Bürg", Population: 10},
		{GeonameID: 2, Name: "Bu\u0308rg", Population: 30},
		{GeonameID: 3, Name: "Burg", Population: 30},
		{GeonameID: 4, Name: "Burg 1", Population: 20},
		{GeonameID: 5, Name: "?"},
	})
	want := map[int]string{1: "burg-1-1", 2: "burg", 3: "burg-3", 4: "burg-1", 5: "5"}
	if !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestSlugsAreValidDistinctAndRepeatable(t *testing.T) {
	names := rapid.OneOf(rapid.String(), rapid.StringMatching(`[aä/@+.1 ]{0,3}`), rapid.StringMatching(`\pL{50,90}`))
	rapid.Check(t, func(t *rapid.T) {
		var places []*place
		for id, name := range rapid.SliceOf(names).Draw(t, "names") {
			places = append(places, &place{GeonameID: id, Name: name, Population: int64(id % 2)})
		}
		slugs := slugsByID(places)
		for _, slug := range slugs {
			if name, err := object.ParseName(slug); err != nil || string(name) != slug {
				t.Fatalf("the server would make %q of %q: %v", name, slug, err)
			}
		}
		if distinct := slices.Compact(slices.Sorted(maps.Values(slugs))); len(distinct) != len(places) {
			t.Fatalf("%d places share the slugs %q", len(places), distinct)
		}
		if again := slugsByID(rapid.Permutation(places).Draw(t, "order")); !maps.Equal(again, slugs) {
			t.Fatalf("got %v, then %v", slugs, again)
		}
	})
}
