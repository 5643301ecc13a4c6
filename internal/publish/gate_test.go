package publish

import (
	"bytes"
	"context"
	"errors"
	"io"
	"testing"
	"testing/iotest"
	"testing/synctest"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"objserver/internal/object"
)

func testLimit() limit {
	return limit{"it is a test", prometheus.NewCounter(prometheus.CounterOpts{Name: "refused"})}
}

// wantEntry checks how long a request waits, on synctest's clock, and whether it gets in.
func wantEntry(t *testing.T, g *gate, after time.Duration, admitted bool) {
	t.Helper()
	began := time.Now()
	err := g.enter(t.Context(), 1)
	if took := time.Since(began); took != after || admitted != (err == nil) || !admitted && !object.Is(err, object.Unavailable) {
		t.Errorf("got %v after %v; want admitted: %t, after %v", err, took, admitted, after)
	}
}

func TestAGateLetsABurstWaitAndRefusesOverloadQuickly(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := newGate(testLimit(), 1, slotPatience)
		wantEntry(t, g, 0, true)
		time.AfterFunc(time.Second, func() { g.leave(1) })
		wantEntry(t, g, time.Second, true)

		wantEntry(t, g, slotPatience, false)
		for range 50 {
			wantEntry(t, g, 100*time.Millisecond, false)
		}
		g.leave(1)
		wantEntry(t, g, 0, true)

		time.Sleep(sheddingTime)
		wantEntry(t, g, slotPatience, false)
	})
}

func TestAGatesQueueIsBounded(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := newGate(testLimit(), 1, slotPatience)
		wantEntry(t, g, 0, true)
		ctx, leave := context.WithCancel(t.Context())
		for range maxQueued {
			go func() {
				if err := g.enter(ctx, 1); !errors.Is(err, context.Canceled) {
					t.Errorf("a client that left got %v", err)
				}
			}()
		}
		synctest.Wait()
		wantEntry(t, g, 0, false)
		leave()
		synctest.Wait()
		wantEntry(t, g, slotPatience, false)
	})
}

func TestABodyIsMeteredAsItArrives(t *testing.T) {
	for _, size := range []int{1, 4 << 10, smallBytes - 1, smallBytes, smallBytes + 1, 1 << 20} {
		body := bytes.Repeat([]byte("x"), size)
		for _, announced := range []int{size, maxBodyBytes} {
			m := &meter{limit: testLimit(), size: 4 << 20}
			data, err := readMetered(iotest.HalfReader(bytes.NewReader(body)), announced, m)
			if held := int(m.held.Load()); err != nil || !bytes.Equal(data, body) || held != metered(data) || held > 2*size {
				t.Errorf("%d of %d bytes: read %d and holds %d, %v", size, announced, len(data), held, err)
			}
		}
	}
}

func TestABodyThatFailsHoldsNothing(t *testing.T) {
	m, large := &meter{limit: testLimit(), size: 256 << 10}, make([]byte, 1<<20)
	if _, err := readMetered(bytes.NewReader(large), len(large), m); !object.Is(err, object.Unavailable) || m.held.Load() != 0 {
		t.Errorf("past the meter: got %v, and %d bytes are held", err, m.held.Load())
	}
	broken := io.MultiReader(bytes.NewReader(large[:100<<10]), iotest.ErrReader(io.ErrUnexpectedEOF))
	if _, err := readMetered(broken, len(large), m); !errors.Is(err, io.ErrUnexpectedEOF) || m.held.Load() != 0 {
		t.Errorf("broken off: got %v, and %d bytes are held", err, m.held.Load())
	}
	m.overdraw(len(large))
	if _, err := readMetered(bytes.NewReader(large[:1000]), 1000, m); err != nil {
		t.Errorf("a small body, with the meter full: %v", err)
	}
}

// BenchmarkGate shows what admission costs a request that need not wait.
func BenchmarkGate(b *testing.B) {
	g := newGate(testLimit(), 128, slotPatience)
	b.ReportAllocs()
	b.RunParallel(func(pb *testing.PB) {
		for pb.Next() {
			if err := g.enter(context.Background(), 1); err != nil {
				b.Error(err)
				return
			}
			g.leave(1)
		}
	})
}
