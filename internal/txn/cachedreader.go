package txn

import (
	"context"

	"objserver/internal/object"
	"objserver/internal/store"
)

// cachedReader asks the store only for the objects and settings that the cache lacks.
type cachedReader struct {
	store.Reader
	cache *cache
	// durable says that no failover can take back what it reads, so that the cache may keep it.
	durable bool
}

func (r *cachedReader) Objects(ctx context.Context, ids []object.ID) ([]*object.Object, error) {
	snapshot := r.Head().Seq
	return lookUp(r, ids, func(id object.ID) *object.Object { return r.cache.object(id, snapshot) },
		func(missing []object.ID) ([]*object.Object, error) { return r.Reader.Objects(ctx, missing) })
}

func (r *cachedReader) Children(ctx context.Context, parent object.ID, names []object.Name) ([]*object.Object, error) {
	snapshot := r.Head().Seq
	return lookUp(r, names, func(name object.Name) *object.Object { return r.cache.child(parent, name, snapshot) },
		func(missing []object.Name) ([]*object.Object, error) { return r.Reader.Children(ctx, parent, missing) })
}

func lookUp[T any](r *cachedReader, wanted []T, get func(T) *object.Object, load func([]T) ([]*object.Object, error)) (found []*object.Object, err error) {
	var missing []T
	for _, item := range wanted {
		if o := get(item); o != nil {
			found = append(found, o)
		} else {
			missing = append(missing, item)
		}
	}
	if r.cache.hits.Add(int64(len(found))); len(missing) == 0 {
		return found, nil
	}
	r.cache.misses.Add(int64(len(missing)))
	loaded, err := load(missing)
	for i := 0; i < len(loaded) && r.durable; i++ {
		r.cache.putObject(loaded[i], r.Head().Seq)
	}
	return append(found, loaded...), err
}

func (r *cachedReader) Setting(ctx context.Context, key store.SettingKey) (object.Doc, error) {
	if key.Kind == answerKind { // packing and purging change these without a record
		return r.Reader.Setting(ctx, key)
	}
	if value := r.cache.setting(key, r.Head().Seq); value != nil {
		return value, nil
	}
	value, err := r.Reader.Setting(ctx, key)
	if value != nil && r.durable {
		r.cache.put(settingKey(key), &cached{at: r.Head().Seq, setting: &cachedSetting{key, value}})
	}
	return value, err
}
