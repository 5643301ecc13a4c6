// Package mongostore is the store on a MongoDB replica set, which any number of
// processes may share.
//
// A view is a snapshot session and a turn is a transaction that first writes the
// head document, which only one transaction at a time can do. A call that lacks
// the session's context runs outside both, silently, so every call goes through
// [reader.in]. Errors are wrapped with %w, or the driver's labels are lost.
package mongostore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"
	"go.mongodb.org/mongo-driver/v2/mongo/readconcern"
	"go.mongodb.org/mongo-driver/v2/mongo/readpref"
	"go.mongodb.org/mongo-driver/v2/mongo/writeconcern"
	"go.mongodb.org/mongo-driver/v2/x/mongo/driver/connstring"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/store"
)

// The collections, and the ids of the documents in collMeta.
const (
	collMeta     = "meta"
	collObjects  = "objects"
	collSettings = "settings"
	collLog      = "log"
	collChanges  = "changes"

	idFormat  = "format"
	idHead    = "head"
	idWaiting = "waiting"
)

const (
	defaultDatabase = "objserver"
	minWireVersion  = 17 // MongoDB 6.0
	connectTimeout  = 4 * time.Second
	// selectTimeout outlasts an election, so that requests wait for a new primary.
	selectTimeout = 15 * time.Second
)

// Store implements [store.Store].
type Store struct {
	client *mongo.Client
	db     *mongo.Database
	queue  *queue
	close  func() error

	elections      *elections
	commitPatience time.Duration
}

// Open connects to the database that a URI names, and lays it out if need be.
func Open(ctx context.Context, uri string) (*Store, error) { return open(ctx, uri, (*Store).prepare) }

// OpenExisting connects to a database that is laid out already. It writes nothing, so the read role is enough for it.
func OpenExisting(ctx context.Context, uri string) (*Store, error) {
	return open(ctx, uri, (*Store).checkFormat)
}

func open(ctx context.Context, uri string, prepare func(*Store, context.Context) error) (*Store, error) {
	parsed, err := connstring.ParseAndValidate(uri)
	if err != nil {
		return nil, fmt.Errorf("the MongoDB URI cannot be used (%w); write it as mongodb://host:27017/database, "+
			"with any user:password@ percent-encoded", err)
	}
	watch := new(elections)
	// The URI may change the first options, but not the last.
	client, err := mongo.Connect(options.Client().SetAppName("objserver").SetServerSelectionTimeout(selectTimeout).SetServerMonitor(watch.monitor()).
		ApplyURI(uri).SetReadPreference(readpref.Primary()).SetWriteConcern(writeconcern.Majority()).SetReadConcern(readconcern.Local()))
	if err != nil {
		return nil, fmt.Errorf("the MongoDB URI cannot be used (%w); check its options", err)
	}
	s := &Store{client: client, db: client.Database(cmp.Or(parsed.Database, defaultDatabase)), commitPatience: commitPatience}
	s.queue, s.elections = newQueue(s.db), watch
	s.close = sync.OnceValue(func() error {
		ctx, cancel := context.WithTimeout(context.Background(), time.Second)
		defer cancel()
		return client.Disconnect(ctx)
	})
	if err = s.checkServer(ctx, parsed); err == nil {
		err = prepare(s, ctx)
	}
	if err != nil {
		_ = s.Close() // the first error is the one to act on
		return nil, err
	}
	return s, nil
}

func (s *Store) checkFormat(ctx context.Context) error {
	format, err := s.db.Collection(collMeta).FindOne(ctx, byID(idFormat)).Raw()
	if errors.Is(err, mongo.ErrNoDocuments) {
		return fmt.Errorf("there is no store in the database %s; name the server's in --mongo-uri", s.db.Name())
	} else if err != nil {
		return fmt.Errorf("cannot read the database %s: %w; the URI's user needs the read role on it", s.db.Name(), err)
	}
	return store.CheckFormat(object.At[int64](object.ElementsOf(format), "version"))
}

// prepare checks the format, then makes whatever is missing. Every collection
// is made now, since a snapshot cannot read one that is younger than itself.
func (s *Store) prepare(ctx context.Context) error {
	meta := s.db.Collection(collMeta)
	format, err := meta.FindOne(ctx, byID(idFormat)).Raw()
	if err == nil {
		return store.CheckFormat(object.At[int64](object.ElementsOf(format), "version"))
	}
	if errors.Is(err, mongo.ErrNoDocuments) {
		err = s.layOut(ctx)
	}
	if err != nil {
		return fmt.Errorf("cannot set up the database %s: %w; the URI's user needs the readWrite role on it", s.db.Name(), err)
	}
	return nil
}

// layOut may run in several processes at once. The format comes last, as the
// mark that the rest is there.
func (s *Store) layOut(ctx context.Context) error {
	for _, name := range []string{collMeta, collObjects, collSettings, collLog, collChanges, collFiles, collChunks} {
		if err := s.db.CreateCollection(ctx, name); err != nil && !hasCode(err, codeNamespaceExists) {
			return err
		}
	}
	if err := s.BuildIndexes(ctx, query.BuiltInIndexes()); err != nil {
		return err
	}
	if err := errors.Join(s.indexChunks(ctx), s.indexLog(ctx)); err != nil {
		return err
	}
	for _, doc := range []object.Doc{
		store.Head{}.Doc().With("_id", idHead),
		object.D("_id", idFormat, "version", int64(store.Format)),
	} {
		if _, err := s.db.Collection(collMeta).InsertOne(ctx, raw(doc)); err != nil && !mongo.IsDuplicateKeyError(err) {
			return err
		}
	}
	return nil
}

// Shared implements [store.Store].
func (s *Store) Shared() bool { return true }

// Ping implements [store.Store].
func (s *Store) Ping(ctx context.Context) error {
	if err := s.client.Ping(ctx, nil); err != nil {
		return store.Unavailable(err)
	}
	return nil
}

// Close implements [store.Store].
func (s *Store) Close() error { return s.close() }

func byID(id any) bson.D { return d("_id", id) }
