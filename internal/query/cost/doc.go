// Package cost checks what queries cost on each store. Its tests count the index
// entries and objects that are looked at, and its benchmarks compare times.
package cost
