package oracle

import (
	"math"

	"objserver/internal/object"
)

// world makes the places and questions of a round, on the earth or on a plane.
type world struct {
	dice
	flat  bool
	scale float64 // of a plane's coordinates
	spots []point // that places and questions crowd around
}

func newWorld(seed uint64, d dice) world {
	w := world{dice: d, flat: seed%2 == 1, scale: 1}
	w.spots = []point{{0, 0}, {180, 10}, {-180, 10}, {0, 90}, {45, -90}, {8, 47}, {-172, -47}}
	if w.flat {
		w.scale = []float64{1, 1e140, 1e-100, 1e4}[seed/2%4]
	}
	return w
}

func (w world) definition() object.Doc {
	format := "geo-point"
	if w.flat {
		format = "geo-flat"
	}
	return object.D("schema", object.D("properties", object.D("at", object.D("format", format))))
}

// point often lies on a grid, which makes for duplicates, equal distances and points on edges.
func (w world) point() point {
	p := pick(w.dice, w.spots...)
	switch w.IntN(5) {
	case 0:
	case 1:
		p = point{w.Float64()*360 - 180, w.Float64()*180 - 90}
	case 2:
		spread := pick(w.dice, 1e-7, 1e-3, 3)
		p = point{p.x + w.NormFloat64()*spread, p.y + w.NormFloat64()*spread}
	default:
		p = point{p.x + float64(w.IntN(5)-2), p.y + float64(w.IntN(5)-2)}
	}
	if w.flat {
		return point{p.x * w.scale, p.y * w.scale}
	}
	return point{math.Remainder(p.x, 360), max(-90, min(90, p.y))}
}

func (w world) rows() (rows []row) {
	for _, path := range layOut(w.dice, placesPerRound) {
		fields := object.D("n", w.Int64N(4))
		if !w.oneIn(10) {
			fields = fields.With("at", w.point().pair())
		}
		rows = append(rows, row{path, fields})
	}
	return rows
}

func placeOf(r row) point {
	pair := object.ListAt[float64](r.fields, "at")
	return point{pair[0], pair[1]}
}

// placeQuestion is a query, and the tests that say the same by brute force.
type placeQuestion struct {
	params object.Doc
	shapes []func(point) side
	near   *point
	least  int64 // of the field n
	sorted bool  // by n
}

func (q placeQuestion) side(r row) side {
	if _, located := r.fields.Get("at"); !located || r.path[0] != "box" || len(r.path) == 1 || object.At[int64](r.fields, "n") < q.least {
		return outside
	}
	least := inside
	for _, shape := range q.shapes {
		least = min(least, shape(placeOf(r)))
	}
	return least
}

func (w world) question() placeQuestion {
	q, centre := placeQuestion{params: object.Doc{}}, w.point()
	if !w.oneIn(3) {
		w.addNear(&q, centre)
	}
	for _, add := range []func(*placeQuestion, point){w.addBox, w.addCircle, w.addPolygon} {
		if w.oneIn(4) {
			add(&q, centre)
		}
	}
	if w.oneIn(4) {
		q.least, q.params = 2, q.params.With("where.n:gte", "2")
	}
	if q.sorted = w.oneIn(5); q.sorted {
		q.params = q.params.With("sort", "n")
	}
	return q
}

func (w world) addNear(q *placeQuestion, centre point) {
	q.near, q.params = &centre, q.params.With("near", centre.pair())
	if w.oneIn(2) {
		return
	}
	radius := pick(w.dice, 0, w.distance(centre, w.point()), w.distance(centre, w.point()), pick(w.dice, 1, 3e5, 3e7)*w.scale)
	q.params = q.params.With("radius", radius)
	q.shapes = append(q.shapes, func(p point) side {
		if p == centre {
			return inside
		}
		return sideOf(radius-w.distance(centre, p), w.tolerance(radius))
	})
}

func (w world) addBox(q *placeQuestion, corner point) {
	other := w.point()
	west, south, east, north := corner.x, min(corner.y, other.y), other.x, max(corner.y, other.y)
	if w.oneIn(6) {
		west, south, east, north = -180*w.scale, -90*w.scale, 180*w.scale, 90*w.scale
	}
	q.params = q.params.With("bbox", []any{west, south, east, north})
	q.shapes = append(q.shapes, func(p point) side {
		if p.y >= south && p.y <= north && (p.x >= west && p.x <= east || west > east && (p.x >= west || p.x <= east)) {
			return inside
		}
		return outside
	})
}

func (w world) addCircle(q *placeQuestion, centre point) {
	radius := pick(w.dice, 0, 1, 2, 5, 200.0) * w.scale
	q.params = q.params.With("circle", []any{centre.x, centre.y, radius})
	q.shapes = append(q.shapes, func(p point) side {
		return sideOf(radius-math.Hypot(p.x-centre.x, p.y-centre.y), radius*1e-12)
	})
}

// addPolygon draws a star round the centre, perhaps with a smaller one as its hole.
func (w world) addPolygon(q *placeQuestion, centre point) {
	chart := w.chartAt(centre)
	size := pick(w.dice, 0.001, 0.05, 0.1, 2)
	outline, hole := w.star(size), w.star(size/5)
	rings := []any{w.ring(chart, outline), w.ring(chart, hole)}
	if w.oneIn(2) {
		rings, hole = rings[:1], nil
	}
	q.params = q.params.With("within", object.D("type", "Polygon", "coordinates", rings))
	q.shapes = append(q.shapes, func(p point) side {
		onChart, visible := chart.project(p)
		if !visible {
			return outside
		}
		return min(sideOfRing(outline, onChart), -sideOfRing(hole, onChart))
	})
}

// star returns a ring round the origin, wound either way, that holds the disc of a third of its size.
func (w world) star(size float64) (ring []point) {
	corners, turn := 5+w.IntN(6), pick(w.dice, 2*math.Pi, -2*math.Pi)
	for i := range corners {
		sin, cos := math.Sincos(turn * float64(i) / float64(corners))
		reach := size * (0.5 + w.Float64()/2)
		ring = append(ring, point{reach * cos, reach * sin})
	}
	return ring
}

func (w world) ring(c chart, corners []point) (ring []any) {
	for _, corner := range corners {
		ring = append(ring, c.unproject(corner).pair())
	}
	return append(ring, ring[0])
}
