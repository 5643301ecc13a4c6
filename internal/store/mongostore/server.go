package mongostore

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"go.mongodb.org/mongo-driver/v2/x/mongo/driver/connstring"
	"go.mongodb.org/mongo-driver/v2/x/mongo/driver/description"
	"go.mongodb.org/mongo-driver/v2/x/mongo/driver/topology"
)

// hello is what a server says of itself.
type hello struct {
	SetName        string `bson:"setName"`
	Msg            string `bson:"msg"`
	Uninitiated    bool   `bson:"isreplicaset"`
	MaxWireVersion int    `bson:"maxWireVersion"`
}

// checkServer makes sure that the server can do what the store needs, which the
// driver would find out only at the first transaction.
func (s *Store) checkServer(ctx context.Context, uri *connstring.ConnString) error {
	ctx, cancel := context.WithTimeout(ctx, max(connectTimeout, uri.ServerSelectionTimeout))
	defer cancel()
	hosts := strings.Join(uri.Hosts, ",")
	var answer hello
	if err := s.db.RunCommand(ctx, d("isMaster", 1)).Decode(&answer); err != nil {
		return unreachable(hosts, err)
	}
	return answer.check(hosts)
}

func (h hello) check(hosts string) error {
	switch {
	case h.MaxWireVersion < minWireVersion:
		return fmt.Errorf("MongoDB at %s is too old; upgrade it to 6.0 or newer", hosts)
	case h.Uninitiated:
		return fmt.Errorf("MongoDB at %s has no replica set yet; run rs.initiate() on it once, in mongosh", hosts)
	case h.SetName == "" && h.Msg != "isdbgrid":
		return fmt.Errorf("MongoDB at %s is a standalone server, and transactions need a replica set; "+
			"restart it with --replSet rs0 and run rs.initiate() once (one member is enough)", hosts)
	}
	return nil
}

// unreachable words a failure to connect in one line, without the URI's password.
func unreachable(hosts string, err error) error {
	cause := err.Error()
	if selection, ok := errors.AsType[topology.ServerSelectionError](err); ok {
		cause = "no primary of that replica set answered"
		for _, server := range selection.Desc.Servers {
			if server.Kind == description.ServerKindRSGhost {
				return hello{Uninitiated: true, MaxWireVersion: minWireVersion}.check(hosts)
			}
			if server.LastError != nil {
				cause = server.LastError.Error()
			}
		}
	}
	return fmt.Errorf("cannot connect to MongoDB at %s (%s); check that it is running as a replica set, and check --mongo-uri",
		hosts, strings.Join(strings.Fields(cause), " "))
}
