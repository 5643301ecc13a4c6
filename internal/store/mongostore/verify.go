package mongostore

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"

	"objserver/internal/query"
)

// Verify implements [store.Store]. It checks that each index is there as it was made.
// Their entries are left to MongoDB, whose validate command locks out every request.
func (s *Store) Verify(ctx context.Context, indexes []query.Index) (faults []error, err error) {
	needed := logIndexes()
	needed[collChunks] = []mongo.IndexModel{chunkIndex()}
	for _, index := range indexes {
		if index.Name != query.IndexIDs {
			needed[collObjects] = append(needed[collObjects], indexModel(index))
		}
	}
	for _, collection := range slices.Sorted(maps.Keys(needed)) {
		existing, err := s.db.Collection(collection).Indexes().ListSpecifications(ctx)
		if err != nil {
			return nil, translate(err)
		}
		for _, model := range needed[collection] {
			if fault := compareIndex(model, existing); fault != nil {
				faults = append(faults, fmt.Errorf("in %s, %w", collection, fault))
			}
		}
	}
	return faults, nil
}

func compareIndex(model mongo.IndexModel, existing []mongo.IndexSpecification) error {
	var want options.IndexOptions
	for _, set := range model.Options.List() {
		if err := set(&want); err != nil {
			return err
		}
	}
	at := slices.IndexFunc(existing, func(spec mongo.IndexSpecification) bool { return spec.Name == *want.Name })
	if at < 0 {
		return fmt.Errorf("the index %s is missing", *want.Name)
	}
	var keys bson.D
	if err := bson.Unmarshal(existing[at].KeysDocument, &keys); err != nil {
		return err
	}
	// As text, since other tools that make an index write 1 as another type of number.
	sameKey := func(a, b bson.E) bool { return a.Key == b.Key && fmt.Sprint(a.Value) == fmt.Sprint(b.Value) }
	isSet := func(flag *bool) bool { return flag != nil && *flag }
	if !slices.EqualFunc(keys, model.Keys.(bson.D), sameKey) || isSet(want.Unique) != isSet(existing[at].Unique) || isSet(want.Sparse) != isSet(existing[at].Sparse) {
		return fmt.Errorf("the index %s is not as objserver makes it", *want.Name)
	}
	return nil
}
