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
	throttleWindow     = time.Minute
	failuresPerUser    = 10
	failuresPerAddress = 100
)

// throttle counts failures over a sliding window. A key takes a few bytes, lasts two
// windows, and costs a password hash to add, so the counts cannot exhaust memory.
type throttle struct {
	mu     sync.Mutex
	counts httprate.LimitCounter
}

func newThrottle() *throttle { return &throttle{counts: httprate.NewLocalLimitCounter(throttleWindow)} }

// The local counter returns no errors.

func (t *throttle) fail(keys ...string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, key := range keys {
		_ = t.counts.Increment(key, time.Now().Truncate(throttleWindow))
	}
}

func (t *throttle) check(key string, limit int) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	now := time.Now()
	window := now.Truncate(throttleWindow)
	current, previous, _ := t.counts.Get(key, window, window.Add(-throttleWindow))
	var wait time.Duration
	for weight(current, previous, now.Sub(window)+wait) >= limit {
		wait += time.Second
	}
	if wait == 0 {
		return nil
	}
	// One text for both limits, since which was reached could tell whether the user exists.
	return object.Errorf(object.TooOften, "rate_limited", "too many sign-ins have failed from this address; the limit is %d a minute for one user, and %d in all",
		failuresPerUser, failuresPerAddress).Because(Wait(wait))
}

// weight returns how many of two windows' failures still count, some time after the later one began.
func weight(current, previous int, elapsed time.Duration) int {
	left := func(count int, since time.Duration) int {
		return int(math.Ceil(float64(count) * min(1, max(0, 1-float64(since)/float64(throttleWindow)))))
	}
	return left(previous, elapsed) + left(current, elapsed-throttleWindow)
}

// Wait is the cause of a refusal for too many failures: how long it lasts, in whole seconds.
type Wait time.Duration

func (w Wait) Error() string { return "wait " + time.Duration(w).String() }
