package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"net/url"
	"slices"
	"testing"
)

// tolerance, in metres, allows for two ways of rounding the same distance.
const tolerance = 0.01

// geoCase is a query of @geo, and what brute force says that it matches.
type geoCase struct {
	name   string
	below  string // the path that it is asked of
	query  string
	want   map[string]bool // by path
	centre *point          // if the answer is nearest first
}

// hit is an item of a listing.
type hit struct {
	Path     string  `json:"_path"`
	Distance float64 `json:"_distance"`
}

// atlas answers geo queries by looking at every city.
type atlas struct {
	cities []*place
	byPath map[string]*place
}

func newAtlas(cities []*place) atlas {
	a := atlas{cities, make(map[string]*place, len(cities))}
	for _, city := range cities {
		a.byPath[city.path()] = city
	}
	return a
}

func (a atlas) matching(match func(point) bool) map[string]bool {
	paths := map[string]bool{}
	for _, city := range a.cities {
		if match(*city.Location) {
			paths[city.path()] = true
		}
	}
	return paths
}

func (a atlas) near(name string, centre point, radius float64) geoCase {
	return geoCase{
		name:   "near " + name,
		query:  fmt.Sprintf("near=%v,%v&radius=%.0f", centre[0], centre[1], radius),
		want:   a.matching(func(p point) bool { return haversine(centre, p) <= radius }),
		centre: &centre,
	}
}

func (a atlas) bbox(name string, b box) geoCase {
	query := fmt.Sprintf("bbox=%v,%v,%v,%v", b.west, b.south, b.east, b.north)
	return geoCase{name: "bbox " + name, query: query, want: a.matching(b.contains)}
}

// within asks for a shape wound each way, since the answer must not depend on it.
func (a atlas) within(name string, shape outline) []geoCase {
	want := a.matching(shape.contains)
	return []geoCase{
		{name: "within " + name, query: withinQuery(shape), want: want},
		{name: "within " + name + " reversed", query: withinQuery(shape.reversed()), want: want},
	}
}

func withinQuery(shape outline) string {
	geometry := map[string]any{"type": "MultiPolygon", "coordinates": shape}
	if len(shape) == 1 {
		geometry = map[string]any{"type": "Polygon", "coordinates": shape[0]}
	}
	text, _ := json.Marshal(geometry)
	return "within=" + url.QueryEscape(string(text))
}

// in narrows a case to one part of the tree.
func (a atlas) in(continent string, c geoCase) geoCase {
	c.name, c.below = c.name+" in "+continent, "/"+continent
	for path := range c.want {
		if a.byPath[path].parent.parent.Slug != continent {
			delete(c.want, path)
		}
	}
	return c
}

func (a atlas) geoCases(t *testing.T) []geoCase {
	zurich := *a.byPath["/europe/switzerland/zurich"].Location
	cases := []geoCase{
		a.near("Zurich", point{8.54, 47.37}, 150e3),
		a.near("the north pole", point{0, 90}, 2500e3),
		a.near("the south pole", point{0, -90}, 5500e3),
		a.near("the antimeridian from the west", point{179.9, -17}, 1500e3),
		a.near("the antimeridian from the east", point{-179.9, 65}, 1500e3),
		a.near("the antimeridian itself", point{-180, -17}, 1000e3),
		a.in("asia", a.near("the Bosporus", point{29, 41}, 300e3)),

		a.bbox("to the north pole", box{-180, 67, 180, 90}),
		a.bbox("to the south pole", box{-180, -90, 180, -42}),
		a.bbox("across the antimeridian", box{170, -50, -170, 70}),
		a.bbox("the long way across the antimeridian", box{10, 62, 5, 66}),
		a.bbox("wider than a hemisphere", box{-130, -1, 130, 1}),
		a.bbox("from pole to pole", box{-30, -90, -15, 90}),
		a.bbox("with a city on its corner", box{zurich[0], zurich[1], 9, 48}),
		a.bbox("of one point", box{zurich[0], zurich[1], zurich[0], zurich[1]}),
		a.in("oceania", a.bbox("of the whole earth", box{-180, -90, 180, 90})),
		a.in("africa", a.bbox("of Gibraltar", box{-7, 34, -4, 38})),
	}
	cases = append(cases, a.within("a ring round the pole", outline{{{{0, 60}, {90, 60}, {180, 60}, {-90, 60}, {0, 60}}}})...)
	cases = append(cases, a.within("a ring across the antimeridian",
		outline{{{{170, -25}, {-168, -25}, {-168, -10}, {170, -10}, {170, -25}}}})...)

	outlines := readOutlines(t)
	if southAfrica := outlines["South Africa"]; len(southAfrica[0]) != 2 ||
		southAfrica.contains(*a.byPath["/africa/lesotho/mokhotlong"].Location) {
		t.Fatal("South Africa's outline has no hole for Lesotho")
	}
	for _, country := range []string{"South Africa", "Lesotho", "Italy", "Indonesia", "Fiji", "Norway", "Chile"} {
		cases = append(cases, a.within(country, outlines[country])...)
	}
	return cases
}

