package m01

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"
	"go.mongodb.org/mongo-driver/v2/x/mongo/driver/connstring"
)

const connectTimeout = 5 * time.Second

// Source is an m01.mongo database. All that is asked of it is to list, count and find.
type Source struct {
	db          *mongo.Database
	collections []string
	// Size is about how many documents it holds.
	Size int64
}

// Connect opens the database that a URI names, on a standalone server or a replica set.
func Connect(ctx context.Context, uri string) (*Source, error) {
	parsed, err := connstring.ParseAndValidate(uri)
	if err != nil || parsed.Database == "" {
		// The driver's reason is left out, since it may quote a password.
		return nil, errors.New("the source's URI cannot be used; write it as mongodb://host:27017/database, with any user:password@ percent-encoded")
	}
	client, err := mongo.Connect(options.Client().SetAppName("objserver migrate").SetServerSelectionTimeout(connectTimeout).ApplyURI(uri))
	if err != nil {
		return nil, fmt.Errorf("the source's URI cannot be used (%w); check its options", err)
	}
	s := &Source{db: client.Database(parsed.Database)}
	if err = s.survey(ctx); err != nil {
		err = fmt.Errorf("cannot read the database %s at %s: %w", parsed.Database, strings.Join(parsed.Hosts, ","), err)
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// survey finds the collections, but not the views, which only repeat them.
func (s *Source) survey(ctx context.Context) error {
	names, err := s.db.ListCollectionNames(ctx, bson.D{{Key: "type", Value: bson.D{{Key: "$ne", Value: "view"}}}})
	if err != nil {
		return err
	}
	s.collections = slices.DeleteFunc(names, func(name string) bool { return strings.HasPrefix(name, "system.") })
	if slices.Sort(s.collections); len(s.collections) == 0 {
		return errors.New("it has no collections; check its name")
	}
	for _, name := range s.collections {
		count, err := s.db.Collection(name).EstimatedDocumentCount(ctx)
		if err != nil {
			return err
		}
		s.Size += count
	}
	return nil
}

// MayBe reports whether a database on the server at a URI may be this one, whichever way
// the URI spells the host: it has the same name, and the same collections.
func (s *Source) MayBe(ctx context.Context, uri, database string) (bool, error) {
	if database != s.db.Name() {
		return false, nil
	}
	client, err := mongo.Connect(options.Client().SetServerSelectionTimeout(connectTimeout).ApplyURI(uri))
	if err != nil {
		return false, err
	}
	other := &Source{db: client.Database(database)}
	found, err := other.db.ListCollectionNames(ctx, bson.D{})
	lacks := func(name string) bool { return !slices.Contains(found, name) }
	return !slices.ContainsFunc(s.collections, lacks), errors.Join(err, other.Close())
}

// each visits the documents by collection and id, so that two runs decide alike.
func (s *Source) each(ctx context.Context, visit func(collection string, document bson.Raw) error) error {
	for _, name := range s.collections {
		if err := s.eachIn(ctx, name, visit); err != nil {
			return fmt.Errorf("reading the collection %q: %w", name, err)
		}
	}
	return nil
}

func (s *Source) eachIn(ctx context.Context, name string, visit func(string, bson.Raw) error) error {
	cursor, err := s.db.Collection(name).Find(ctx, bson.D{}, options.Find().SetSort(bson.D{{Key: keyID, Value: 1}}))
	if err != nil {
		return err
	}
	defer cursor.Close(ctx)
	for cursor.Next(ctx) {
		if err := visit(name, cursor.Current); err != nil {
			return err
		}
	}
	return cursor.Err()
}

// Close disconnects.
func (s *Source) Close() error {
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	return s.db.Client().Disconnect(ctx)
}
