package query_test

import (
	"context"
	"errors"
	"testing"

	"objserver/internal/object"
	"objserver/internal/query"
)

type filterFunc func(subject any) bool

func (f filterFunc) Match(subject any) bool { return f(subject) }

func TestAMatchGivesUpInTheMiddleOfAnObject(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	reads := 0
	readThenCancel := filterFunc(func(subject any) bool {
		if _, found := subject.(object.Source).Get("a"); found {
			reads++
		}
		cancel()
		return true
	})
	_, err := query.And{readThenCancel, readThenCancel}.MatchStored(ctx, object.Encode(object.D("a", true)))
	if !errors.Is(err, context.Canceled) || reads != 1 {
		t.Errorf("got %v after %d reads", err, reads)
	}
}
