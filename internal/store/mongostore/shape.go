package mongostore

import (
	"math"

	"go.mongodb.org/mongo-driver/v2/bson"

	"objserver/internal/object"
	"objserver/internal/query"
)

// roughMetres is more than MongoDB's caps are off by: a centimetre as a rule, and
// some decimetres where the edge is close to the centre's antipode.
const roughMetres = 2

func coordinates(field query.GeoField) (x, y string) {
	path := field.Derived().Stored()
	return path + ".x", path + ".y"
}

func pair(p query.Point) bson.A { return bson.A{p.X, p.Y} }

func within(field query.GeoField, operator string, operand any) bson.D {
	return d(field.Derived().Stored(), d("$geoWithin", d(operator, operand)))
}

// placeDoc returns the filter for the container's objects that lie in the shapes.
func placeDoc(geo *query.Geo) bson.D {
	parts := []bson.D{d(object.KeyAncestors, value(geo.Container))}
	for _, shape := range geo.Shapes {
		parts = append(parts, shapeDoc(geo.Field, shape))
	}
	return allOf(parts...)
}

// reachDoc returns a rough filter that the field's index can serve.
func reachDoc(geo *query.Geo) bson.D {
	x, _ := coordinates(geo.Field)
	parts := []bson.D{d(x, d("$gte", math.Inf(-1)))}
	if !geo.Field.Flat {
		reach := smallestCap(geo)
		reach.Metres += roughMetres
		parts[0] = within(geo.Field, "$centerSphere", bson.A{pair(reach.Centre), reach.Radians()})
	}
	for _, shape := range geo.Shapes {
		parts = append(parts, shapeDoc(geo.Field, shape.Bounds()))
	}
	return allOf(parts...)
}

// smallestCap returns a cap that holds every match.
func smallestCap(geo *query.Geo) query.Cap {
	smallest := query.WholeEarth()
	for _, shape := range geo.Shapes {
		around, isCap := shape.(query.Cap)
		if !isCap {
			around = shape.Bounds().Cap()
		}
		if around.Metres < smallest.Metres {
			smallest = around
		}
	}
	return smallest
}

func shapeDoc(field query.GeoField, shape query.Shape) bson.D {
	x, y := coordinates(field)
	switch s := shape.(type) {
	case query.Box:
		across := []bson.D{d(x, d("$gte", s.West)), d(x, d("$lte", s.East))}
		if s.West > s.East {
			across = []bson.D{anyOf(across...)}
		}
		return allOf(append(across, d(y, d("$gte", s.South, "$lte", s.North)))...)
	case query.Circle:
		return d("$expr", d("$lte", bson.A{flatDistance(field, s.Centre), s.Radius}))
	case query.Cap:
		return d("$expr", d("$lte", bson.A{earthAngle(field, s.Centre), s.Radians()}))
	}
	return areaDoc(field, shape.(query.Area))
}

// flatDistance returns an expression that rounds as [query.GeoField.Distance] does.
func flatDistance(field query.GeoField, from query.Point) bson.D {
	squared := func(path string, coordinate float64) bson.D {
		difference := d("$subtract", bson.A{"$" + path, coordinate})
		return d("$multiply", bson.A{difference, difference})
	}
	x, y := coordinates(field)
	return d("$sqrt", d("$add", bson.A{squared(x, from.X), squared(y, from.Y)}))
}

// earthAngle returns an expression for the radians from a point, which is exact
// to nanometres at any distance, as $centerSphere is not.
func earthAngle(field query.GeoField, from query.Point) bson.D {
	op := func(operator string, operands ...any) bson.D { return d(operator, operands) }
	x, y := coordinates(field)
	latitude, across := d("$degreesToRadians", "$"+y), d("$degreesToRadians", op("$subtract", "$"+x, from.X))
	sin, cos := math.Sincos(from.Y * math.Pi / 180)
	// The point as a unit vector, on axes turned to the meridian of from.
	vector := d("out", op("$multiply", d("$cos", latitude), d("$cos", across)),
		"east", op("$multiply", d("$cos", latitude), d("$sin", across)), "up", d("$sin", latitude))
	north := op("$subtract", op("$multiply", cos, "$$up"), op("$multiply", sin, "$$out"))
	along := op("$add", op("$multiply", sin, "$$up"), op("$multiply", cos, "$$out"))
	aside := d("$sqrt", op("$add", op("$pow", "$$east", 2), op("$pow", north, 2)))
	return d("$let", d("vars", vector, "in", op("$atan2", aside, along)))
}

// areaDoc tests holes as shapes of their own. MongoDB has none on the plane, and
// on the earth it refuses some that real outlines have.
func areaDoc(field query.GeoField, area query.Area) bson.D {
	var parts []bson.D
	var plain []query.Ring
	for _, polygon := range area.Polygons {
		if len(polygon.Holes) == 0 {
			plain = append(plain, polygon.Outline)
		} else {
			parts = append(parts, allOf(ringsDoc(field, polygon.Outline), noneOf(ringsDoc(field, polygon.Holes...))))
		}
	}
	if len(plain) > 0 {
		parts = append(parts, ringsDoc(field, plain...))
	}
	return anyOf(parts...)
}

// ringsDoc returns the filter for lying in any of the rings.
func ringsDoc(field query.GeoField, rings ...query.Ring) bson.D {
	var onPlane []bson.D
	var onEarth bson.A
	for _, ring := range rings {
		var points bson.A
		for _, point := range ring.Points {
			points = append(points, pair(point))
		}
		onPlane = append(onPlane, within(field, "$polygon", points))
		onEarth = append(onEarth, bson.A{append(points, points[0])})
	}
	if field.Flat {
		return anyOf(onPlane...)
	}
	return within(field, "$geometry", d("type", "MultiPolygon", "coordinates", onEarth))
}
