package txn_test

import (
	"context"
	"errors"
	"testing"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"

	"objserver/internal/mongotest"
	"objserver/internal/object"
	"objserver/internal/store/storetest"
	"objserver/internal/txn"
)

// setFailPoint returns how often the fail point had been entered before.
func setFailPoint(t *testing.T, db *mongo.Database, mode any, data bson.M) int64 {
	t.Helper()
	command := bson.D{{Key: "configureFailPoint", Value: "failCommand"}, {Key: "mode", Value: mode}, {Key: "data", Value: data}}
	answer, err := db.Client().Database("admin").RunCommand(context.Background(), command).Raw()
	if refusal, ok := errors.AsType[mongo.CommandError](err); ok && refusal.Name == "CommandNotFound" {
		t.Skip("the server runs without enableTestCommands")
	} else if err != nil {
		t.Fatal(err)
	}
	return answer.Lookup("count").AsInt64()
}

// A server has one failCommand, so the faults take turns. The application's name keeps them from other tests.
func TestMongoDBFaultsNeverApplyARequestTwice(t *testing.T) {
	t.Parallel()
	const times = 3 // more than the driver retries by itself
	backend, app := storetest.New(t, "mongo"), object.NewID().String()
	db := mongotest.Database(t, backend.Location)
	backend.Location = mongotest.WithOption(backend.Location, "appName="+app)
	f := newFixture(t, backend.Open(t))
	for _, fault := range []struct {
		name, command string
		data          bson.M
	}{
		{"the head is taken", "findAndModify", bson.M{"errorCode": 112}},
		{"a write conflicts", "insert", bson.M{"errorCode": 112}},
		{"a write loses its connection", "insert", bson.M{"closeConnection": true}},
		{"the commit is rolled back", "commitTransaction", bson.M{"errorCode": 251}},
		{"the commit loses its connection", "commitTransaction", bson.M{"closeConnection": true}},
		{"the commit times out", "commitTransaction", bson.M{"errorCode": 50}},
		{"the commit is made but not confirmed", "commitTransaction", bson.M{"writeConcernError": bson.M{"code": 64, "errmsg": "timed out"}}},
	} {
		for _, r := range []request{add(f.b, 1), all((*txn.Tx).Alone, add(f.b, 1))} {
			before := counter(f.stored(f.b))
			fault.data["failCommands"], fault.data["appName"] = bson.A{fault.command}, app
			entered := setFailPoint(t, db, bson.M{"times": times}, fault.data)
			seq, err := f.Update(t.Context(), r)
			want(t, fault.name+": faults", setFailPoint(t, db, "off", bson.M{})-entered, times)
			want(t, fault.name+": the error", err, nil)
			want(t, fault.name+": the record", seq, before+2)
			want(t, fault.name+": the counter", counter(f.stored(f.b)), before+1)
		}
	}
}
