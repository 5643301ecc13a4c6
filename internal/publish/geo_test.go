package publish_test

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"objserver/internal/apitest"
)

const earthRadius = 6_378_100

func pointFormats() []string { return []string{"geo-point", "geo-flat"} }

// addPlaces makes a container, and a type of the same name whose field "at" has
// the format. Each place is written "name lon,lat".
func addPlaces(s *apitest.Server, name, format string, places ...string) (geo string) {
	s.Define(name, `{"schema": {"properties": {"at": {"format": "`+format+`"}}}}`)
	s.Make("/" + name)
	s.Post("/"+name, apitest.Array(len(places), func(i int) string {
		place, at, _ := strings.Cut(places[i], " ")
		return fmt.Sprintf(`{"_type": %q, "_name": %q, "at": [%s], "n": %d}`, name, place, at, i)
	})).Is(201)
	return "/" + name + "/@geo?type=" + name + "&"
}

func polygon(rings ...string) string {
	return `{"type": "Polygon", "coordinates": [` + strings.Join(rings, ",") + `]}`
}

func TestGeoClauses(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		const (
			aroundA     = `[[0,0], [0,6], [2,6], [2,0], [0,0]]`
			aroundABack = `[[0,0], [2,0], [2,6], [0,6], [0,0]]`
			aroundC     = `[[19,28], [21,28], [21,30], [19,30], [19,28]]`
			aroundAB    = `[[-1,-1], [9,-1], [9,9], [-1,9], [-1,-1]]`
		)
		for i, format := range pointFormats() {
			geo := addPlaces(s, fmt.Sprint("Spot", i), format, "a 1,3", "b 4,6", "c 20.123,29.123")
			for _, row := range []struct{ query, want string }{
				{"near=0,2", "a b c"},
				{"near=21,30", "c b a"},
				{"near=21,30&sort=n", "a b c"},
				{"near=21,30&where.n:lt=2", "b a"},
				{"near=21,30&bbox=0,0,10,10", "b a"},
				{"near=4,6&radius=0", "b"},
				{"bbox=1,2,2,3", "a"},
				{"bbox=2,1,3,2", ""},
				{"bbox=10,20,20,30", ""},
				{"bbox=4,6,4,6", "b"},
				{"bbox=-180,-90,180,90&sort=-n", "c b a"},
				{"circle=0,0,2", ""},
				{"circle=0,0,4", "a"},
				{"circle=0,0,10", "a b"},
				{"circle=1,2,1", "a"},
				{"circle=2,1,1", ""},
				{"circle=25,25,4", ""},
				{"circle=25,25,10", "c"},
				{"within=" + polygon(aroundA), "a"},
				{"within=" + polygon(aroundABack), "a"},
				{"within=" + polygon(aroundAB), "a b"},
				{"within=" + polygon(aroundAB, aroundA), "b"},
				{"within=" + polygon(aroundAB, aroundABack), "b"},
				{`within={"type": "MultiPolygon", "coordinates": [[` + aroundA + `], [` + aroundC + `]]}`, "a c"},
			} {
				s.Get(geo+row.query).Lists(row.want).Equals("total", strconv.Itoa(len(strings.Fields(row.want))))
			}
			s.Post("/@geo", fmt.Sprintf(`{"type": "Spot%d", "near": [9, 9], "within": %s}`, i, polygon(aroundAB))).Lists("b a")
		}
	})
}

