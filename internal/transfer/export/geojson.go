package export

import (
	"fmt"
	"io"
	"slices"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/transfer/spool"
	"objserver/internal/tree"
)

// features writes a FeatureCollection, whose features have the objects as their properties.
type features struct{ lines }

func newFeatures(r *Request) encoder { return &features{lines{Request: r}} }

func (f *features) add(to *spool.File, e *tree.Exported) error {
	start := fmt.Sprintf(",\n"+`{"type":"Feature","id":"%s","geometry":%s,"properties":`, e.ID(), object.JSON(f.geometry(e)))
	return f.write(to, start, e, "}")
}

func (f *features) join(to *spool.File, added io.Reader) error {
	return joinList(to, `{"type":"FeatureCollection","features":[`, added, "\n]}\n")
}

// geometry returns the first place among the fields that the caller may read, or nil.
func (f *features) geometry(e *tree.Exported) any {
	paths := []query.Path{f.Query.Place.Field}
	if paths[0] == nil {
		paths = append(locationPaths(e), query.Path{"geometry"}, query.Path{"location"}) // where an import puts it if no type says
	}
	fields := e.Fields()
	for _, path := range paths {
		value, _ := path.Get(fields)
		if lon, lat, isPoint := pointIn(value); isPoint {
			return object.D("type", "Point", "coordinates", []any{lon, lat})
		}
		if isGeometry(value) {
			return value
		}
	}
	return nil
}

func locationPaths(e *tree.Exported) (paths []query.Path) {
	for _, location := range e.Locations() {
		paths = append(paths, location.Path)
	}
	return paths
}

// pointIn reads a point in either of its stored forms.
func pointIn(value any) (lon, lat any, ok bool) {
	doc, _ := value.(object.Doc)
	lon, lat = object.At[any](doc, "lon"), object.At[any](doc, "lat")
	if pair := object.At[[]any](doc, "coordinates"); len(pair) == 2 && object.At[string](doc, "type") == "Point" {
		lon, lat = pair[0], pair[1]
	}
	return lon, lat, len(doc) == 2 && object.RankOf(lon) == object.RankNumber && object.RankOf(lat) == object.RankNumber
}

func isGeometry(value any) bool {
	doc, _ := value.(object.Doc)
	kind := object.At[string](doc, "type")
	if kind == "GeometryCollection" {
		return object.At[[]any](doc, "geometries") != nil
	}
	return object.At[[]any](doc, "coordinates") != nil &&
		slices.Contains([]string{"Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon"}, kind)
}
