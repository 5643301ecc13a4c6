package query

import "objserver/internal/object"

// GeoClause is what a caller asked of places, before it is known whether they
// lie on the earth or on a plane.
type GeoClause struct {
	Field Path // nil if the caller left it to the types

	near, radius, box, circle []float64
	within                    any
}

// Geo returns the clause for the field that it turned out to be about.
func (r *Request) Geo(field GeoField, container object.ID) (*Geo, error) {
	geo := &Geo{Field: field, Container: container}
	for _, add := range []func(*Geo) error{r.Place.addNear, r.Place.addBox, r.Place.addCircle, r.Place.addArea} {
		if err := add(geo); err != nil {
			return nil, err
		}
	}
	geo.ByDistance = geo.Near != nil && len(r.Sort) == 0
	return geo, nil
}

func (c *GeoClause) addNear(geo *Geo) error {
	if c.near == nil {
		return nil
	}
	geo.Near = &Point{c.near[0], c.near[1]}
	if err := geo.Near.Check(geo.Field.Flat); err != nil {
		return badParam("near", "%v", err)
	}
	switch {
	case c.radius == nil:
	case c.radius[0] < 0:
		return badParam("radius", "it cannot be negative")
	case geo.Field.Flat:
		geo.Shapes = append(geo.Shapes, Circle{*geo.Near, c.radius[0]})
	default:
		geo.Shapes = append(geo.Shapes, Cap{*geo.Near, c.radius[0]})
	}
	return nil
}

func (c *GeoClause) addBox(geo *Geo) error {
	if c.box == nil {
		return nil
	}
	box := Box{c.box[0], c.box[1], c.box[2], c.box[3]}
	for _, corner := range []Point{{box.West, box.South}, {box.East, box.North}} {
		if err := corner.Check(geo.Field.Flat); err != nil {
			return badParam("bbox", "%v", err)
		}
	}
	if box.South > box.North {
		return badParam("bbox", "south is above north; the order is west,south,east,north")
	}
	geo.Shapes = append(geo.Shapes, box)
	return nil
}

func (c *GeoClause) addCircle(geo *Geo) error {
	if c.circle == nil {
		return nil
	}
	circle := Circle{Point{c.circle[0], c.circle[1]}, c.circle[2]}
	if err := circle.Centre.Check(true); err != nil {
		return badParam("circle", "%v", err)
	}
	if circle.Radius < 0 {
		return badParam("circle", "the radius cannot be negative")
	}
	geo.Shapes = append(geo.Shapes, circle)
	return nil
}

func (c *GeoClause) addArea(geo *Geo) error {
	if c.within == nil {
		return nil
	}
	area, err := parseArea(c.within, geo.Field.Flat)
	geo.Shapes = append(geo.Shapes, area)
	return err
}
