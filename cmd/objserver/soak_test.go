package main

import (
	"flag"
	"testing"
)

var (
	soak = flag.Bool("soak", false, "run the costly tests too, and Schemathesis at length")
	seed = flag.Uint64("seed", 1, "the seed of the requests that Schemathesis makes up")
)

func onlyInSoak(t *testing.T) {
	t.Helper()
	if !*soak {
		t.Skip("it is costly, so make soak runs it")
	}
}
