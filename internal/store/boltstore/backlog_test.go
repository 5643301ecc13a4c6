package boltstore

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

// contents is what each bucket should hold.
type contents map[string]map[string]string

func (c contents) clone() contents {
	clone := contents{}
	for bucket, entries := range c {
		clone[bucket] = maps.Clone(entries)
	}
	return clone
}

// openSmall opens a store whose backlog holds some hundred entries, and is settled only when it must be.
func openSmall(t *testing.T, dir string) *Store {
	s, err := Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = s.Close() })
	s.quiet.Stop()
	s.db.NoSync, s.states.Load()[0].backlog.limit = true, 16<<10
	return s
}

// crashed returns a store on a copy of the file, as a killed process would leave it.
func crashed(t *testing.T, s *Store) *Store {
	dir := t.TempDir()
	file, err := os.ReadFile(s.db.Path())
	if err = errors.Join(err, os.WriteFile(filepath.Join(dir, FileName), file, 0o600)); err != nil {
		t.Fatal(err)
	}
	return openSmall(t, dir)
}

func randomKey(dice *rand.Rand) []byte { return fmt.Appendf(nil, "%03d", dice.IntN(400)) }

func editRandomly(w *writer, dice *rand.Rand, want contents) error {
	buckets := slices.Sorted(maps.Keys(want))
	bucket, count := buckets[dice.IntN(len(buckets))], 1+dice.IntN(20)
	if dice.IntN(150) == 0 {
		count = 200
	}
	edits := map[string]entry{}
	for range count {
		e := entry{key: randomKey(dice), value: [][]byte{nil, {}, randomKey(dice)}[dice.IntN(3)]}
		if edits[string(e.key)], want[bucket][string(e.key)] = e, string(e.value); e.value == nil {
			delete(want[bucket], string(e.key))
		}
	}
	return w.editIndex(bucket, slices.Collect(maps.Values(edits)))
}

func compareTables(r *reader, dice *rand.Rand, want contents) error {
	for _, bucket := range slices.Sorted(maps.Keys(want)) {
		index, pivot := r.table(bucket), randomKey(dice)
		var keys []string
		c := index.cursor()
		for e := c.before(pivot); e.key != nil; e = c.next() {
			keys = append(keys, string(e.key))
		}
		slices.Reverse(keys)
		for e := c.from(pivot); e.key != nil; e = c.next() {
			if keys = append(keys, string(e.key)); string(e.value) != want[bucket][string(e.key)] {
				return fmt.Errorf("%s has %q at %s, want %q", bucket, e.value, e.key, want[bucket][string(e.key)])
			}
		}
		if wanted := slices.Sorted(maps.Keys(want[bucket])); !slices.Equal(keys, wanted) {
			return fmt.Errorf("%s has the keys %v, want %v", bucket, keys, wanted)
		}
		if got := index.get(pivot); string(got) != want[bucket][string(pivot)] {
			return fmt.Errorf("%s gives %q for %s, want %q", bucket, got, pivot, want[bucket][string(pivot)])
		}
	}
	return nil
}

func TestTablesHoldEveryEditWhereverItWaits(t *testing.T) {
	s, dice := openSmall(t, t.TempDir()), rand.New(rand.NewPCG(1, 2))
	want := contents{bucketLogIndex: {}, indexBucket("names"): {}, indexBucket("tree"): {}}
	longest := 0
	for turn := range 1500 {
		// A view that began before the turn must not see it.
		err := s.view(func(earlier *reader) error {
			before, next := want, want.clone()
			err := s.update(func(w *writer) error {
				if w.whole = dice.IntN(10) > 0; w.whole {
					want = next
				}
				return errors.Join(editRandomly(w, dice, next), editRandomly(w, dice, next), compareTables(w.reader, dice, next))
			})
			longest = max(longest, earlier.bucket(bucketJournal).Stats().KeyN)
			return errors.Join(err, compareTables(earlier, dice, before))
		})
		if turn%100 == 99 {
			s = crashed(t, s)
		}
		if err = errors.Join(err, s.view(func(r *reader) error { return compareTables(r, dice, want) })); err != nil {
			t.Fatalf("turn %d: %v", turn, err)
		}
	}
	if longest < 20 || longest > 200 {
		t.Errorf("the journal had up to %d records; two laps are about 70", longest)
	}
	s.settleBacklog()
	err := s.view(func(r *reader) error {
		if left := r.bucket(bucketJournal).Stats().KeyN + len(r.backlog.byBucket); left > 0 {
			t.Errorf("%d records or buckets are left once all is settled", left)
		}
		return compareTables(r, dice, want)
	})
	if err != nil {
		t.Error(err)
	}
}

func TestARunOfKeysSkipsTheBacklogAndOutlivesOlderEdits(t *testing.T) {
	s, dice := openSmall(t, t.TempDir()), rand.New(rand.NewPCG(3, 4))
	s.states.Load()[0].backlog.limit = backlogBytes
	names, tree := indexBucket("names"), indexBucket("tree")
	want := contents{names: {}, tree: {}}
	put := func(bucket, value string, from, count, stride int) (waiting bool) {
		var edits []entry
		for i := range count {
			key := fmt.Sprintf("%04d", from+i*stride)
			edits, want[bucket][key] = append(edits, entry{[]byte(key), []byte(value)}), value
		}
		err := s.update(func(w *writer) error {
			w.whole = true
			defer func() { waiting = w.backlog.byBucket[bucket] != nil }()
			return w.editIndex(bucket, edits)
		})
		if err = errors.Join(err, crashed(t, s).view(func(r *reader) error { return compareTables(r, dice, want) })); err != nil {
			t.Fatal(err)
		}
		return waiting
	}
	got := []bool{
		put(tree, "other", 0, 3, 1), put(names, "old", 98, 5, 1), put(names, "run", 100, 200, 2), put(names, "scattered", 101, 200, 2),
	}
	if !slices.Equal(got, []bool{true, true, false, true}) {
		t.Errorf("whether edits waited: got %v, want all but the run's", got)
	}
}

func TestADamagedJournalIsRefused(t *testing.T) {
	for _, record := range []string{"", "\x03ab", "\x0alog index\x05k", "\x0alog index\x02k", "\x0alog index\x00\x00"} {
		dir := t.TempDir()
		s := openSmall(t, dir)
		err := s.update(func(w *writer) error {
			w.whole = true
			lap, err := currentLap(w.tx)
			return errors.Join(err, lap.Put(number(1), []byte(record)))
		})
		if err = errors.Join(err, s.Close()); err != nil {
			t.Fatal(err)
		}
		if _, err := Open(dir); !errors.Is(err, errJournal) {
			t.Errorf("opening with the record %q: got %v", record, err)
		}
	}
}
