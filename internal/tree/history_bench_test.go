package tree

import (
	"flag"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"objserver/internal/object"
	"objserver/internal/store"
	"objserver/internal/store/storetest"
	"objserver/internal/txn"
)

var logRecords = flag.Int("log-records", 1_000_000, "how many records the long log of BenchmarkHistory has")

const (
	shortLog      = 1000
	benchVersions = 20
)

// BenchmarkHistory reads an object's history and its first version, in turn from a
// long log and from a short one. Its versions lie evenly among other objects' records.
func BenchmarkHistory(b *testing.B) {
	storetest.Bench(b, func(b *testing.B, backend storetest.Backend) {
		short, long := treeWithLog(b, backend, shortLog), treeWithLog(b, storetest.New(b, backend.Name), *logRecords)
		var onShort, onLong time.Duration
		for b.Loop() {
			onShort += timeHistory(b, short)
			onLong += timeHistory(b, long)
		}
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(1000*onShort.Seconds()/float64(b.N), "short-ms")
		b.ReportMetric(onLong.Seconds()/onShort.Seconds(), "long/short")
	})
}

func timeHistory(b *testing.B, t *Tree) time.Duration {
	began := time.Now()
	if err := t.View(b.Context(), System(), func(s *Session) error {
		versions, _, err := s.History(object.Path{"watched"}, Window{Below: math.MaxInt32, Size: 100})
		if len(versions) != benchVersions {
			b.Errorf("got %d versions, %v", len(versions), err)
		}
		_, _, err = s.VersionOf(object.Path{"watched"}, 1)
		return err
	}); err != nil {
		b.Fatal(err)
	}
	return time.Since(began)
}

func treeWithLog(b *testing.B, backend storetest.Backend, records int) *Tree {
	const perTurn = 5000
	txns := txn.NewManager(backend.Open(b))
	b.Cleanup(txns.Close)
	t, random := New(txns), rand.NewChaCha8([32]byte{})
	_, err := t.Init(b.Context(), "unused")
	for version := int64(1); version <= benchVersions && err == nil; version++ {
		_, err = t.Update(b.Context(), System(), func(s *Session) error {
			_, _, err := s.Put(object.Path{"watched"}, object.D("n", version), false, nil)
			return err
		})
		for left := records/benchVersions - 1; left > 0 && err == nil; left -= perTurn {
			err = txns.Store().Turn(b.Context(), func(w store.Writer) error {
				head, others := othersRecords(w.Head(), min(left, perTurn), random)
				return w.Append(b.Context(), head, others)
			})
		}
	}
	if err != nil {
		b.Fatal(err)
	}
	return t
}

// othersRecords returns records of updates to objects whose ids lie all over the index, and the head after them.
func othersRecords(head store.Head, count int, random *rand.ChaCha8) (store.Head, []store.Record) {
	records, top := make([]store.Record, count), []object.ID{object.RootID()}
	for i := range records {
		other := &object.Object{Ancestors: top, Name: "other", Type: "Object", Version: 1}
		_, _ = random.Read(other.ID[:])
		head.Seq++
		records[i] = store.Record{
			Seq: head.Seq, Time: object.Now(), User: AdminName, Touched: []uint64{random.Uint64()}, Scope: top, Count: 1,
			Rows: []store.Row{{Action: store.Updated, ID: other.ID, Version: 2, At: store.Place{Path: "/other", Ancestors: top}, Before: other}},
		}
	}
	return head, records
}
