// Package parallel spreads a large request's computing over the cores.
package parallel

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// worthwhile is the number of objects from which more goroutines gain more than they cost.
const worthwhile = 64

// Each calls do with every number below count, and waits for all the calls. They run at
// once if they work on enough objects between them. A panic reaches the caller.
func Each(count, objects int, do func(int)) {
	if objects < worthwhile {
		for i := range count {
			do(i)
		}
		return
	}
	var next atomic.Int64
	var panicked atomic.Pointer[string]
	var workers sync.WaitGroup
	for range min(count, runtime.GOMAXPROCS(0)) {
		workers.Go(func() {
			defer func() {
				if cause := recover(); cause != nil {
					panicked.Store(new(fmt.Sprintf("%v\n%s", cause, debug.Stack())))
				}
			}()
			for i := int(next.Add(1)) - 1; i < count; i = int(next.Add(1)) - 1 {
				do(i)
			}
		})
	}
	if workers.Wait(); panicked.Load() != nil {
		panic(*panicked.Load())
	}
}
