package mongotest

import (
	"context"
	"errors"
	"net"
	"slices"
	"testing"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/x/mongo/driver/connstring"
)

func TestMain(m *testing.M) { Main(m) }

func things(client *mongo.Client, uri string) *mongo.Collection {
	parsed, _ := connstring.Parse(uri)
	return client.Database(parsed.Database).Collection("things")
}

func insertInTransaction(uri string) error {
	return withClient(uri, func(ctx context.Context, client *mongo.Client) error {
		return client.UseSession(ctx, func(ctx context.Context) error {
			_, err := mongo.SessionFromContext(ctx).WithTransaction(ctx, func(ctx context.Context) (any, error) {
				return things(client, uri).InsertOne(ctx, bson.M{})
			})
			return err
		})
	})
}

func wantCount(t *testing.T, uri string, want int64) {
	t.Helper()
	var got int64
	err := withClient(uri, func(ctx context.Context, client *mongo.Client) (err error) {
		got, err = things(client, uri).CountDocuments(ctx, bson.M{})
		return err
	})
	if err != nil || got != want {
		t.Errorf("got %d documents and the error %v, want %d", got, err, want)
	}
}

func TestEachDatabaseIsNewAndThenDropped(t *testing.T) {
	other := URI(t)
	var used string
	t.Run("use", func(t *testing.T) {
		used = URI(t)
		if err := insertInTransaction(used); err != nil {
			t.Fatal(err)
		}
		wantCount(t, used, 1)
		wantCount(t, other, 0)
	})
	wantCount(t, used, 0)
}

func TestReusedDatabaseKeepsOnlyItsLayout(t *testing.T) {
	var used string
	t.Run("use", func(t *testing.T) {
		used = ReusedURI(t, "extra")
		if ReusedURI(t, "extra") == used {
			t.Error("a database in use was handed out")
		}
		require(t, insertInTransaction(used))
		require(t, withClient(used, func(ctx context.Context, client *mongo.Client) error {
			_, err := things(client, used).Indexes().CreateMany(ctx, []mongo.IndexModel{{Keys: bson.M{"kept": 1}}, {Keys: bson.M{"extra": 1}}})
			return err
		}))
	})
	wantCount(t, used, 0)
	if shared.server == nil {
		return // on another's server it was dropped
	}
	if !slices.Contains([]string{ReusedURI(t, "extra"), ReusedURI(t, "extra")}, used) {
		t.Error("the database was not used again")
	}
	require(t, withClient(used, func(ctx context.Context, client *mongo.Client) error {
		indexes, err := things(client, used).Indexes().ListSpecifications(ctx)
		if len(indexes) != 2 || indexes[1].Name != "kept_1" {
			t.Errorf("the indexes are %v, want _id_ and kept_1", indexes)
		}
		return err
	}))
}

func TestStandaloneHasNoTransactions(t *testing.T) {
	uri := Standalone(t)
	wantCount(t, uri, 0)
	if insertInTransaction(uri) == nil {
		t.Error("a transaction was committed")
	}
}

func TestDataSurvivesARestart(t *testing.T) {
	first, err := startTemporary(t.Context(), Options{})
	require(t, err)
	t.Cleanup(first.discard)
	if err := insertInTransaction(first.URI("kept")); err != nil {
		t.Fatal(err)
	}
	first.Stop()

	second, err := Start(t.Context(), first.options)
	require(t, err)
	t.Cleanup(second.kill)
	wantCount(t, second.URI("kept"), 1)
}

func TestTakenPortIsReported(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require(t, err)
	defer listener.Close()
	_, err = Start(t.Context(), Options{Dir: t.TempDir(), Port: listener.Addr().(*net.TCPAddr).Port})
	if !errors.Is(err, ErrPortTaken) {
		require(t, err)
		t.Error("it started")
	}
}

func TestWithDatabase(t *testing.T) {
	for uri, want := range map[string]string{
		"mongodb://a":                           "mongodb://a/new",
		"mongodb://a:1,b:2/old?replicaSet=rs":   "mongodb://a:1,b:2/new?replicaSet=rs",
		"mongodb://ann:pw@a/":                   "mongodb://ann:pw@a/new?authSource=admin",
		"mongodb://ann:pw@a/old?w=1":            "mongodb://ann:pw@a/new?w=1&authSource=old",
		"mongodb://ann:pw@a/old?authSource=own": "mongodb://ann:pw@a/new?authSource=own",
	} {
		if got := withDatabase(uri, "new"); got != want {
			t.Errorf("%s became %s, want %s", uri, got, want)
		}
	}
}
