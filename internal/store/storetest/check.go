package storetest

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"slices"
	"testing"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/store"
)

// Check fails the test if the store's data is not whole.
func Check(t testing.TB, st store.Store) {
	t.Helper()
	if err := Integrity(context.Background(), st); err != nil {
		t.Errorf("integrity: %v", err)
	}
}

// Integrity looks for an orphan, a cycle, a twin, a unique value held twice, a
// gap in the log, and whatever the store can find wrong with itself.
func Integrity(ctx context.Context, st store.Store) error {
	err := st.View(ctx, func(r store.Reader) error {
		objects := map[object.ID]*object.Object{}
		err := r.Find(ctx, &query.Query{}, func(o *object.Object) error {
			objects[o.ID] = o
			return nil
		})
		return errors.Join(err, checkTree(objects), checkBlobs(ctx, st.Blobs(), objects), checkLog(ctx, r))
	})
	if verifier, ok := st.(interface{ Verify() error }); ok {
		err = errors.Join(err, verifier.Verify())
	}
	return err
}

func checkTree(objects map[object.ID]*object.Object) error {
	holders := map[string]object.ID{}
	for id, o := range objects {
		if o.IsRoot() {
			if id != object.RootID() {
				return fmt.Errorf("%s has no parent", id)
			}
			continue
		}
		parent := objects[o.Container()]
		if parent == nil {
			return fmt.Errorf("%s (%s) is an orphan", id, o.Name)
		}
		// Lists that each extend the parent's rule out a cycle too.
		if !o.IsAttached() && !slices.Equal(o.Ancestors, parent.Lineage()) {
			return fmt.Errorf("%s (%s) has the ancestors %v, and its parent's line is %v", id, o.Name, o.Ancestors, parent.Lineage())
		}
		for _, held := range append(o.Claims(), object.Claim(o.Parent().String()+"/"+string(o.Name))) {
			if other, taken := holders[string(held)]; taken {
				return fmt.Errorf("%s and %s both hold %s", other, id, held)
			}
			holders[string(held)] = id
		}
	}
	return nil
}

func checkBlobs(ctx context.Context, blobs store.Blobs, objects map[object.ID]*object.Object) error {
	for _, o := range objects {
		if o.Blob == (object.ID{}) {
			continue
		}
		content, err := blobs.Open(ctx, o.Blob)
		if err != nil {
			return fmt.Errorf("the bytes of %s (%s): %w", o.ID, o.Name, err)
		}
		hash := sha256.New()
		_, err = io.Copy(hash, content)
		if err = errors.Join(err, content.Close()); err != nil || hex.EncodeToString(hash.Sum(nil)) != object.At[string](o.Fields, "sha256") {
			return errors.Join(err, fmt.Errorf("the bytes of %s (%s) do not have its hash", o.ID, o.Name))
		}
	}
	return nil
}

func checkLog(ctx context.Context, r store.Reader) error {
	for last := min(r.Head().Packed, r.Head().Forgotten); ; {
		records, err := r.Records(ctx, last, 1000)
		if err != nil {
			return err
		}
		if len(records) == 0 && last != r.Head().Seq {
			return fmt.Errorf("the log ends at %d, and the head says %d", last, r.Head().Seq)
		} else if len(records) == 0 {
			return nil
		}
		for _, record := range records {
			if last++; record.Seq != last {
				return fmt.Errorf("the log lacks the record %d", last)
			}
		}
	}
}
