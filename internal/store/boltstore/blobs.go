package boltstore

import (
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"time"

	"objserver/internal/object"
	"objserver/internal/store"
)

const blobFolder = "files"

// blobs implements [store.Blobs] with a file for each blob. Its age is the file's.
type blobs struct {
	dir    string
	ageing sync.Mutex // so that a renewal cannot slip between Delete's look and its removal
}

// Blobs implements [store.Store].
func (s *Store) Blobs() store.Blobs { return s.blobs }

// path spreads the files over folders by the id's last byte, which varies most.
func (b *blobs) path(id object.ID) string {
	name := id.String()
	return filepath.Join(b.dir, name[len(name)-2:], name)
}

func (b *blobs) Put(_ context.Context, id object.ID, content io.Reader) error {
	err := b.write(b.path(id), content)
	if _, onDisk := errors.AsType[*fs.PathError](err); onDisk {
		return errDisk(err)
	}
	return err
}

func (b *blobs) write(path string, content io.Reader) error {
	folder := filepath.Dir(path)
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	if _, err = io.Copy(file, content); err == nil {
		err = file.Sync()
	}
	if err := cmp.Or(err, file.Close()); err != nil {
		return err
	}
	return cmp.Or(syncFolder(folder), syncFolder(b.dir), syncFolder(filepath.Dir(b.dir)))
}

// syncFolder makes the names in a folder durable. Windows cannot, and need not.
func syncFolder(path string) error {
	if runtime.GOOS == "windows" {
		return nil
	}
	folder, err := os.Open(path)
	if err != nil {
		return err
	}
	return cmp.Or(folder.Sync(), folder.Close())
}

func (b *blobs) Open(_ context.Context, id object.ID) (io.ReadSeekCloser, error) {
	return os.Open(b.path(id))
}

func (b *blobs) Renew(_ context.Context, id object.ID) error {
	b.ageing.Lock()
	defer b.ageing.Unlock()
	return os.Chtimes(b.path(id), time.Time{}, time.Now())
}

func (b *blobs) Each(ctx context.Context, before time.Time, visit func(object.ID) error) error {
	return filepath.WalkDir(b.dir, func(path string, entry fs.DirEntry, err error) error {
		if errors.Is(err, fs.ErrNotExist) {
			return nil
		} else if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if id, isBlob := object.ParseID(entry.Name()); isBlob && olderThan(path, before) {
			return visit(id)
		}
		return nil
	})
}

func olderThan(path string, before time.Time) bool {
	info, err := os.Stat(path)
	return err == nil && info.ModTime().Before(before)
}

func (b *blobs) Delete(_ context.Context, id object.ID, before time.Time) error {
	b.ageing.Lock()
	defer b.ageing.Unlock()
	if !olderThan(b.path(id), before) {
		return nil
	}
	return os.Remove(b.path(id))
}
