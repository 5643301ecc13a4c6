package mongotest

import (
	"context"
	"os"
	"strings"
	"testing"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"
	"golang.org/x/sync/errgroup"
)

const (
	setPatience = 2 * time.Minute
	// electionTimeout is a fifth of MongoDB's own, to keep tests short.
	electionTimeout = 2 * time.Second
)

// ReplicaSet is three members for a test to break. Members are known by their numbers, from 0.
type ReplicaSet struct {
	t       testing.TB
	members [3]*Server
	clients [3]*mongo.Client
}

// NewReplicaSet starts a replica set, which is stopped when the test ends.
func NewReplicaSet(t testing.TB) *ReplicaSet {
	t.Helper()
	set := &ReplicaSet{t: t}
	t.Cleanup(set.discard)
	var starting errgroup.Group
	for i := range set.members {
		starting.Go(func() (err error) {
			if set.members[i], err = startTemporary(t.Context(), Options{Member: true}); err == nil {
				set.clients[i], err = mongo.Connect(options.Client().ApplyURI(set.members[i].direct()))
			}
			return err
		})
	}
	require(t, starting.Wait())
	var members bson.A
	for i, member := range set.members {
		members = append(members, bson.M{"_id": i, "host": member.address()})
	}
	settings := bson.M{"electionTimeoutMillis": electionTimeout.Milliseconds(), "heartbeatIntervalMillis": 200}
	config := bson.M{"_id": replicaSet, "members": members, "settings": settings}
	require(t, set.clients[0].Database("admin").RunCommand(t.Context(), bson.M{"replSetInitiate": config}).Err())
	set.AwaitWhole()
	return set
}

// URI returns the URI of a database on the set.
func (r *ReplicaSet) URI() string {
	var hosts []string
	for _, member := range r.members {
		hosts = append(hosts, member.address())
	}
	return patient("mongodb://" + strings.Join(hosts, ",") + "/objserver?replicaSet=" + replicaSet)
}

// role is what a member says that it is. One that does not answer is neither.
type role struct {
	Primary   bool `bson:"isWritablePrimary"`
	Secondary bool `bson:"secondary"`
}

func (r *ReplicaSet) roleOf(member int) (said role) {
	ctx, cancel := context.WithTimeout(r.t.Context(), time.Second)
	defer cancel()
	_ = r.clients[member].Database("admin").RunCommand(ctx, bson.M{"hello": 1}).Decode(&said)
	return said
}

func (r *ReplicaSet) await(what string, holds func() bool) {
	r.t.Helper()
	for deadline := time.Now().Add(setPatience); !holds(); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			r.t.Fatalf("after %v, the replica set still lacks %s", setPatience, what)
		}
	}
}

// AwaitWhole waits for one primary and two secondaries, and returns the primary.
func (r *ReplicaSet) AwaitWhole() (primary int) {
	r.t.Helper()
	r.await("a primary or a secondary", func() bool {
		primaries, secondaries := 0, 0
		for i := range r.members {
			if said := r.roleOf(i); said.Primary {
				primary, primaries = i, primaries+1
			} else if said.Secondary {
				secondaries++
			}
		}
		return primaries == 1 && secondaries == 2
	})
	return primary
}

// AwaitSuccessor waits until another member than the given one is primary.
func (r *ReplicaSet) AwaitSuccessor(member int) {
	r.t.Helper()
	r.await("a new primary", func() bool { return r.roleOf((member+1)%3).Primary || r.roleOf((member+2)%3).Primary })
}

// StepDown has the primary hand over to another member.
func (r *ReplicaSet) StepDown() {
	r.t.Helper()
	command := bson.D{{Key: "replSetStepDown", Value: 2}, {Key: "secondaryCatchUpPeriodSecs", Value: 1}}
	r.await("a secondary that has caught up", func() bool {
		return r.clients[r.AwaitWhole()].Database("admin").RunCommand(r.t.Context(), command).Err() == nil
	})
}

// Kill ends a member at once.
func (r *ReplicaSet) Kill(member int) { r.members[member].kill() }

// Signal sends a member a signal.
func (r *ReplicaSet) Signal(member int, signal os.Signal) {
	r.t.Helper()
	require(r.t, r.members[member].process.Signal(signal))
}

// Revive starts a killed member on its data.
func (r *ReplicaSet) Revive(member int) {
	r.t.Helper()
	revived, err := Start(r.t.Context(), r.members[member].options)
	require(r.t, err)
	r.members[member] = revived
}

func (r *ReplicaSet) discard() {
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	for i, member := range r.members {
		if r.clients[i] != nil {
			_ = r.clients[i].Disconnect(ctx) // its server is about to go
		}
		if member != nil {
			member.discard()
		}
	}
}

// SetFailPoint turns one of a member's fail points on or off.
func (r *ReplicaSet) SetFailPoint(member int, name string, on bool) {
	r.t.Helper()
	mode := map[bool]string{true: "alwaysOn", false: "off"}[on]
	command := bson.D{{Key: "configureFailPoint", Value: name}, {Key: "mode", Value: mode}}
	require(r.t, r.clients[member].Database("admin").RunCommand(r.t.Context(), command).Err())
}
