//go:build !linux

package boltstore

import bolt "go.etcd.io/bbolt"

// releasePages leaves it to the system to take back the file's pages.
func releasePages(*bolt.Tx) {}
