package fill

import (
	"cmp"
	"context"
	"errors"

	"objserver/internal/object"
	"objserver/internal/store"
)

var errTakenOver = errors.New("another restore or migration has taken over the store")

// markedStore is a store as its filler sees it: without the mark, and taking
// turns only for as long as the mark is the filler's own.
type markedStore struct {
	store.Store
	id object.ID
}

// mark marks an empty store, or takes over one whose filling did not finish, and reports which.
func (m *markedStore) mark(ctx context.Context) (leftOver bool, err error) {
	err = m.Store.Turn(ctx, func(w store.Writer) error {
		other, err := w.Setting(ctx, store.FillingKey())
		if leftOver = other != nil; err == nil && !leftOver {
			err = requireEmpty(ctx, w, m.Blobs())
		}
		if err != nil {
			return err
		}
		return setMark(ctx, w, object.D("id", m.id, "since", object.Now()))
	})
	return leftOver, err
}

func (m *markedStore) unmark(ctx context.Context) error {
	return m.Turn(ctx, func(w store.Writer) error { return setMark(ctx, w, nil) })
}

func setMark(ctx context.Context, w store.Writer, mark object.Doc) error {
	if err := w.PutSetting(ctx, store.FillingKey(), mark); err != nil {
		return err
	}
	return w.Append(ctx, w.Head(), nil)
}

func (m *markedStore) View(ctx context.Context, fn func(store.Reader) error) error {
	return m.Store.View(ctx, func(r store.Reader) error { return fn(unmarkedReader{r}) })
}

func (m *markedStore) Turn(ctx context.Context, fn func(store.Writer) error) error {
	return m.Store.Turn(ctx, func(w store.Writer) error {
		mark, err := w.Setting(ctx, store.FillingKey())
		if object.At[object.ID](mark, "id") != m.id {
			return cmp.Or(err, errTakenOver)
		}
		return fn(unmarkedWriter{w})
	})
}

type unmarkedReader struct{ store.Reader }

func (r unmarkedReader) Setting(ctx context.Context, key store.SettingKey) (object.Doc, error) {
	if key == store.FillingKey() {
		return nil, nil
	}
	return r.Reader.Setting(ctx, key)
}

type unmarkedWriter struct{ store.Writer }

func (w unmarkedWriter) Setting(ctx context.Context, key store.SettingKey) (object.Doc, error) {
	return unmarkedReader{w.Writer}.Setting(ctx, key)
}
