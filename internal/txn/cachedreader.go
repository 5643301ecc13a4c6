package txn

import (
	"context"

	"objserver/internal/object"
	"objserver/internal/store"
)

// cachedReader asks the store only for the objects and settings that the cache lacks.
type cachedReader struct {
	store.Reader
	cache    *cache
	snapshot int64
	// durable says that no failover can take back what it reads, so that the cache may keep it.
	durable      bool
	hits, misses int // since the cores would contend for the cache's own counts
}

func (r *cachedReader) report() {
	r.cache.hits.Add(int64(r.hits))
	if r.misses > 0 {
		r.cache.misses.Add(int64(r.misses))
	}
}

func (r *cachedReader) hit(o *object.Object) *object.Object {
	if o != nil {
		r.hits++
	}
	return o
}

// object returns an object if the cache has it.
func (r *cachedReader) object(id object.ID) *object.Object {
	return r.hit(r.cache.object(id, r.snapshot))
}

// child returns a child if the cache has it.
func (r *cachedReader) child(parent object.ID, name object.Name) *object.Object {
	return r.hit(r.cache.child(parent, name, r.snapshot))
}

func (r *cachedReader) Objects(ctx context.Context, ids []object.ID) ([]*object.Object, error) {
	return lookUp(r, ids, r.object, func(missing []object.ID) ([]*object.Object, error) { return r.Reader.Objects(ctx, missing) })
}

func (r *cachedReader) Children(ctx context.Context, parent object.ID, names []object.Name) ([]*object.Object, error) {
	return lookUp(r, names, func(name object.Name) *object.Object { return r.child(parent, name) },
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
	if len(missing) == 0 {
		return found, nil
	}
	r.misses += len(missing)
	loaded, err := load(missing)
	for i := 0; i < len(loaded) && r.durable; i++ {
		r.cache.putObject(loaded[i], r.snapshot)
	}
	return append(found, loaded...), err
}

func (r *cachedReader) Setting(ctx context.Context, key store.SettingKey) (object.Doc, error) {
	if key.Kind == answerKind { // packing and purging change these without a record
		return r.Reader.Setting(ctx, key)
	}
	if value := r.cache.setting(key, r.snapshot); value != nil {
		return value, nil
	}
	value, err := r.Reader.Setting(ctx, key)
	if value != nil && r.durable {
		r.cache.put(settingKey(key), &cached{at: r.snapshot, setting: &cachedSetting{key, value}})
	}
	return value, err
}
