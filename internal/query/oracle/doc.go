// Package oracle holds the differential tests of queries. Seeded documents,
// filters and sorts go to both stores and, untranslated, to a real mongod, and
// the answers must be the same. Places are held to brute force.
//
// A failure names its seed. To repeat one, or to run for longer:
//
//	go test ./internal/query/oracle -seed 17 -rounds 1
//	go test ./internal/query/oracle -seed 1000 -rounds 500 -timeout 0
package oracle
