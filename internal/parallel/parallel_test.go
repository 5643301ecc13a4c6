package parallel_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"objserver/internal/parallel"
)

func TestEachNumberIsDoneOnce(t *testing.T) {
	for _, count := range []int{0, 1, 63, 64, 1000} {
		done := make([]int, count)
		parallel.Each(count, count, func(i int) { done[i]++ })
		if !slices.Equal(done, slices.Repeat([]int{1}, count)) {
			t.Errorf("of %d: got %v", count, done)
		}
	}
}

func TestAPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if cause := fmt.Sprint(recover()); !strings.HasPrefix(cause, "broken") {
			t.Errorf("got %s", cause)
		}
	}()
	parallel.Each(100, 100, func(i int) {
		if i == 70 {
			panic("broken")
		}
	})
}
