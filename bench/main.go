// Bench measures objserver beside Eve, PocketBase and the bare MongoDB driver, in one
// run on loopback, checks that their answers are right, and prints the tables of
// docs/performance.md. It needs Linux, wrk and Python 3, and is run by `make bench`.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"objserver/internal/mongotest"
)

// run is one run of the benchmark.
type run struct {
	ctx      context.Context
	dir      string // scratch
	mongo    *mongotest.Server
	binary   string
	objects  int
	duration time.Duration
	most     int // requests a second that wrk has ready, so that it need not repeat one
	rounds   int
	subjects string
}

// part is a group of measurements that prints one table.
type part struct {
	name    string
	measure func(*run)
}

func parts() []part {
	return []part{
		{"peers", (*run).peers},
		{"scale", (*run).scale},
		{"shape", (*run).shape},
		{"servers", (*run).servers},
		{"start", (*run).start},
	}
}

func main() {
	r := &run{most: 50_000}
	flag.StringVar(&r.binary, "binary", "bin/objserver", "the objserver to measure")
	flag.IntVar(&r.objects, "objects", 100_000, "how many objects there are; the part scale takes ten times as many")
	flag.DurationVar(&r.duration, "duration", 3*time.Second, "how long a job runs in each round; writing runs five times as long")
	flag.IntVar(&r.rounds, "rounds", 3, "how often each subject does each job; the median counts")
	flag.StringVar(&r.subjects, "subjects", "floor,eve,pocketbase,mongodb,embedded", "what to measure")
	wanted := flag.String("parts", "peers,scale,shape,servers,start", "which tables to make")
	floor := flag.String("floor", "", "be the floor, on this address and the database that the argument names")
	flag.Parse()
	log.SetFlags(log.Ltime)

	defer report()
	if *floor != "" {
		serveFloor(*floor, flag.Arg(0))
		return
	}
	if r.rounds < 1 || r.duration < time.Second {
		fail("it takes at least one round of one second")
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	r.ctx, r.dir = ctx, must(os.MkdirTemp("", "objserver-bench-"))
	defer os.RemoveAll(r.dir)
	r.mongo = must(mongotest.Start(ctx, mongotest.Options{Dir: filepath.Join(r.dir, "mongod"), Port: must(mongotest.FreePort()), CacheGiB: 4}))
	defer r.mongo.Stop()
	for _, part := range parts() {
		if listed(*wanted, part.name) {
			part.measure(r)
		}
	}
}

func listed(list, name string) bool { return slices.Contains(strings.Split(list, ","), name) }

// failure ends the run by a panic, so that every server is stopped on the way out.
type failure struct{ error }

func fail(format string, args ...any) { panic(failure{fmt.Errorf(format, args...)}) }

func check(err error) {
	if err != nil {
		panic(failure{err})
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func report() {
	switch cause := recover().(type) {
	case nil:
	case failure:
		log.Fatal(cause.error)
	default:
		panic(cause)
	}
}
