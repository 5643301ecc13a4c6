package oracle

import "math"

// This geometry is the textbook's, and shares nothing with the server's.

const (
	earthRadius = 6_378_100
	degree      = math.Pi / 180
)

type point struct{ x, y float64 }

func (p point) pair() []any { return []any{p.x, p.y} }

// side is where a point lies. On an edge, rounding decides.
type side int

const (
	outside side = iota - 1
	onEdge
	inside
)

func sideOf(margin, tolerance float64) side {
	switch {
	case margin < -tolerance:
		return outside
	case margin < tolerance:
		return onEdge
	}
	return inside
}

// local returns how far east, north and up a point on the unit sphere lies, seen from another.
func local(from, to point) (east, north, up float64) {
	sinFrom, cosFrom := math.Sincos(from.y * degree)
	sinTo, cosTo := math.Sincos(to.y * degree)
	sinAcross, cosAcross := math.Sincos((to.x - from.x) * degree)
	return cosTo * sinAcross, cosFrom*sinTo - sinFrom*cosTo*cosAcross, sinFrom*sinTo + cosFrom*cosTo*cosAcross
}

func (w world) distance(a, b point) float64 {
	if w.flat {
		return math.Hypot(a.x-b.x, a.y-b.y)
	}
	east, north, up := local(a, b)
	return math.Atan2(math.Hypot(east, north), up) * earthRadius
}

func (w world) tolerance(distance float64) float64 {
	if w.flat {
		return distance * 1e-12
	}
	return 1e-4
}

// chart maps places to a plane on which a polygon's edges are straight. For the
// earth that is the gnomonic projection.
type chart struct {
	centre point
	unit   float64 // of a flat world; 0 for the earth
}

func (w world) chartAt(centre point) chart {
	if w.flat {
		return chart{centre, 60 * w.scale}
	}
	return chart{centre: centre}
}

func (c chart) project(p point) (onChart point, visible bool) {
	if c.unit != 0 {
		return point{(p.x - c.centre.x) / c.unit, (p.y - c.centre.y) / c.unit}, true
	}
	east, north, up := local(c.centre, p)
	return point{east / up, north / up}, up > 0
}

func (c chart) unproject(p point) point {
	if c.unit != 0 {
		return point{c.centre.x + p.x*c.unit, c.centre.y + p.y*c.unit}
	}
	sin, cos := math.Sincos(c.centre.y * degree)
	outward, upward := cos-p.y*sin, sin+p.y*cos
	return point{math.Remainder(c.centre.x+math.Atan2(p.x, outward)/degree, 360), math.Atan2(upward, math.Hypot(p.x, outward)) / degree}
}

// sideOfRing adds up the angles that the edges span, seen from the point.
func sideOfRing(ring []point, p point) side {
	turned := 0.0
	for i, from := range ring {
		to := ring[(i+1)%len(ring)]
		ax, ay, bx, by := from.x-p.x, from.y-p.y, to.x-p.x, to.y-p.y
		cross, dot := ax*by-ay*bx, ax*bx+ay*by
		if dot <= 0 && math.Abs(cross) < 1e-8*math.Hypot(ax-bx, ay-by) {
			return onEdge
		}
		turned += math.Atan2(cross, dot)
	}
	return sideOf(math.Abs(turned)-math.Pi, 0)
}
