// Package faults holds only tests, for Linux. They run the built binary, break
// what is round it, and check that the invariants hold: see docs/faults.md.
package faults
