// Package mongotest gives tests a real MongoDB.
//
// The server is the one at OBJSERVER_TEST_MONGO_URI. Failing that, each test process starts its
// own on first use, from the mongod on PATH or else from a pinned wheel. Where none can be had the
// test is skipped, or fails if CI=true.
//
// A package that calls [URI] must stop that server by way of [Main]:
//
//	func TestMain(m *testing.M) { mongotest.Main(m) }
package mongotest

import (
	"context"
	"crypto/rand"
	"errors"
	"flag"
	"fmt"
	"os"
	"runtime/debug"
	"sync"
	"testing"
	"time"

	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"
)

// URIVariable names the variable that points the tests at a replica set of your own.
const URIVariable = "OBJSERVER_TEST_MONGO_URI"

// shared is the replica set that all tests of this process use.
var shared struct {
	once   sync.Once
	uri    string
	server *Server // nil unless this process started it
	err    error
}

// Main runs the tests, stops the mongod if one was started, and exits.
func Main(m *testing.M) {
	if flag.Parse(); !benchmarking() {
		debug.SetGCPercent(400) // a test's heap is small, and would be collected all the time
	}
	code := m.Run()
	if shared.server != nil {
		shared.server.discard()
	}
	os.Exit(code)
}

// URI returns the URI of a new, empty database on a replica set. It is dropped when the test ends.
func URI(t testing.TB) string {
	t.Helper()
	needShared(t)
	name := databaseName()
	t.Cleanup(func() {
		if err := dropDatabase(shared.uri, name); err != nil {
			t.Errorf("drop the database %s: %v", name, err)
		}
	})
	return withDatabase(shared.uri, name)
}

// Standalone returns the URI of a database on a mongod that belongs to no replica set, and so has
// no transactions. The server is stopped when the test ends.
func Standalone(t testing.TB) string {
	t.Helper()
	server, err := startTemporary(t.Context(), Options{Standalone: true})
	require(t, err)
	t.Cleanup(server.discard)
	return patient(server.URI(databaseName()))
}

// OnDisk returns the URI of a database on a mongod of the test's own, for more data than the
// shared one may keep in memory. The server is stopped when the test ends.
func OnDisk(t testing.TB, cacheGiB int) string {
	t.Helper()
	server, err := startTemporary(t.Context(), Options{CacheGiB: cacheGiB})
	require(t, err)
	t.Cleanup(server.discard)
	return patient(server.URI(databaseName()))
}

// Required reports whether having no MongoDB is a failure, and not a reason to skip.
func Required() bool { return os.Getenv("CI") == "true" }

func require(t testing.TB, err error) {
	t.Helper()
	switch {
	case errors.Is(err, ErrUnavailable) && !Required():
		t.Skip(err)
	case err != nil:
		t.Fatal(err)
	}
}

func needShared(t testing.TB) {
	t.Helper()
	shared.once.Do(openShared)
	require(t, shared.err)
}

func openShared() {
	if shared.uri = os.Getenv(URIVariable); shared.uri != "" {
		if err := withClient(shared.uri, ping); err != nil {
			shared.err = fmt.Errorf("the server at %s does not answer: %w", URIVariable, err)
		}
		return
	}
	if shared.server, shared.err = startTemporary(context.Background(), Options{Dir: memoryFolder()}); shared.err == nil {
		shared.uri = patient(shared.server.URI(""))
	}
}

func databaseName() string { return "objserver_test_" + rand.Text()[:12] }

func ping(ctx context.Context, client *mongo.Client) error { return client.Ping(ctx, nil) }

func dropDatabase(uri, name string) error {
	return withClient(uri, func(ctx context.Context, client *mongo.Client) error {
		return client.Database(name).Drop(ctx)
	})
}

// withClient connects for the length of one call. Its deadline outlasts the minute for which the
// transaction of a killed process can hold up a drop.
func withClient(uri string, use func(context.Context, *mongo.Client) error) error {
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Minute)
	defer cancel()
	client, err := mongo.Connect(options.Client().SetServerSelectionTimeout(15 * time.Second).ApplyURI(uri))
	if err != nil {
		return err
	}
	return errors.Join(use(ctx, client), client.Disconnect(ctx))
}
