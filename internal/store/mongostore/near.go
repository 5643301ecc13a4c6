package mongostore

import (
	"context"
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
	geo, least := s.q.Geo, 0.0
	if s.q.After != nil {
		least = max(0, distanceOf(s.q.After)-s.slack())
	}
	stages := []bson.D{d("$limit", limit)}
	if s.q.Skip > 0 { // what is skipped need not be loaded
		stages = append(stages, d("$project", d(object.KeyName, 1, geo.Field.Derived().Stored(), 1)))
	}
	if geo.Field.Flat {
		return s.aggregateCommand(append([]bson.D{
			d("$set", d(keyDistance, flatDistance(geo.Field, *geo.Near))),
			d("$match", d(keyDistance, d("$gte", least))), d("$sort", d(keyDistance, 1)),
		}, stages...)...)
	}
	reach := smallestCap(geo)
	near := d("$geoNear", d("near", d("type", "Point", "coordinates", pair(*geo.Near)), "spherical", true,
		"key", geo.Field.Derived().Stored(), "distanceField", keyDistance, "query", allOf(filterDoc(s.q.Filter), placeDoc(geo)),
		"minDistance", least, "maxDistance", max(least, geo.Field.Distance(*geo.Near, reach.Centre)+reach.Metres)+earthSlack))
	return pipelineCommand(append([]bson.D{near}, stages...))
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
