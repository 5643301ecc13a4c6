package mongotest

import (
	"context"
	"testing"

	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"
	"go.mongodb.org/mongo-driver/v2/x/mongo/driver/connstring"
)

// Database connects to the database that a URI names, until the test ends.
func Database(t testing.TB, uri string) *mongo.Database {
	t.Helper()
	parsed, err := connstring.Parse(uri)
	require(t, err)
	client, err := mongo.Connect(options.Client().ApplyURI(uri))
	require(t, err)
	t.Cleanup(func() { require(t, client.Disconnect(context.Background())) })
	return client.Database(parsed.Database)
}
