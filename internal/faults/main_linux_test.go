package faults

import (
	"flag"
	"hash/fnv"
	"math/rand/v2"
	"testing"
	"time"

	"objserver/internal/mongotest"
)

// patience bounds every wait that no promise does. It is only reached when a test fails.
const patience = 2 * time.Minute

var (
	soak = flag.Bool("soak", false, "repeat each fault many times")
	seed = flag.Uint64("seed", 1, "the seed of the clients' choices and of the faults' timing")
)

func TestMain(m *testing.M) {
	_ = flag.Set("test.parallel", "5") // they mostly wait; the command line can still say otherwise
	mongotest.Main(m)
}

// rounds returns how often to repeat a fault.
func rounds(short, long int) int {
	if *soak {
		return long
	}
	return short
}

// dice returns one of a test's seeded sources.
func dice(t *testing.T, nth int) *rand.Rand {
	name := fnv.New64()
	_, _ = name.Write([]byte(t.Name()))
	return rand.New(rand.NewPCG(*seed, name.Sum64()+uint64(nth)))
}

func pause(random *rand.Rand, upTo time.Duration) {
	time.Sleep(time.Duration(random.Int64N(int64(upTo))))
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("after %v, still waiting for %s", patience, what)
		}
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
