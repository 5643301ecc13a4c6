package fill

import (
	"context"
	"errors"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/store"
)

// What one turn of emptying deletes of each kind.
const (
	emptyStep  = 5000
	emptyBytes = 16 << 20
)

var errStepFull = errors.New("the step is full")

// empty deletes all but the mark. Its turns come first, since they fail if the store was taken over.
func empty(ctx context.Context, st store.Store) error {
	for _, step := range []func(context.Context, store.Writer) (int, error){deleteObjects, deleteRows, deleteRecords, deleteSettings} {
		for deleted := -1; deleted != 0; {
			err := st.Turn(ctx, func(w store.Writer) (err error) {
				if deleted, err = step(ctx, w); err != nil {
					return err
				}
				return w.Append(ctx, store.Head{}, nil)
			})
			if err != nil {
				return err
			}
		}
	}
	if err := st.DropIndexesExcept(ctx, nil); err != nil {
		return err
	}
	return st.Blobs().Each(ctx, anyTime(), func(id object.ID) error { return st.Blobs().Delete(ctx, id, anyTime()) })
}

func deleteObjects(ctx context.Context, w store.Writer) (int, error) {
	var changes []store.Change
	bytes := 0
	err := w.Find(ctx, &query.Query{Limit: emptyStep}, func(o *object.Object) error {
		if changes, bytes = append(changes, store.Change{Before: o}), bytes+o.Size(); bytes > emptyBytes {
			return errStepFull
		}
		return nil
	})
	if err != nil && !errors.Is(err, errStepFull) {
		return 0, err
	}
	return len(changes), w.Apply(ctx, changes)
}

func deleteRows(ctx context.Context, w store.Writer) (int, error) {
	var rows []store.Row
	err := w.Rows(ctx, store.RowQuery{Limit: emptyStep}, func(row store.Row) error {
		rows = append(rows, row)
		return nil
	})
	if err != nil {
		return 0, err
	}
	return len(rows), w.EraseRows(ctx, rows)
}

func deleteRecords(ctx context.Context, w store.Writer) (int, error) {
	records, err := w.Records(ctx, 0, emptyStep)
	if err != nil {
		return 0, err
	}
	return len(records), w.DropRecords(ctx, records)
}

func deleteSettings(ctx context.Context, w store.Writer) (int, error) {
	var keys []store.SettingKey
	err := w.EachSetting(ctx, func(key store.SettingKey, _ object.Doc) error {
		if len(keys) == emptyStep {
			return errStepFull
		} else if key != store.FillingKey() {
			keys = append(keys, key)
		}
		return nil
	})
	if errors.Is(err, errStepFull) {
		err = nil
	}
	for i := 0; i < len(keys) && err == nil; i++ {
		err = w.PutSetting(ctx, keys[i], nil)
	}
	return len(keys), err
}
