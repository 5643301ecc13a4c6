package main

import (
	"context"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

const (
	// ballastBytes makes a small heap look larger, or Go would collect it hundreds of times a second
	// under load. The ballast is never touched, so it takes no memory itself.
	ballastBytes = 16 << 20
	// idleBytes is how little a server allocates between two looks, if it has nothing to do.
	idleBytes = 1 << 20
	// worthReleasing is how much it must have allocated since the last release.
	worthReleasing = 8 << 20
)

// holdBallast keeps the ballast until the returned function is called, unless the operator tunes the collector.
func holdBallast() (drop func()) {
	var ballast []byte
	if os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == "" {
		ballast = make([]byte, ballastBytes)
	}
	return func() { runtime.KeepAlive(ballast) }
}

// idleRelease gives free memory back to the system when a spell of work has ended. Go itself would
// keep it for minutes, and checking one password takes 19 MiB.
type idleRelease struct{ atLook, atRelease uint64 }

func (r *idleRelease) look(context.Context) error {
	sample := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	metrics.Read(sample)
	allocated := sample[0].Value.Uint64()
	if (r.atLook == 0 || allocated-r.atLook < idleBytes) && allocated-r.atRelease > worthReleasing {
		debug.FreeOSMemory()
		r.atRelease = allocated
	}
	r.atLook = allocated
	return nil
}
