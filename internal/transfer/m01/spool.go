package m01

import (
	"fmt"
	"os"

	"go.mongodb.org/mongo-driver/v2/bson"
)

// spool is a temporary copy of the source. So the source is read once, what is
// written is what was planned for, and no document need stay in memory.
type spool struct {
	file *os.File
	end  int64
}

// extent is where a document lies in the spool.
type extent struct {
	start int64
	size  int
}

func newSpool() (*spool, error) {
	file, err := os.CreateTemp("", "objserver-m01-")
	if err != nil {
		return nil, errSpool(err)
	}
	_ = os.Remove(file.Name()) // so that a kill leaves nothing; where that cannot be done, close does it
	return &spool{file: file}, nil
}

func errSpool(err error) error {
	return fmt.Errorf("cannot keep a temporary copy of the source: %w; set TMPDIR to a folder with room for it", err)
}

func (s *spool) add(document bson.Raw) (extent, error) {
	at := extent{s.end, len(document)}
	if _, err := s.file.Write(document); err != nil {
		return at, errSpool(err)
	}
	s.end += int64(at.size)
	return at, nil
}

func (s *spool) read(at extent) (bson.Raw, error) {
	document := make(bson.Raw, at.size)
	if _, err := s.file.ReadAt(document, at.start); err != nil {
		return nil, errSpool(err)
	}
	return document, nil
}

func (s *spool) close() error {
	defer os.Remove(s.file.Name())
	return s.file.Close()
}
