package check

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"hash/maphash"
	"io"
	"slices"

	"objserver/internal/object"
	"objserver/internal/store"
)

// content is what one version of a file says of its bytes.
type content struct {
	blob   object.ID // zero if there are none
	size   int64
	sha256 string
	file   *object.Object // its id, name and version
}

func contentOf(o *object.Object) content {
	if o.Blob == (object.ID{}) {
		return content{}
	}
	file := &object.Object{ID: o.ID, Name: o.Name, Version: o.Version}
	return content{o.Blob, object.At[int64](o.Fields, "size"), object.At[string](o.Fields, "sha256"), file}
}

// bytes checks a file's bytes, outside any snapshot. Those that versions and copies share are read once.
func (c *checker) bytes(ctx context.Context, want content) error {
	hash := maphash.Comparable(c.seed, content{blob: want.blob, size: want.size, sha256: want.sha256})
	if want.file == nil || c.whole[hash] {
		return nil
	}
	c.Blobs++
	damage := c.read(ctx, want)
	if damage == nil {
		c.whole[hash] = true
		return nil
	} else if ctx.Err() != nil || object.Is(damage, object.Unavailable) {
		return damage
	}
	linked, err := c.isLinked(ctx, want)
	if linked && err == nil {
		c.fault("the bytes of %s at version %d, in the blob %s, %v", describe(want.file), want.file.Version, want.blob, damage)
	}
	return err
}

func (c *checker) read(ctx context.Context, want content) error {
	source, err := c.store.Blobs().Open(ctx, want.blob)
	if err != nil {
		return fmt.Errorf("cannot be opened: %w", err)
	}
	hash := sha256.New()
	size, err := io.Copy(hash, source)
	switch err = errors.Join(err, source.Close()); {
	case err != nil:
		return fmt.Errorf("cannot be read: %w", err)
	case size != want.size:
		return fmt.Errorf("have the size %d, not %d", size, want.size)
	case hex.EncodeToString(hash.Sum(nil)) != want.sha256:
		return errors.New("do not have its hash")
	}
	return nil
}

// isLinked reports whether the file, or its past, still needs the bytes. If not, they may have been swept.
func (c *checker) isLinked(ctx context.Context, want content) (linked bool, err error) {
	err = c.store.View(ctx, func(r store.Reader) error {
		current, err := r.Objects(ctx, []object.ID{want.file.ID})
		if linked = slices.ContainsFunc(current, func(o *object.Object) bool { return o.Blob == want.blob }); linked || err != nil {
			return err
		}
		return r.Rows(ctx, store.RowQuery{Blobs: []object.ID{want.blob}, After: r.Head().Packed, Limit: 1}, func(store.Row) error {
			linked = true
			return nil
		})
	})
	return linked, err
}
