package query

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/golang/geo/s2"

	"objserver/internal/object"
)

const maxVertices = 100_000

// Area is a GeoJSON Polygon or MultiPolygon. On the earth its edges are great
// circles, and each ring encloses the smaller of its two sides.
type Area struct {
	Polygons []Polygon
	bounds   Box
}

// Polygon is what lies in its outline and in none of its holes.
type Polygon struct {
	Outline Ring
	Holes   []Ring
}

// Ring is a closed line that does not cross itself. The first point is not repeated.
type Ring struct {
	Points []Point
	loop   *s2.Loop // nil on the plane
}

// Bounds implements [Shape].
func (a Area) Bounds() Box { return a.bounds }

// Contains implements [Shape].
func (a Area) Contains(p Point) bool {
	inside := func(r Ring) bool { return r.contains(p) }
	return a.bounds.Contains(p) && slices.ContainsFunc(a.Polygons, func(polygon Polygon) bool {
		return inside(polygon.Outline) && !slices.ContainsFunc(polygon.Holes, inside)
	})
}

// contains decides points on the line itself as MongoDB does.
func (r Ring) contains(p Point) bool {
	if r.loop != nil {
		point := p.unit()
		return r.loop.ContainsPoint(point) || r.loop.IntersectsCell(s2.CellFromPoint(point))
	}
	inside := false
	for i, from := range r.Points {
		to := r.Points[(i+1)%len(r.Points)]
		edge := Box{min(from.X, to.X), min(from.Y, to.Y), max(from.X, to.X), max(from.Y, to.Y)}
		if p == from || (from.X == to.X || from.Y == to.Y) && edge.Contains(p) {
			return true
		}
		if p.Y > edge.South && p.Y <= edge.North && p.X <= edge.East && p.X <= (p.Y-from.Y)*(to.X-from.X)/(to.Y-from.Y)+from.X {
			inside = !inside
		}
	}
	return inside
}

// areaParser reads GeoJSON.
type areaParser struct {
	flat     bool
	vertices int
}

func parseArea(value any, flat bool) (Area, error) {
	doc, _ := value.(object.Doc)
	if object.At[string](doc, "type") == "Feature" {
		doc = object.At[object.Doc](doc, "geometry")
	}
	p := areaParser{flat: flat}
	coordinates := object.At[[]any](doc, "coordinates")
	var area Area
	var err error
	switch kind := object.At[string](doc, "type"); {
	case kind == "Polygon":
		area.Polygons = make([]Polygon, 1)
		area.Polygons[0], err = p.polygon(coordinates, "within.coordinates")
	case kind == "MultiPolygon" && len(coordinates) > 0:
		area.Polygons, err = each(coordinates, func(i int, rings any) (Polygon, error) {
			return p.polygon(rings, fmt.Sprintf("within.coordinates.%d", i))
		})
	default:
		err = malformed("within: expected a GeoJSON Polygon or MultiPolygon, with its type and coordinates")
	}
	if err == nil {
		area.bounds = boundsOf(area.Polygons, flat)
	}
	return area, err
}

func (p *areaParser) polygon(value any, label string) (Polygon, error) {
	list, _ := value.([]any)
	if len(list) == 0 {
		return Polygon{}, malformed("%s: expected an array of rings: the outline, then any holes", label)
	}
	rings, err := each(list, func(i int, ring any) (Ring, error) { return p.ring(ring, fmt.Sprintf("%s.%d", label, i)) })
	if err != nil {
		return Polygon{}, err
	}
	for i, hole := range rings[1:] {
		if !slices.ContainsFunc(hole.Points, rings[0].contains) {
			return Polygon{}, malformed("%s.%d: the hole is not inside the outline", label, i+1)
		}
	}
	return Polygon{rings[0], rings[1:]}, nil
}

func (p *areaParser) ring(value any, label string) (Ring, error) {
	list, _ := value.([]any)
	if p.vertices += len(list); p.vertices > maxVertices {
		return Ring{}, object.Exceeds("within: the polygon has more than the limit of %d points", maxVertices)
	}
	points, err := each(list, func(i int, position any) (Point, error) {
		point, err := p.point(position)
		if err != nil {
			return point, malformed("%s.%d: %v", label, i, err)
		}
		return point, nil
	})
	if err != nil {
		return Ring{}, err
	}
	if len(points) > 0 && points[0] != points[len(points)-1] {
		return Ring{}, malformed("%s: the ring is not closed: its last position must repeat its first", label)
	}
	if points = slices.Compact(points); len(points) < 4 {
		return Ring{}, malformed("%s: a ring needs three different positions, and the first again", label)
	}
	ring := Ring{Points: points[:len(points)-1]}
	loop := s2.LoopFromPoints(onSphere(ring.Points, p.flat))
	if at := crossing(loop); at >= 0 {
		return Ring{}, malformed("%s: the ring crosses or touches itself after [%v, %v]", label, points[at].X, points[at].Y)
	}
	if !p.flat {
		loop.Normalize()
		ring.loop = loop
	}
	return ring, nil
}

func (p *areaParser) point(position any) (Point, error) {
	list, _ := position.([]any)
	if len(list) >= 2 {
		x, okX := object.Number(list[0])
		y, okY := object.Number(list[1])
		if okX && okY {
			return Point{x, y}, Point{x, y}.Check(p.flat)
		}
	}
	return Point{}, errors.New("expected a position, [longitude, latitude]")
}

// onSphere puts a ring on the unit sphere. A flat one is projected from the
// centre, which turns its straight edges into great circles.
func onSphere(points []Point, flat bool) []s2.Point {
	box := boxOf(points)
	scale := max(box.East-box.West, box.North-box.South)
	projected := make([]s2.Point, len(points))
	for i, p := range points {
		if flat {
			projected[i] = s2.PointFromCoords((p.X-box.West)/scale, (p.Y-box.South)/scale, 1)
		} else {
			projected[i] = p.unit()
		}
	}
	return projected
}

// crossing returns a vertex that is repeated or starts an edge that another crosses, or -1.
func crossing(loop *s2.Loop) int {
	seen := map[s2.Point]bool{}
	for i, vertex := range loop.Vertices() {
		if seen[vertex] {
			return i
		}
		seen[vertex] = true
	}
	index := s2.NewShapeIndex()
	index.Add(loop)
	edges := s2.NewCrossingEdgeQuery(index)
	for i := range loop.NumEdges() {
		if len(edges.Crossings(loop.Vertex(i), loop.Vertex(i+1), loop, s2.CrossingTypeInterior)) > 0 {
			return i
		}
	}
	return -1
}

func boundsOf(polygons []Polygon, flat bool) Box {
	var points []Point
	rect := s2.EmptyRect()
	for _, polygon := range polygons {
		if flat {
			points = append(points, polygon.Outline.Points...)
		} else {
			rect = rect.Union(polygon.Outline.loop.RectBound())
		}
	}
	if flat {
		return boxOf(points)
	}
	return boxAround(rect)
}

func boxOf(points []Point) Box {
	box := Box{math.Inf(1), math.Inf(1), math.Inf(-1), math.Inf(-1)}
	for _, p := range points {
		box = Box{min(box.West, p.X), min(box.South, p.Y), max(box.East, p.X), max(box.North, p.Y)}
	}
	return box
}
