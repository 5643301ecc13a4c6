package oracle

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"testing"

	"objserver/internal/mongotest"
)

var (
	firstSeed = flag.Uint64("seed", 0, "the seed of the first round")
	rounds    = flag.Uint64("rounds", 8, "how many sets of objects to generate and query")
)

func TestMain(m *testing.M) { mongotest.Main(m) }

// eachRound runs a test for each seed.
func eachRound(t *testing.T, test func(t *testing.T, seed uint64, d dice)) {
	for seed := *firstSeed; seed < *firstSeed+*rounds; seed++ {
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
			t.Parallel()
			test(t, seed, dice{rand.New(rand.NewPCG(seed, 0))})
		})
	}
}

// dice makes every random choice of a round.
type dice struct{ *rand.Rand }

func (d dice) oneIn(n int) bool { return d.IntN(n) == 0 }

func pick[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }

// several returns from least to most values.
func several(d dice, least, most int, next func() any) []any {
	values := make([]any, least+d.IntN(most-least+1))
	for i := range values {
		values[i] = next()
	}
	return values
}
