package boltstore

import (
	"context"

	bolt "go.etcd.io/bbolt"

	"objserver/internal/object"
)

const (
	// runLength is how many matches of a bulk query are sorted at a time.
	runLength = 100_000

	// A read maps the pages round it too, up to about nearBytes. A pass lets go of
	// all that is mapped whenever it may have added residentBytes.
	nearBytes     = 128 << 10
	residentBytes = 48 << 20
)

// pass is a bulk query under way. Unchecked, it would bring the whole file into
// the memory that the process is charged with.
type pass struct {
	tx     *bolt.Tx
	mapped int
}

// note counts a document that was read. There may be no pass.
func (p *pass) note(document []byte) {
	if p == nil {
		return
	}
	if p.mapped += len(document) + nearBytes; p.mapped > residentBytes {
		p.mapped = 0
		releasePages(p.tx)
	}
}

// eachSortedInRuns sorts any number of matches in bounded memory, with a scan for each run.
func (s *scan) eachSortedInRuns(ctx context.Context, length int, visit func(hit) error) error {
	run, q := *s, *s.q
	run.q, q.Limit = &q, length
	for {
		var last object.ID
		count := 0
		err := run.eachSorted(ctx, func(h hit) error {
			if count == length {
				return nil
			}
			last, count = h.id, count+1
			return visit(h)
		})
		if err != nil || count < length {
			return err
		}
		stored, err := s.fields(last)
		if err == nil {
			q.After, err = q.Position(stored)
		}
		if err != nil {
			return err
		}
	}
}
