package query

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/golang/geo/s2"

	"objserver/internal/object"
)

// EarthRadius is MongoDB's, in metres.
const EarthRadius = 6_378_100

// maxCoordinate keeps the square of a distance on the plane finite.
const maxCoordinate = 1e150

// Point is a longitude and a latitude, or a place on a plane.
type Point struct{ X, Y float64 }

func (p Point) latLng() s2.LatLng { return s2.LatLngFromDegrees(p.Y, p.X) }

func (p Point) unit() s2.Point { return s2.PointFromLatLng(p.latLng()) }

// Check refuses a point that is not on the earth, or too far out on the plane.
func (p Point) Check(flat bool) error {
	switch {
	case flat && max(math.Abs(p.X), math.Abs(p.Y)) > maxCoordinate:
		return errors.New("a coordinate must lie between -1e150 and 1e150")
	case !flat && math.Abs(p.X) > 180:
		return fmt.Errorf("the longitude %v is not between -180 and 180", p.X)
	case !flat && math.Abs(p.Y) > 90:
		return fmt.Errorf("the latitude %v is not between -90 and 90; longitude comes first", p.Y)
	}
	return nil
}

// GeoField is a field that holds a location.
type GeoField struct {
	Path Path
	Flat bool
}

// Equal reports whether two fields have the same name and kind.
func (f GeoField) Equal(other GeoField) bool {
	return f.Flat == other.Flat && slices.Equal(f.Path, other.Path)
}

// Derived returns where an object keeps the field's point for the index. Only
// objects whose type has the field keep one, so another type is free to use the
// name for anything else.
func (f GeoField) Derived() Path {
	if f.Flat {
		return Path{object.KeyPlane, f.Path.String()}
	}
	return Path{object.KeySphere, f.Path.String()}
}

// Index returns the field's index, which all types that have the field share.
func (f GeoField) Index() Index {
	if f.Flat {
		return Index{Name: "geo-flat:" + f.Path.String(), Geo: &f}
	}
	return Index{Name: "geo-point:" + f.Path.String(), Geo: &f}
}

// PointOf returns an object's place.
func (f GeoField) PointOf(o object.Source) (Point, bool) {
	path := f.Derived()
	if stored, ok := o.(object.Elements); ok {
		point := stored.Within(path[0]).Within(path[1])
		return Point{object.At[float64](point, "x"), object.At[float64](point, "y")}, point != nil
	}
	value, _ := path.Get(o)
	doc, ok := value.(object.Doc)
	return Point{object.At[float64](doc, "x"), object.At[float64](doc, "y")}, ok
}

// Derived returns the point as an object keeps it for the index.
func (p Point) Derived() object.Doc { return object.D("x", p.X, "y", p.Y) }

// Distance is in metres on the earth, and in coordinate units on the plane.
func (f GeoField) Distance(a, b Point) float64 {
	if f.Flat {
		return math.Sqrt(squaredDistance(a, b))
	}
	return a.unit().Distance(b.unit()).Radians() * EarthRadius
}

// squaredDistance rounds each product, as MongoDB's expressions do, where the
// compiler might fuse them.
func squaredDistance(a, b Point) float64 {
	dx, dy := a.X-b.X, a.Y-b.Y
	return float64(dx*dx) + float64(dy*dy)
}

// Geo selects the descendants of a container by place.
type Geo struct {
	Field      GeoField
	Container  object.ID
	Shapes     []Shape // a match lies in all of them
	Near       *Point
	ByDistance bool // from Near
}

// Contains reports whether a point lies in every shape.
func (g *Geo) Contains(p Point) bool {
	return !slices.ContainsFunc(g.Shapes, func(shape Shape) bool { return !shape.Contains(p) })
}

// DistanceOf returns how far an object is from Near.
func (g *Geo) DistanceOf(o object.Source) float64 {
	point, _ := g.Field.PointOf(o)
	return g.Field.Distance(*g.Near, point)
}
