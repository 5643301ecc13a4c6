package mongostore

import (
	"context"
	"slices"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/store"
)

// lookupStep is how many ids or names go into one command.
const lookupStep = 10_000

// reader implements [store.Reader], in a snapshot or in a transaction.
type reader struct {
	db      *mongo.Database
	head    store.Head
	session *mongo.Session // for a snapshot, nil until it is read: the cache may have all that a request needs
	at      bson.Timestamp // of a snapshot
}

// in returns a context whose calls belong to the reader's session.
func (r *reader) in(ctx context.Context) context.Context {
	return mongo.NewSessionContext(ctx, r.session)
}

func (r *reader) begin() (err error) {
	if r.session == nil {
		r.session, err = r.db.Client().StartSession(options.Session().SetSnapshot(true).SetSnapshotTime(r.at))
	}
	return translate(err)
}

func (r *reader) Head() store.Head { return r.head }

// run calls each with every document that a command finds. The document is
// valid until each returns. Unlike the driver's Find and Aggregate, a command
// tells the server the context's deadline.
func (r *reader) run(ctx context.Context, command bson.D, each func(bson.Raw) error) error {
	if err := r.begin(); err != nil {
		return err
	}
	cursor, err := r.db.RunCommandCursor(r.in(ctx), command)
	if err != nil {
		return translate(err)
	}
	defer r.release(ctx, cursor)
	for cursor.Next(r.in(ctx)) {
		if err := each(cursor.Current); err != nil {
			return err
		}
	}
	return translate(cursor.Err())
}

// release frees a cursor on the server, even if the request is gone. One that
// cannot be freed times out there.
func (r *reader) release(ctx context.Context, cursor *mongo.Cursor) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Second)
	defer cancel()
	_ = cursor.Close(r.in(ctx))
}

// lookUp finds the objects of a scope whose key has one of the values.
func (r *reader) lookUp(ctx context.Context, index string, scope bson.D, key string, values []any) ([]*object.Object, error) {
	var found []*object.Object
	for part := range slices.Chunk(values, lookupStep) {
		filter := append(slices.Clip(scope), d(key, d("$in", value(part)))...)
		command := d("find", collObjects, "filter", filter, "hint", indexName(index), "batchSize", len(part)+1)
		err := r.run(ctx, command, decoding(func(o *object.Object) error {
			found = append(found, o)
			return nil
		}))
		if err != nil {
			return nil, err
		}
	}
	return found, nil
}

func decoding(yield func(*object.Object) error) func(bson.Raw) error {
	return func(document bson.Raw) error {
		o, err := object.Decode(document)
		if err != nil {
			return err
		}
		return yield(o)
	}
}

func (r *reader) Objects(ctx context.Context, ids []object.ID) ([]*object.Object, error) {
	return r.lookUp(ctx, query.IndexIDs, nil, object.KeyID, object.List(ids))
}

func (r *reader) Children(ctx context.Context, parent object.ID, names []object.Name) ([]*object.Object, error) {
	values := make([]any, len(names))
	for i, name := range names {
		values[i] = string(name)
	}
	return r.lookUp(ctx, query.IndexNames, d(object.KeyParent, value(parent)), object.KeyName, values)
}

// settings returns the settings whose ids pass a test, by id.
func (r *reader) settings(ctx context.Context, test bson.D) (map[string]object.Doc, error) {
	found := map[string]object.Doc{}
	err := r.run(ctx, d("find", collSettings, "filter", byID(test)), func(document bson.Raw) error {
		stored := object.ElementsOf(document)
		found[object.At[string](stored, "_id")] = object.At[object.Doc](stored, "value")
		return nil
	})
	return found, err
}

func (r *reader) Setting(ctx context.Context, key store.SettingKey) (object.Doc, error) {
	found, err := r.settings(ctx, d("$eq", key.String()))
	return found[key.String()], err
}

func (r *reader) Settings(ctx context.Context, kind string) (map[string]object.Doc, error) {
	prefix := store.SettingKey{Kind: kind}.String()
	found, err := r.settings(ctx, d("$regex", prefixPattern(prefix)))
	byName := make(map[string]object.Doc, len(found))
	for id, setting := range found {
		byName[id[len(prefix):]] = setting
	}
	return byName, err
}

func (r *reader) EachSetting(ctx context.Context, yield func(store.SettingKey, object.Doc) error) error {
	return r.run(ctx, d("find", collSettings, "sort", d("_id", 1)), func(document bson.Raw) error {
		stored := object.ElementsOf(document)
		return yield(store.ParseSettingKey(object.At[string](stored, "_id")), object.At[object.Doc](stored, "value"))
	})
}
