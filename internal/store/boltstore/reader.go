package boltstore

import (
	"bytes"
	"context"
	"fmt"

	bolt "go.etcd.io/bbolt"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/store"
)

// reader implements [store.Reader].
type reader struct {
	tx       *bolt.Tx
	opened   *bolt.Bucket // bucketObjects, once it is needed
	backlog  *backlog
	head     store.Head
	examined int64 // index entries, so far
	bulk     *pass // while a bulk query runs
}

func newReader(tx *bolt.Tx, head store.Head, backlog *backlog) *reader {
	return &reader{tx: tx, head: head, backlog: backlog}
}

func readHead(tx *bolt.Tx) store.Head {
	return store.DecodeHead(object.Elements(tx.Bucket([]byte(bucketMeta)).Get([]byte(keyHead))))
}

func (r *reader) bucket(name string) *bolt.Bucket { return r.tx.Bucket([]byte(name)) }

func (r *reader) objects() *bolt.Bucket {
	if r.opened == nil {
		r.opened = r.bucket(bucketObjects)
	}
	return r.opened
}

func (r *reader) table(bucket string) table { return r.backlog.table(r.tx, bucket) }

func (r *reader) Head() store.Head { return r.head }

// objectKey makes bucketObjects an index by id like any other.
func objectKey(id object.ID) []byte {
	return append(append(make([]byte, 0, 1+idBytes), byte(object.RankID)), id[:]...)
}

// document returns the stored form of an object that an index points to.
func (r *reader) document(id object.ID) ([]byte, error) {
	document := r.objects().Get(objectKey(id))
	if document == nil {
		return nil, fmt.Errorf("an index holds the object %s, which is missing", id)
	}
	r.bulk.note(document)
	return document, nil
}

func (r *reader) load(id object.ID) (*object.Object, error) {
	document, err := r.document(id)
	if err != nil {
		return nil, err
	}
	return object.Decode(document)
}

func (r *reader) Objects(_ context.Context, ids []object.ID) ([]*object.Object, error) {
	var found []*object.Object
	for _, id := range ids {
		if document := r.objects().Get(objectKey(id)); document != nil {
			o, err := object.Decode(document)
			if err != nil {
				return nil, err
			}
			found = append(found, o)
		}
	}
	return found, nil
}

func (r *reader) Children(ctx context.Context, parent object.ID, names []object.Name) ([]*object.Object, error) {
	byName := r.table(indexBucket(query.IndexNames))
	prefix := object.AppendOrdered(make([]byte, 0, 64), parent)
	var ids []object.ID
	for _, name := range names {
		if id := byName.get(object.AppendOrdered(prefix, string(name))); id != nil {
			ids = append(ids, object.ID(id))
		}
	}
	return r.Objects(ctx, ids)
}

func (r *reader) Setting(_ context.Context, key store.SettingKey) (object.Doc, error) {
	stored := r.bucket(bucketSettings).Get([]byte(key.String()))
	if stored == nil {
		return nil, nil
	}
	return object.ElementsOf(stored).Doc(), nil
}

func (r *reader) Settings(_ context.Context, kind string) (map[string]object.Doc, error) {
	settings := map[string]object.Doc{}
	prefix := []byte(store.SettingKey{Kind: kind}.String())
	cursor := r.bucket(bucketSettings).Cursor()
	for key, stored := cursor.Seek(prefix); bytes.HasPrefix(key, prefix); key, stored = cursor.Next() {
		settings[string(key[len(prefix):])] = object.ElementsOf(stored).Doc()
	}
	return settings, nil
}

func (r *reader) EachSetting(_ context.Context, yield func(store.SettingKey, object.Doc) error) error {
	return r.bucket(bucketSettings).ForEach(func(key, stored []byte) error {
		return yield(store.ParseSettingKey(string(key)), object.ElementsOf(stored).Doc())
	})
}
