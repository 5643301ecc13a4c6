package mongotest

import (
	"context"
	"strings"
	"sync"
	"testing"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
)

// spare holds the names of the databases that are emptied and not in use.
var spare struct {
	sync.Mutex
	names []string
}

// ReusedURI is [URI], but the database may have the collections and indexes of an earlier test,
// which take mongod longer to make than most tests take to run. It has no documents, and no
// index whose name starts with indexPrefix.
func ReusedURI(t testing.TB, indexPrefix string) string {
	t.Helper()
	if needShared(t); shared.server == nil {
		return URI(t) // nothing is left behind on somebody's own server
	}
	name := takeSpare()
	t.Cleanup(func() {
		err := withClient(shared.uri, func(ctx context.Context, client *mongo.Client) error {
			return emptyDatabase(ctx, client.Database(name), indexPrefix)
		})
		if err != nil {
			t.Errorf("empty the database %s: %v", name, err)
		} else if !t.Failed() { // or something may still be writing to it
			spare.Lock()
			defer spare.Unlock()
			spare.names = append(spare.names, name)
		}
	})
	return withDatabase(shared.uri, name)
}

func takeSpare() (name string) {
	spare.Lock()
	defer spare.Unlock()
	if len(spare.names) == 0 {
		return databaseName()
	}
	name, spare.names = spare.names[0], spare.names[1:]
	return name
}

func emptyDatabase(ctx context.Context, db *mongo.Database, indexPrefix string) error {
	names, err := db.ListCollectionNames(ctx, bson.D{})
	for i := 0; i < len(names) && err == nil; i++ {
		err = emptyCollection(ctx, db.Collection(names[i]), indexPrefix)
	}
	return err
}

func emptyCollection(ctx context.Context, collection *mongo.Collection, indexPrefix string) error {
	// Deleting costs by the document, so a large collection is cheaper to make again.
	const large = 500
	count, err := collection.EstimatedDocumentCount(ctx)
	if err != nil {
		return err
	} else if count > large {
		return collection.Drop(ctx)
	}
	indexes, err := collection.Indexes().ListSpecifications(ctx)
	for i := 0; i < len(indexes) && err == nil; i++ {
		if strings.HasPrefix(indexes[i].Name, indexPrefix) {
			err = collection.Indexes().DropOne(ctx, indexes[i].Name)
		}
	}
	if err == nil {
		_, err = collection.DeleteMany(ctx, bson.D{})
	}
	if err != nil {
		return err
	}
	return collection.Database().RunCommand(ctx, bson.M{"planCacheClear": collection.Name()}).Err()
}
