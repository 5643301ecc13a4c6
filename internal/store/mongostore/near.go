package mongostore

import (
	"context"
	"math"
	"slices"

	"go.mongodb.org/mongo-driver/v2/bson"

	"objserver/internal/object"
	"objserver/internal/query"
)

const (
	// keyDistance is where a pipeline puts its own distance. The one that callers
	// get is worked out in Go, to be the same on every store.
	keyDistance = "_distance"
	// earthSlack, in metres, is far more than MongoDB's distances differ from those.
	earthSlack = 0.001
	// readAhead rows past the page usually show that the distance has changed.
	readAhead = 4
)

// nearest returns the window of a query that is ordered by distance. MongoDB
// leaves ties in no order, so it reads on until the distance changes.
func (s *search) nearest(ctx context.Context) ([]row, error) {
	for limit := s.wanted() + readAhead; ; limit *= 4 {
		rows, fetched, err := s.fetch(ctx, s.nearCommand(limit))
		if err != nil {
			return nil, err
		}
		rows = sortRows(rows)
		if fetched < limit || len(rows) > s.wanted() && distanceOf(rows[len(rows)-1].position) > distanceOf(rows[s.wanted()-1].position)+s.slack() {
			return s.complete(ctx, s.window(rows))
		}
	}
}

func distanceOf(position []any) float64 {
	distance, _ := object.Number(position[0])
	return distance
}

func (s *search) slack() float64 {
	if s.q.Geo.Field.Flat {
		return 0
	}
	return earthSlack
}

func (s *search) nearCommand(limit int) bson.D {
	geo, least := s.q.Geo, max(0, s.passedDistance()-s.slack())
	// What is skipped need not be loaded.
	projection := d(object.KeyName, 1, geo.Field.Derived().Stored(), 1)
	if geo.Field.Flat {
		stages := []bson.D{
			d("$set", d(keyDistance, flatDistance(geo.Field, *geo.Near))),
			d("$match", d(keyDistance, d("$gte", least))), d("$sort", d(keyDistance, 1)), d("$limit", limit),
		}
		if s.q.Skip > 0 {
			stages = append(stages, d("$project", projection))
		}
		return s.aggregateCommand(stages...)
	}
	// $geoNear would load 4 MiB of documents before its pipeline's $limit saw any.
	command := d("find", collObjects, "filter", allOf(nearDoc(geo, least), filterDoc(s.q.Filter), placeDoc(geo)), "limit", limit, "batchSize", limit+1)
	if s.q.Skip > 0 {
		command = append(command, d("projection", projection)...)
	}
	return command
}

// passedDistance is how far the walk has come.
func (s *search) passedDistance() float64 {
	if s.q.After == nil {
		return 0
	}
	return distanceOf(s.q.After)
}

// nearDoc returns the filter that orders places on the earth, from a least distance on.
func nearDoc(geo *query.Geo, least float64) bson.D {
	// MongoDB finds nothing beyond a least distance that is all but the antipode's.
	least = min(least, math.Pi*query.EarthRadius-roughMetres)
	reach := smallestCap(geo)
	greatest := max(least, geo.Field.Distance(*geo.Near, reach.Centre)+reach.Metres) + roughMetres
	return d(geo.Field.Derived().Stored(), d("$nearSphere",
		d("$geometry", d("type", "Point", "coordinates", pair(*geo.Near)), "$minDistance", least, "$maxDistance", greatest)))
}

// complete loads the whole documents of rows that were fetched in part.
func (s *search) complete(ctx context.Context, rows []row) ([]row, error) {
	if s.q.Skip == 0 || len(rows) == 0 {
		return rows, nil
	}
	idOf := func(document bson.Raw) any { return object.At[object.ID](object.ElementsOf(document), object.KeyID) }
	ids := make([]any, len(rows))
	for i, row := range rows {
		ids[i] = idOf(row.document)
	}
	command := d("find", collObjects, "filter", byID(d("$in", value(ids))), "batchSize", query.MaxSize+1)
	return rows, s.run(ctx, command, func(document bson.Raw) error {
		rows[slices.Index(ids, idOf(document))].document = slices.Clone(document)
		return nil
	})
}
