package mongotest

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
)

const (
	replicaSet = "rs0"

	codeAlreadyInitialized = 23 // of a command
	exitNetworkError       = 48 // of the process
)

func (s *Server) awaitReady(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, 2*time.Minute)
	defer cancel()
	if err := s.poll(ctx, s.listening); err != nil || s.options.Standalone || s.options.Member {
		return err
	}
	return withClient(s.direct(), func(_ context.Context, client *mongo.Client) error {
		admin := client.Database("admin")
		if err := s.initiate(ctx, admin); err != nil {
			return err
		}
		return s.poll(ctx, func() bool { return isPrimary(ctx, admin) })
	})
}

func (s *Server) direct() string { return "mongodb://" + s.address() + "/?directConnection=true" }

// listening asks the log and not the port, where somebody else's server might answer.
func (s *Server) listening() bool {
	log, _ := os.ReadFile(s.LogFile())
	return strings.Contains(string(log), "Waiting for connections")
}

func (s *Server) initiate(ctx context.Context, admin *mongo.Database) error {
	config := bson.M{"_id": replicaSet, "members": bson.A{bson.M{"_id": 0, "host": s.address()}}}
	err := admin.RunCommand(ctx, bson.M{"replSetInitiate": config}).Err()
	if refusal, ok := errors.AsType[mongo.CommandError](err); ok && refusal.Code == codeAlreadyInitialized {
		return nil
	}
	return err
}

func isPrimary(ctx context.Context, admin *mongo.Database) bool {
	var hello struct {
		Primary bool `bson:"isWritablePrimary"`
	}
	return admin.RunCommand(ctx, bson.M{"hello": 1}).Decode(&hello) == nil && hello.Primary
}

func (s *Server) poll(ctx context.Context, done func() bool) error {
	for !done() {
		select {
		case <-s.exited:
			if s.exit.ExitCode() == exitNetworkError {
				return ErrPortTaken
			}
			return fmt.Errorf("%s; its log says:\n%s", s.exit, s.complaints())
		case <-ctx.Done():
			return fmt.Errorf("%w; its log says:\n%s", ctx.Err(), s.complaints())
		case <-time.After(25 * time.Millisecond):
		}
	}
	return nil
}

// complaints returns the log without its routine entries.
func (s *Server) complaints() string {
	log, _ := os.ReadFile(s.LogFile())
	var kept strings.Builder
	for line := range strings.Lines(string(log)) {
		if !strings.Contains(line, `"s":"I"`) || strings.Contains(line, "Exception") {
			kept.WriteString(line)
		}
	}
	return kept.String()
}
