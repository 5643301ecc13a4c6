package storetest_test

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"objserver/internal/object"
	"objserver/internal/store"
	"objserver/internal/store/storetest"
)

// gridChunk is the size of a GridFS chunk. Eight go in one command.
const gridChunk = 255 << 10

func TestBlobs(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, b storetest.Backend) {
		st := b.Open(t)
		for _, test := range []func(blobFixture){blobsOfEverySize, blobsAge, brokenBlobsCanBeSwept} {
			test(blobFixture{st.Blobs(), t})
		}
		id := blobFixture{st.Blobs(), t}.put([]byte("kept"))
		if err := st.Close(); err != nil {
			t.Fatal(err)
		}
		blobFixture{b.Open(t).Blobs(), t}.wantFrom(id, 0, []byte("kept"))
	})
}

func blobsOfEverySize(f blobFixture) {
	content := make([]byte, 17*gridChunk+1)
	_, _ = rand.NewChaCha8([32]byte{}).Read(content)
	for _, size := range []int{0, 1, gridChunk, gridChunk + 1, 8 * gridChunk, len(content)} {
		id := f.put(content[:size])
		for _, offset := range []int{0, gridChunk - 1, 8 * gridChunk, size - 1, size} {
			if offset >= 0 && offset <= size {
				f.wantFrom(id, offset, content[offset:size])
			}
		}
	}
}

func blobsAge(f blobFixture) {
	ctx, id := f.t.Context(), f.put([]byte("a"))
	// Clocks of files, and MongoDB's dates, are coarse.
	time.Sleep(50 * time.Millisecond)
	between := time.Now()
	time.Sleep(50 * time.Millisecond)
	if !f.listed(id, between) || f.listed(id, between.Add(-time.Hour)) {
		f.t.Error("want a blob listed just if it was written before the time")
	}
	f.check(f.Renew(ctx, id))
	if f.listed(id, between) {
		f.t.Error("a renewed blob is listed as old")
	}
	f.check(f.Delete(ctx, id, between))
	f.wantFrom(id, 0, []byte("a"))

	f.wantDeletable(id)
	if _, err := f.Open(ctx, id); err == nil {
		f.t.Error("a deleted blob opens")
	}
	if f.Renew(ctx, id) == nil {
		f.t.Error("a deleted blob is renewed")
	}
}

func brokenBlobsCanBeSwept(f blobFixture) {
	for _, size := range []int{0, 9 * gridChunk} {
		id := object.NewID()
		err := f.Put(f.t.Context(), id, io.MultiReader(strings.NewReader(strings.Repeat("x", size)), iotest.ErrReader(io.ErrUnexpectedEOF)))
		if !errors.Is(err, io.ErrUnexpectedEOF) {
			f.t.Errorf("content that breaks off after %d bytes: got %v, want its error", size, err)
		}
		f.wantDeletable(id)
	}
}

type blobFixture struct {
	store.Blobs
	t *testing.T
}

func (f blobFixture) check(err error) {
	f.t.Helper()
	if err != nil {
		f.t.Fatal(err)
	}
}

func (f blobFixture) put(content []byte) object.ID {
	f.t.Helper()
	id := object.NewID()
	f.check(f.Put(f.t.Context(), id, iotest.HalfReader(bytes.NewReader(content))))
	return id
}

func (f blobFixture) wantFrom(id object.ID, offset int, want []byte) {
	f.t.Helper()
	content, err := f.Open(f.t.Context(), id)
	f.check(err)
	defer content.Close()
	at, err := content.Seek(-int64(len(want)), io.SeekEnd)
	f.check(err)
	if got, err := io.ReadAll(content); err != nil || at != int64(offset) || !bytes.Equal(got, want) {
		f.t.Errorf("got %d bytes from %d, %v; want the %d that were put from %d", len(got), at, err, len(want), offset)
	}
}

func (f blobFixture) listed(id object.ID, before time.Time) bool {
	f.t.Helper()
	var ids []object.ID
	f.check(f.Each(f.t.Context(), before, func(id object.ID) error {
		ids = append(ids, id)
		return nil
	}))
	return slices.Contains(ids, id)
}

// wantDeletable checks that a blob is listed until it is deleted, which can be done twice.
func (f blobFixture) wantDeletable(id object.ID) {
	f.t.Helper()
	later := time.Now().Add(time.Hour)
	before := f.listed(id, later)
	f.check(f.Delete(f.t.Context(), id, later))
	f.check(f.Delete(f.t.Context(), id, later))
	if after := f.listed(id, later); !before || after {
		f.t.Errorf("listed before its deletion: %v; after it: %v", before, after)
	}
}
