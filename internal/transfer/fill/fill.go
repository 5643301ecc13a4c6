// Package fill puts content into a new store, all or nothing, where that takes
// more than one transaction.
//
// The store is marked first and the mark is removed last. No server starts on a
// marked store, so a filling that is killed leaves nothing that would be served.
// One that fails empties the store again, and so does the next one after a kill.
package fill

import (
	"context"
	"errors"
	"fmt"
	"time"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/store"
)

// ErrNotEmpty refuses a store that holds anything, be it only its first user.
var ErrNotEmpty = errors.New("the store is not empty; name a new folder with --data, or a new database in --mongo-uri")

// Store has content fill an empty store. Content must use only the store that it
// is given, on which it may run a tree, and must have ended that use when it returns.
func Store(ctx context.Context, st store.Store, content func(store.Store) error) error {
	marked := &markedStore{Store: st, id: object.NewID()}
	leftOver, err := marked.mark(ctx)
	if err != nil {
		return err
	}
	if leftOver {
		err = empty(ctx, marked)
	}
	if err == nil {
		err = content(marked)
	}
	ctx = context.WithoutCancel(ctx) // an interrupt is a reason to clean up
	if err == nil {
		return marked.unmark(ctx)
	}
	failure := empty(ctx, marked)
	if failure == nil {
		failure = marked.unmark(ctx)
	}
	if failure != nil && !errors.Is(failure, errTakenOver) {
		return fmt.Errorf("%w; what went in could not be removed (%w), so the store will not be served until this is run again", err, failure)
	}
	return err
}

// requireEmpty looks for a record, an object, a setting or a file.
func requireEmpty(ctx context.Context, r store.Reader, blobs store.Blobs) error {
	if r.Head().Seq != 0 {
		return ErrNotEmpty
	}
	if err := r.Find(ctx, &query.Query{Limit: 1}, func(*object.Object) error { return ErrNotEmpty }); err != nil {
		return err
	}
	if err := r.EachSetting(ctx, func(store.SettingKey, object.Doc) error { return ErrNotEmpty }); err != nil {
		return err
	}
	return blobs.Each(ctx, anyTime(), func(object.ID) error { return ErrNotEmpty })
}

// anyTime is later than the age of any blob, whichever clock stamped it.
func anyTime() time.Time { return time.Now().AddDate(1, 0, 0) }