// checkGeo compares the total, and the walk of every page, with brute force.
func (a atlas) checkGeo(t *testing.T, s *server, c geoCase) {
	if len(c.want) == 0 {
		t.Fatal("the case matches no city, and so proves nothing")
	}
	query := c.below + "/@geo?type=City&" + c.query
	var first page[hit]
	must(t, s.get(t.Context(), query+"&size=1", &first))
	if first.Total != len(c.want) {
		t.Errorf("the total is %d, want %d", first.Total, len(c.want))
	}
	fields := "&fields=_name"
	if c.centre != nil {
		fields = "&fields=name" // with _name alone an item has no distance
	}
	hits, err := listAll[hit](t.Context(), s.client, query+fields+"&size=1000&count=false")
	must(t, err)
	checkPaths(t, hits, c.want)
	if c.centre != nil && !t.Failed() {
		a.checkDistances(t, hits, *c.centre)
	}
}

func checkPaths(t *testing.T, hits []hit, want map[string]bool) {
	t.Helper()
	var faults []string
	seen := make(map[string]bool, len(hits))
	for _, h := range hits {
		if seen[h.Path] || !want[h.Path] {
			faults = append(faults, "surplus "+h.Path)
		}
		seen[h.Path] = true
	}
	for path := range want {
		if !seen[path] {
			faults = append(faults, "missing "+path)
		}
	}
	if len(faults) > 0 {
		t.Errorf("%d faults, among them %q", len(faults), faults[:min(len(faults), 10)])
	}
}

func (a atlas) checkDistances(t *testing.T, hits []hit, centre point) {
	t.Helper()
	for _, h := range hits {
		city, ok := a.byPath[h.Path]
		if !ok {
			t.Fatalf("%s is no city", h.Path)
		}
		if want := haversine(centre, *city.Location); math.Abs(h.Distance-want) > tolerance {
			t.Fatalf("%s is %f m away, want %f", h.Path, h.Distance, want)
		}
	}
	if !slices.IsSortedFunc(hits, func(a, b hit) int { return cmp.Compare(a.Distance, b.Distance) }) {
		t.Error("the nearest do not come first")
	}
}

// checkTenNearest asks with no radius, so that the server must widen its search by itself.
func (a atlas) checkTenNearest(t *testing.T, s *server, centre point) {
	var answer page[hit]
	must(t, s.get(t.Context(), fmt.Sprintf("/@geo?type=City&size=10&near=%v,%v", centre[0], centre[1]), &answer))
	if len(answer.Items) != 10 || answer.Total != len(a.cities) {
		t.Fatalf("got %d cities of %d, want 10 of %d", len(answer.Items), answer.Total, len(a.cities))
	}
	a.checkDistances(t, answer.Items, centre)
	reach := answer.Items[9].Distance + tolerance
	checkPaths(t, answer.Items, a.matching(func(p point) bool { return haversine(centre, p) <= reach }))
}

// checkWholeEarth reads the total and the first page only. A total of all the cities leaves none
// to be missing, and a walk would have the server sort them anew for each of 171 pages.
func (a atlas) checkWholeEarth(t *testing.T, s *server) {
	var answer page[place]
	must(t, s.get(t.Context(), "/@geo?type=City&bbox=-180,-90,180,90&size=1000&fields=_name", &answer))
	if answer.Total != len(a.cities) {
		t.Errorf("the total is %d, want %d", answer.Total, len(a.cities))
	}
	want := make([]string, len(a.cities))
	for i, city := range a.cities {
		want[i] = city.Slug
	}
	slices.Sort(want)
	if !slices.EqualFunc(answer.Items, want[:1000], func(got place, slug string) bool { return got.Slug == slug }) {
		t.Error("the first page does not hold the first thousand names")
	}
}
