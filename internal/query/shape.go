package query

import (
	"math"

	"github.com/golang/geo/r1"
	"github.com/golang/geo/s1"
	"github.com/golang/geo/s2"
)

// Shape is one of [Box], [Circle], [Cap] and [Area].
type Shape interface {
	Contains(Point) bool
	// Bounds returns a box that holds the whole shape, and perhaps more.
	Bounds() Box
}

// Box is a range of coordinates, edges included. If West is above East, it
// crosses the antimeridian.
type Box struct{ West, South, East, North float64 }

// Contains implements [Shape].
func (b Box) Contains(p Point) bool { return b.Meets(Box{p.X, p.Y, p.X, p.Y}) }

// Bounds implements [Shape].
func (b Box) Bounds() Box { return b }

// Meets reports whether b shares a point with a box that crosses no antimeridian.
func (b Box) Meets(other Box) bool {
	if other.South > b.North || other.North < b.South {
		return false
	}
	if b.West > b.East {
		return other.East >= b.West || other.West <= b.East
	}
	return other.East >= b.West && other.West <= b.East
}

func (b Box) rect() s2.Rect {
	const radians = math.Pi / 180
	return s2.Rect{
		Lat: r1.Interval{Lo: b.South * radians, Hi: b.North * radians},
		Lng: s1.IntervalFromEndpoints(b.West*radians, b.East*radians),
	}
}

// boxAround returns the coordinates of a rectangle on the earth, with a margin
// of some centimetres for rounding. The margin also takes in both spellings of
// the antimeridian.
func boxAround(rect s2.Rect) Box {
	const margin, degrees = 1e-8, 180 / math.Pi
	rect = s2.Rect{Lat: rect.Lat.Expanded(margin), Lng: rect.Lng.Expanded(margin)}
	if rect.Lng.IsFull() || rect.Lat.Lo <= -math.Pi/2 || rect.Lat.Hi >= math.Pi/2 {
		return Box{-180, rect.Lat.Lo * degrees, 180, rect.Lat.Hi * degrees}
	}
	return Box{rect.Lng.Lo * degrees, rect.Lat.Lo * degrees, rect.Lng.Hi * degrees, rect.Lat.Hi * degrees}
}

// Cap returns a cap that holds the part of the box that is on the earth.
func (b Box) Cap() Cap {
	const marginMetres = 1
	clamp := func(v, limit float64) float64 { return max(-limit, min(limit, v)) }
	bound := Box{clamp(b.West, 180), clamp(b.South, 90), clamp(b.East, 180), clamp(b.North, 90)}.rect().CapBound()
	if bound.IsEmpty() || bound.Radius() > math.Pi/2 {
		return WholeEarth()
	}
	centre := s2.LatLngFromPoint(bound.Center())
	return Cap{Point{clamp(centre.Lng.Degrees(), 180), clamp(centre.Lat.Degrees(), 90)}, bound.Radius().Radians()*EarthRadius + marginMetres}
}

// boundMargin, in metres, keeps the bounds of a distance on the safe side.
const boundMargin = 1

// Nearest returns no more than the distance from p to any point in a box that crosses no antimeridian.
func (f GeoField) Nearest(p Point, b Box) float64 {
	if f.Flat {
		return f.Distance(p, Point{max(b.West, min(b.East, p.X)), max(b.South, min(b.North, p.Y))})
	}
	return b.rect().DistanceToLatLng(p.latLng()).Radians()*EarthRadius - boundMargin
}

// Farthest returns no less than it.
func (f GeoField) Farthest(p Point, b Box) float64 {
	if f.Flat {
		return f.Distance(Point{}, Point{max(p.X-b.West, b.East-p.X), max(p.Y-b.South, b.North-p.Y)})
	}
	antipode := Point{p.X - math.Copysign(180, p.X), -p.Y}
	return (math.Pi-b.rect().DistanceToLatLng(antipode.latLng()).Radians())*EarthRadius + boundMargin
}

// Circle is a disc in coordinate units, edge included.
type Circle struct {
	Centre Point
	Radius float64
}

// Contains implements [Shape].
func (c Circle) Contains(p Point) bool { return math.Sqrt(squaredDistance(p, c.Centre)) <= c.Radius }

// Bounds implements [Shape].
func (c Circle) Bounds() Box {
	reach := c.Radius + (c.Radius+math.Abs(c.Centre.X)+math.Abs(c.Centre.Y))*1e-12
	return Box{c.Centre.X - reach, c.Centre.Y - reach, c.Centre.X + reach, c.Centre.Y + reach}
}

// Cap is the part of the earth within some metres of a point.
type Cap struct {
	Centre Point
	Metres float64
}

// WholeEarth returns the cap that holds every point.
func WholeEarth() Cap { return Cap{Metres: 4 * EarthRadius} }

// Radians returns the cap's radius as an angle. It is a few micrometres wider
// than asked, so that every store takes in a point on the edge however it rounds.
func (c Cap) Radians() float64 { return min(c.Metres/EarthRadius+1e-12, 4) }

// Contains implements [Shape].
func (c Cap) Contains(p Point) bool {
	return c.Centre.unit().Distance(p.unit()).Radians() <= c.Radians()
}

// Bounds implements [Shape].
func (c Cap) Bounds() Box {
	return boxAround(s2.CapFromCenterAngle(c.Centre.unit(), s1.Angle(c.Radians())).RectBound())
}