func TestDistances(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		const degree = earthRadius * math.Pi / 180
		earth := addPlaces(s, "Earth", "geo-point", "here 0,0", "east 1,0", "pole 0,90", "opposite 180,0")
		plane := addPlaces(s, "Plane", "geo-flat", "here 0,0", "near 3,4", "far -3000,4000")

		for query, want := range map[string][]float64{
			earth + "near=0,0":               {0, degree, 90 * degree, 180 * degree},
			earth + "near=0,0&sort=-n":       {180 * degree, 90 * degree, degree, 0},
			earth + "near=0,0&radius=111319": {0, degree},
			earth + "near=0,0&radius=111318": {0},
			earth + "near=0,0&radius=1e9":    {0, degree, 90 * degree, 180 * degree},
			plane + "near=0,0&fields=n":      {0, 5, 5000},
			plane + "near=0,0&radius=5":      {0, 5},
			plane + "near=0,0&radius=4.99":   {0},
		} {
			page := s.Get(query).Is(200).Equals("total", strconv.Itoa(len(want)))
			for i, distance := range want {
				if at := fmt.Sprintf("items.%d._distance", i); page.At(at) == nil || math.Abs(page.Float(at)-distance) > 0.001 {
					t.Errorf("%s: %s is %v, want %v", query, at, page.At(at), distance)
				}
			}
		}
		s.Get(earth + "bbox=0,0,1,1").Lists("east here").Lacks("items.0._distance")
	})
}

func TestAntimeridianAndPoles(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		geo := addPlaces(s, "Edge", "geo-point",
			"west 179.5,0", "east -179.8,0", "line 180,5", "zero 0,0", "north 0,90", "arctic 170,89", "south 45,-90")
		for query, want := range map[string]string{
			"near=179.9,0&radius=100000": "east west",
			"near=-10,89.9&size=2":       "north arctic",
			"near=-100,-90&radius=1":     "south",
			"bbox=179,-10,-179,10":       "east line west",
			"bbox=-179,-10,179,10":       "zero",
			"bbox=-180,-90,180,90":       "arctic east line north south west zero",
			"bbox=-180,88,180,90":        "arctic north",
			"within=" + polygon(`[[179,-1], [-179,-1], [-179,1], [179,1], [179,-1]]`): "east west",
			"within=" + polygon(`[[0,80], [120,80], [-120,80], [0,80]]`):              "arctic north",
		} {
			s.Get(geo + query).Lists(want)
		}
	})
}

func TestPagingByDistance(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		var places, want []string
		for i := range 14 {
			name := fmt.Sprintf("p%d-%d", 9-i/5, i%5)
			places, want = append(places, fmt.Sprintf("%s %d,0", name, 1+i/5)), append(want, name)
		}
		slices.Reverse(places)
		for i, format := range pointFormats() {
			geo := addPlaces(s, fmt.Sprint("Tied", i), format, places...) + "near=0,0&size=3"
			if got := s.Walk(geo, "_name"); !slices.Equal(got, want) {
				t.Errorf("walking %s gave %q, want %q", geo, got, want)
			}
			s.Get(geo + "&page=2").Lists(strings.Join(want[3:6], " ")).Has(`{"total": 14, "pages": 5}`)
		}
	})
}

func TestGeoFollowsTheTree(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		addPlaces(s, "Shop", "geo-point", "a 1,1", "b 2,2", "c 3,3", "d 4,4")
		s.Put("/Shop/nowhere", `{"_type": "Shop"}`).Is(201)
		s.Put("/Shop/untyped", `{"at": "not a point"}`).Is(201)
		s.Put("/outside", `{"_type": "Shop", "at": [0, 0]}`).Is(201)
		s.Get("/Shop/@geo").Lists("a b c d")

		s.Patch("/Shop/a", `{"at": [9, 9]}`).Is(200)
		s.Patch("/Shop/b", `{"at": null}`).Is(200)
		s.Delete("/Shop/c").Is(204)
		s.Make("/mall")
		s.Post("/Shop/@move", `{"to": "/mall"}`).Is(200)

		s.Get("/mall/@geo?near=0,0").Lists("d a")
		s.Get("/mall/@geo?near=0,0&depth=1").Lists("")
		s.Get("/@geo?near=0,0").Lists("outside d a")
		s.Get("/@geo?near=0,0&q=outside").Lists("outside")
		s.Get("/mall/@geo?near=0,0&size=1&facets=_type").Lists("d").Equals("facets._type", `[{"value": "Shop", "count": 2}]`)
		s.Batch("/mall/@batch", `PUT new {"_type": "Shop", "at": [1, 1]}`, "GET @geo?near=0,0").Is(200).Part(1).Lists("new d a")
	})
}

