package main

import (
	"bytes"
	"encoding/json"
	"flag"
	"maps"
	"math"
	"os"
	"slices"
	"testing"
)

var updateBasemap = flag.Bool("update-basemap", false, "write the outlines that the admin UI draws")

func TestBasemapIsNaturalEarth(t *testing.T) {
	const file = "../../internal/admin/static/map/outlines.json"
	outlines := readOutlines(t)
	var countries [][][]int
	for _, name := range slices.Sorted(maps.Keys(outlines)) {
		var rings [][]int
		for _, r := range slices.Concat(outlines[name]...) {
			rings = append(rings, steps(r))
		}
		countries = append(countries, rings)
	}
	want, err := json.Marshal(map[string]any{
		"about":     "Made with Natural Earth (public domain): its 1:110m countries. A ring is steps east and north from 0, 0, in hundredths of a degree.",
		"again":     "go test ./examples/world -run Basemap -update-basemap",
		"countries": countries,
	})
	must(t, err)
	want = append(want, '\n')
	if *updateBasemap {
		must(t, os.WriteFile(file, want, 0o600))
	}
	got, err := os.ReadFile(file)
	must(t, err)
	if !bytes.Equal(got, want) {
		t.Errorf("%s differs from its source; -update-basemap writes it", file)
	}
}

// steps leaves out a ring's last point, which repeats its first.
func steps(r ring) (all []int) {
	var last [2]int
	for _, p := range r[:len(r)-1] {
		next := [2]int{int(math.Round(100 * p[0])), int(math.Round(100 * p[1]))}
		all = append(all, next[0]-last[0], next[1]-last[1])
		last = next
	}
	return all
}
