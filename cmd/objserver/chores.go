package main

import (
	"cmp"
	"context"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"objserver/internal/tree"
)

// chore is work that a server does now and then. Several servers may do it at once.
type chore struct {
	what   string
	period time.Duration
	do     func(context.Context) error
}

// startChores does each chore at once and then periodically, until the returned function is called.
func startChores(ctx context.Context, objects *tree.Tree, history time.Duration, log zerolog.Logger) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	var running sync.WaitGroup
	for _, c := range []chore{
		{"release memory", 2 * time.Second, new(idleRelease).look},
		{"settle an abandoned type change", 5 * time.Second, objects.SettleAbandoned},
		{"pack away the past", max(time.Second, min(time.Minute, cmp.Or(history/4, time.Minute))), func(ctx context.Context) error {
			return objects.Pack(ctx, history, time.Now())
		}},
		{"sweep unused file bytes", tree.BlobGrace / 2, func(ctx context.Context) error {
			return objects.SweepBlobs(ctx, time.Now().Add(-tree.BlobGrace))
		}},
	} {
		running.Go(func() { c.repeat(ctx, log) })
	}
	return func() {
		cancel()
		running.Wait()
	}
}

func (c chore) repeat(ctx context.Context, log zerolog.Logger) {
	for ticks := time.Tick(c.period); ; {
		if err := c.do(ctx); err != nil && ctx.Err() == nil {
			log.Warn().Err(err).Msg("cannot " + c.what)
		}
		select {
		case <-ctx.Done():
			return
		case <-ticks:
		}
	}
}