func TestChoosingTheLocationField(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Define("Flight", `{"schema": {"properties": {"from": {"format": "geo-point"}, "to": {"properties": {"at": {"format": "geo-point"}}}}}}`)
		s.Define("Hotel", `{"schema": {"properties": {"from": {"type": "string"}, "site": {"format": "geo-point"}}}}`)
		s.Define("Camp", `{"schema": {"properties": {"site": {"format": "geo-point"}}}}`)
		s.Post("/", `[
			{"_type": "Flight", "_name": "out", "from": [0, 0], "to": {"at": [9, 9]}},
			{"_type": "Flight", "_name": "back", "from": [9, 9], "to": {"at": [0, 0]}},
			{"_type": "Hotel", "_name": "inn", "from": "1890", "site": [2, 2]},
			{"_type": "Camp", "_name": "tent", "site": [1, 1]}]`).Is(201)

		const near = "/@geo?near=0,0"
		s.Get(near + "&field=from").Lists("out back")
		s.Get(near + "&field=to.at").Lists("back out")
		s.Get(near + "&field=site").Lists("tent inn")
		s.Get(near + "&type=Hotel").Lists("inn")
		for _, unsettled := range []string{"", "&type=Flight", "&field=nothing", "&type=Hotel&field=from"} {
			s.Get(near + unsettled).Is(400).Contains("field")
		}

		s.Define("Seat", `{"schema": {"properties": {"site": {"format": "geo-flat"}}}}`)
		s.Put("/seat", `{"_type": "Seat", "site": [500, 500]}`).Is(201)
		s.Get(near + "&field=site&type=Seat").Lists("seat")
		s.Get(near + "&field=site&type=Camp").Lists("tent")
	})
}

func TestGeoJSON(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		for i, format := range pointFormats() {
			geo := addPlaces(s, fmt.Sprint("Pin", i), format, "a 1,3", "b 4,6")
			first := s.Get(geo+"near=1,3&size=1&fields=n&format=geojson").Is(200).HasHeader("Content-Type", "application/geo+json")
			first.Has(`{"type": "FeatureCollection", "total": 2, "features": [{"type": "Feature",
				"geometry": {"type": "Point", "coordinates": [1, 3]}, "properties": {"_name": "a", "n": 0, "_distance": 0}}]}`)
			s.Get(first.Text("next")).Is(200).Has(`{"features": [{"geometry": {"coordinates": [4, 6]}}], "next": null}`)
			s.Get(geo+"fields=_name&format=geojson").Is(200).Equals("features.1.geometry.coordinates", `[4, 6]`)
			s.Get(geo+"bbox=9,9,10,10&format=geojson").Is(200).Equals("features", `[]`)
		}
	})
}

func TestMalformedGeoClauses(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		geo := addPlaces(s, "Spot", "geo-point", "a 1,3")
		for query, cause := range map[string]string{
			"near=1": "near", "near=a,b": "near", "near=NaN,0": "near", "near=181,0": "near", "near=0,91": "near",
			"radius=5": "radius", "near=0,0&radius=-1": "radius",
			"bbox=1,2,3": "bbox", "bbox=0,5,1,4": "bbox", "circle=0,0": "circle", "circle=0,0,-1": "circle", "format=kml": "format",
		} {
			s.Get(geo+query).Fails(400, "invalid_parameter", cause)
		}
		for _, area := range []string{
			`{`,
			`{"type": "Point", "coordinates": [1, 2]}`,
			polygon(),
			polygon(`[[0,0], [1,1], [0,0]]`),
			polygon(`[[0,0], [0,6], [2,6], [2,0]]`),
			polygon(`[[0,0], [0,95], [2,6], [0,0]]`),
			polygon(`[[0,0], [0,"6"], [2,6], [0,0]]`),
			polygon(`[[0,0], [4,4], [4,0], [0,4], [0,0]]`),
		} {
			s.Get(geo+"within="+area).Fails(400, "invalid_query", "within")
		}
	})
}
