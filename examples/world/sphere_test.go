package main

import (
	"math"
	"slices"
	"testing"
)

// This is the brute force that the server is held to. It is plain trigonometry, and shares nothing
// with the S2 library on which both stores rely.

const earthRadius = 6_378_100 // metres

func radians(degrees float64) float64 { return degrees * math.Pi / 180 }

func haversine(a, b point) float64 {
	lat, lon := math.Sin(radians(b[1]-a[1])/2), math.Sin(radians(b[0]-a[0])/2)
	h := lat*lat + math.Cos(radians(a[1]))*math.Cos(radians(b[1]))*lon*lon
	return 2 * earthRadius * math.Asin(math.Sqrt(min(h, 1)))
}

type box struct{ west, south, east, north float64 }

func (b box) contains(p point) bool {
	switch {
	case p[1] < b.south || p[1] > b.north:
		return false
	case b.west > b.east:
		return p[0] >= b.west || p[0] <= b.east
	}
	return p[0] >= b.west && p[0] <= b.east
}

// These nest as the coordinates of a GeoJSON MultiPolygon do. A ring ends with its first point.
type (
	ring    []point
	polygon []ring // a shell, then its holes
	outline []polygon
)

func (o outline) contains(p point) bool {
	return slices.ContainsFunc(o, func(part polygon) bool {
		return part[0].contains(p) && !slices.ContainsFunc(part[1:], func(hole ring) bool { return hole.contains(p) })
	})
}

// contains walks from p along its meridian to the south pole, which must be outside the ring, and
// counts the edges that it crosses. An edge is an arc of a great circle.
func (r ring) contains(p point) bool {
	inside := false
	a, aEast := r[0], eastOf(r[0], p)
	for _, b := range r[1:] {
		bEast := eastOf(b, p)
		spansMeridian := (aEast > 0) != (bEast > 0) && math.Abs(aEast-bEast) < 180
		if spansMeridian && crossingLatitude(a[1], aEast, b[1], bEast) < radians(p[1]) {
			inside = !inside
		}
		a, aEast = b, bEast
	}
	return inside
}

// eastOf returns how many degrees a lies east of b, the short way round.
func eastOf(a, b point) float64 {
	east := a[0] - b[0]
	return east - 360*math.Round(east/360)
}

// crossingLatitude returns, in radians, where the great circle through two points meets longitude 0.
func crossingLatitude(aLat, aLon, bLat, bLon float64) float64 {
	weighted := math.Tan(radians(aLat))*math.Sin(radians(bLon)) - math.Tan(radians(bLat))*math.Sin(radians(aLon))
	return math.Atan(weighted / math.Sin(radians(bLon-aLon)))
}

// reversed returns the same shape, wound the other way.
func (o outline) reversed() outline {
	result := make(outline, len(o))
	for i, part := range o {
		for _, r := range part {
			r = slices.Clone(r)
			slices.Reverse(r)
			result[i] = append(result[i], r)
		}
	}
	return result
}

func TestBruteForceKnowsTheSphere(t *testing.T) {
	if got, want := haversine(point{179, 0}, point{-179, 0}), earthRadius*radians(2); math.Abs(got-want) > 1e-6 {
		t.Errorf("two degrees of the equator are %f m, want %f", got, want)
	}
	// The edge from 60°N to 60°N, a quarter of the way round, rises to atan(√6), or 67.79°N.
	arch := ring{{135, 10}, {-135, 10}, {-135, 60}, {135, 60}, {135, 10}}
	polar := ring{{0, 60}, {90, 60}, {180, 60}, {-90, 60}, {0, 60}}
	for _, c := range []struct {
		ring   ring
		point  point
		inside bool
	}{
		{arch, point{180, 67.7}, true},
		{arch, point{-180, 67.9}, false},
		{arch, point{180, 11}, false},
		{arch, point{0, 40}, false},
		{polar, point{45, 67.9}, true},
		{polar, point{45, 67.7}, false},
	} {
		if c.ring.contains(c.point) != c.inside {
			t.Errorf("%v in %v: want %t", c.point, c.ring, c.inside)
		}
	}
}
