package access

import (
	"math"
	"sync"
	"time"

	"github.com/go-chi/httprate"

	"objserver/internal/object"
)

// Failed sign-ins are counted for a user at an address, and for an address. A user
// alone is never counted, or anybody could lock them out everywhere.
const (
	ThrottleWindow     = time.Minute
	failuresPerUser    = 10
	failuresPerAddress = 100
)

// throttle counts failures over a sliding window. A key takes a few bytes, lasts two
// windows, and costs a password hash to add, so the counts cannot exhaust memory.
type throttle struct {
	mu     sync.Mutex
	counts httprate.LimitCounter
}

func newThrottle() *throttle { return &throttle{counts: httprate.NewLocalLimitCounter(ThrottleWindow)} }

// The local counter returns no errors.

func (t *throttle) fail(keys ...string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, key := range keys {
		_ = t.counts.Increment(key, time.Now().Truncate(ThrottleWindow))
	}
}

func (t *throttle) check(key string, limit int) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	now := time.Now()
	window := now.Truncate(ThrottleWindow)
	current, previous, _ := t.counts.Get(key, window, window.Add(-ThrottleWindow))
	if float64(current)+math.Ceil(float64(previous)*(1-float64(now.Sub(window))/float64(ThrottleWindow))) < float64(limit) {
		return nil
	}
	return object.Errorf(object.TooOften, "rate_limited", "there were more than the limit of %d failed sign-ins a minute from this address; wait a minute", limit)
}
