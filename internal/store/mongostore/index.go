package mongostore

import (
	"context"
	"slices"
	"strings"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"

	"objserver/internal/object"
	"objserver/internal/query"
)

// typeIndexPrefix marks the indexes that types asked for, so that no other is ever dropped.
const typeIndexPrefix = "type:"

// indexName returns what MongoDB calls an index.
func indexName(name string) string {
	if name == query.IndexIDs {
		return "_id_"
	}
	if slices.ContainsFunc(query.BuiltInIndexes(), func(builtIn query.Index) bool { return builtIn.Name == name }) {
		return name
	}
	return typeIndexPrefix + object.EscapeKey(name)
}

func sortDoc(sort query.Sort) bson.D {
	doc := make(bson.D, len(sort))
	for i, key := range sort {
		if doc[i] = (bson.E{Key: key.Path.Stored(), Value: 1}); key.Desc {
			doc[i].Value = -1
		}
	}
	return doc
}

func indexModel(index query.Index) mongo.IndexModel {
	keys, opts := sortDoc(index.Keys), options.Index().SetName(indexName(index.Name))
	switch {
	case index.Geo != nil && index.Geo.Flat:
		// A 2d index needs bounds, and cannot follow the ancestors.
		x, y := coordinates(*index.Geo)
		keys = d(object.KeyAncestors, 1, x, 1, y, 1)
		opts.SetPartialFilterExpression(d(x, d("$exists", true)))
	case index.Geo != nil:
		// Cells fit a long, thin box badly. With the coordinates, what lies outside is not loaded.
		x, y := coordinates(*index.Geo)
		keys = d(object.KeyAncestors, 1, index.Geo.Derived().Stored(), "2dsphere", y, 1, x, 1)
	case index.Types != nil:
		opts.SetPartialFilterExpression(typesDoc(index.Types))
	case index.Sparse:
		opts.SetSparse(true)
	case index.Name == query.IndexNames:
		opts.SetUnique(true)
	}
	return mongo.IndexModel{Keys: keys, Options: opts}
}

// BuildIndexes implements [store.Store].
func (s *Store) BuildIndexes(ctx context.Context, indexes []query.Index) error {
	var models []mongo.IndexModel
	for _, index := range indexes {
		if index.Name != query.IndexIDs {
			models = append(models, indexModel(index))
		}
	}
	if len(models) == 0 {
		return nil
	}
	_, err := s.db.Collection(collObjects).Indexes().CreateMany(ctx, models)
	if hasCode(err, codeCannotCreateIndex) {
		return object.Errorf(object.Conflict, "too_many_indexes", "MongoDB cannot hold another index: %v", err)
	}
	return translate(err)
}

// DropIndexesExcept implements [store.Store].
func (s *Store) DropIndexesExcept(ctx context.Context, keep []query.Index) error {
	view := s.db.Collection(collObjects).Indexes()
	existing, err := view.ListSpecifications(ctx)
	if err != nil {
		return translate(err)
	}
	for _, spec := range existing {
		kept := slices.ContainsFunc(keep, func(index query.Index) bool { return indexName(index.Name) == spec.Name })
		if kept || !strings.HasPrefix(spec.Name, typeIndexPrefix) {
			continue
		}
		if err := view.DropOne(ctx, spec.Name); err != nil && !hasCode(err, codeIndexNotFound) {
			return translate(err)
		}
	}
	return nil
}
