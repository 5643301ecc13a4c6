// Package spool keeps what is written at the store's speed until a client has read it at its own.
package spool

import (
	"bufio"
	"io"
	"os"

	"objserver/internal/object"
)

const bufferBytes = 64 << 10

// File is a temporary file that only its owner can read. It is written first, and then read.
type File struct {
	*bufio.Writer
	file     *os.File
	unlinked bool
}

// New makes a file in the system's folder for temporary ones.
func New() (*File, error) {
	file, err := os.CreateTemp("", "objserver-spool-")
	if err != nil {
		return nil, NoRoom(err)
	}
	// Without a name it goes even if the process is killed. Windows does not allow that.
	return &File{Writer: bufio.NewWriterSize(disk{file}, bufferBytes), file: file, unlinked: os.Remove(file.Name()) == nil}, nil
}

// Content returns all that was written. A write's error is kept until this call, so writers need not look.
func (f *File) Content() (*io.SectionReader, error) {
	if err := f.Flush(); err != nil {
		return nil, err
	}
	size, err := f.file.Seek(0, io.SeekCurrent)
	return io.NewSectionReader(f.file, 0, size), err
}

// Discard deletes the file, which may be nil.
func (f *File) Discard() {
	if f == nil {
		return
	}
	if f.file.Close(); !f.unlinked {
		os.Remove(f.file.Name())
	}
}

// NoRoom returns the error for a temporary file that cannot be written.
func NoRoom(cause error) error {
	return object.Errorf(object.Unavailable, "unavailable", "a temporary file cannot be written; TMPDIR may be full or missing").Because(cause)
}

type disk struct{ file *os.File }

func (d disk) Write(part []byte) (int, error) {
	n, err := d.file.Write(part)
	if err != nil {
		return n, NoRoom(err)
	}
	return n, nil
}
