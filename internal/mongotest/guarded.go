package mongotest

import (
	"context"
	"crypto/rand"
	"path/filepath"
	"testing"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
)

// Guarded returns the URI of a database on a mongod of its own, for a user who has
// the role readWrite on it and no other. The connection is direct, so that it can go
// through a proxy. The server is stopped when the test ends.
func Guarded(t testing.TB) string {
	t.Helper()
	server, err := startTemporary(t.Context(), Options{Guarded: true})
	require(t, err)
	t.Cleanup(server.discard)
	database, password := databaseName(), rand.Text()
	as := func(user string) string {
		return "mongodb://" + user + ":" + password + "@" + server.address() + "/" + database + "?directConnection=true&authSource=admin"
	}
	// Until there is a user, anybody on loopback may make an administrator.
	require(t, createUser(server.direct(), "admin", password, bson.M{"role": "userAdminAnyDatabase", "db": "admin"}))
	require(t, createUser(as("admin"), "objserver", password, bson.M{"role": "readWrite", "db": database}))
	return patient(as("objserver"))
}

func createUser(uri, name, password string, role bson.M) error {
	return withClient(uri, func(ctx context.Context, client *mongo.Client) error {
		command := bson.D{{Key: "createUser", Value: name}, {Key: "pwd", Value: password}, {Key: "roles", Value: bson.A{role}}}
		return client.Database("admin").RunCommand(ctx, command).Err()
	})
}

func (s *Server) keyFile() string { return filepath.Join(s.options.Dir, "key") }
