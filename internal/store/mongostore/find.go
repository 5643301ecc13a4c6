package mongostore

import (
	"context"
	"strconv"

	"go.mongodb.org/mongo-driver/v2/bson"

	"objserver/internal/object"
	"objserver/internal/query"
)

// runner runs a command that finds documents.
type runner func(ctx context.Context, command bson.D, each func(bson.Raw) error) error

// search is one query on its way to MongoDB.
type search struct {
	q    *query.Query
	plan query.Plan
	run  runner
}

func (r *reader) newSearch(q *query.Query) *search { return &search{q: q, plan: q.Plan(), run: r.run} }

func (r *reader) Find(ctx context.Context, q *query.Query, yield func(*object.Object) error) error {
	return r.find(ctx, r.newSearch(q), yield)
}

func (r *reader) find(ctx context.Context, s *search, yield func(*object.Object) error) error {
	s, err := r.cheapest(ctx, s)
	if err != nil {
		return err
	}
	var rows []row
	switch {
	case s.q.ByDistance() && s.q.Geo.Field.Flat:
		rows, err = s.nearestOnPlane(ctx)
	case s.q.ByDistance():
		rows, err = s.nearest(ctx)
	case s.q.After != nil:
		rows, err = s.resume(ctx)
	default:
		return s.run(ctx, s.findCommand(matchDoc(s.q, &s.plan), s.q.Skip, s.q.Limit), decoding(yield))
	}
	for i := 0; i < len(rows) && err == nil; i++ {
		err = decoding(yield)(rows[i].document)
	}
	return err
}

func (s *search) findCommand(filter bson.D, skip, limit int) bson.D {
	command := append(d("find", collObjects, "filter", filter, "skip", skip), s.hint()...)
	if len(s.q.Sort) > 0 {
		command = append(command, d("sort", sortDoc(s.q.Sort), "allowDiskUse", true)...)
	}
	if limit > 0 {
		command = append(command, d("limit", limit, "batchSize", limit+1)...)
	}
	switch {
	case !s.q.NamesOnly:
	case s.plan.Index.Name == query.IndexNames && s.plan.Ordered: // the index has it all
		command = append(command, d("projection", d(object.KeyID, 0, object.KeyParent, 1, object.KeyName, 1))...)
	default:
		command = append(command, d("projection", d(object.KeyAncestors, 1, object.KeyName, 1))...)
	}
	return command
}

// aggregateCommand runs some stages on all of the query's matches.
func (s *search) aggregateCommand(stages ...bson.D) bson.D {
	pipeline := append([]bson.D{d("$match", matchDoc(s.q, &s.plan))}, stages...)
	return append(pipelineCommand(pipeline), s.hint()...)
}

// hint holds MongoDB to the plan's index. A plan that reads two indexes is left to it.
func (s *search) hint() bson.D {
	if s.plan.Tops != nil {
		return nil
	}
	return d("hint", indexName(s.plan.Index.Name))
}

func pipelineCommand(pipeline []bson.D) bson.D {
	return d("aggregate", collObjects, "pipeline", pipeline, "allowDiskUse", true, "cursor", d("batchSize", 2*query.MaxSize))
}

func (r *reader) Count(ctx context.Context, q *query.Query) (count int64, err error) {
	err = r.run(ctx, r.newSearch(q.Unordered()).aggregateCommand(d("$count", "n")), func(document bson.Raw) error {
		count = object.At[int64](object.ElementsOf(document), "n")
		return nil
	})
	return count, err
}

func (r *reader) Facet(ctx context.Context, q *query.Query, path query.Path) (facets []query.Facet, err error) {
	// Each step goes one key down, and takes an array there for its elements.
	var stages []bson.D
	from := ""
	for i, key := range path {
		to := "v" + strconv.Itoa(i)
		stages = append(stages, d("$project", d(to, "$"+from+object.EscapeKey(key))), d("$unwind", "$"+to))
		if from = to + "."; i < len(path)-1 {
			stages = append(stages, d("$match", d(to, d("$not", d("$type", "array")))))
		}
	}
	last := "v" + strconv.Itoa(len(path)-1)
	stages = append(stages, d("$group", d("_id", "$"+last, "n", d("$sum", 1))),
		d("$match", d("$expr", d("$ne", bson.A{"$_id", nil}))),
		// In a document, an array sorts as a whole and not by its least element.
		d("$project", d("n", 1, "whole", d("v", "$_id"))), d("$sort", d("n", -1, "whole", 1)), d("$limit", query.MaxFacets))
	err = r.run(ctx, r.newSearch(q.Unordered()).aggregateCommand(stages...), func(document bson.Raw) error {
		group := object.ElementsOf(document)
		facets = append(facets, query.NewFacet(object.AppendOrdered(nil, object.At[any](group, "_id")), object.At[int64](group, "n")))
		return nil
	})
	return facets, err
}

// Examined has MongoDB explain each command that Find sends. It cannot do that
// in a snapshot or a transaction, so the figure is for the latest state.
func (r *reader) Examined(ctx context.Context, q *query.Query) (examined int64, err error) {
	s := r.newSearch(q)
	s.run = func(ctx context.Context, command bson.D, each func(bson.Raw) error) error {
		explained, err := r.db.RunCommand(ctx, d("explain", command, "verbosity", "executionStats")).Raw()
		if err != nil {
			return translate(err)
		}
		stats := explained.Lookup("executionStats")
		if stats.IsZero() {
			stats = explained.Lookup("stages", "0").Document().Index(0).Value().Document().Lookup("executionStats")
		}
		figures := object.ElementsOf(stats.Document())
		examined += max(object.At[int64](figures, "totalKeysExamined"), object.At[int64](figures, "totalDocsExamined"))
		return r.run(ctx, command, each)
	}
	err = r.find(ctx, s, func(*object.Object) error { return nil })
	return examined, err
}
