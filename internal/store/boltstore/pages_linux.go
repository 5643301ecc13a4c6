package boltstore

import (
	"syscall"

	bolt "go.etcd.io/bbolt"
)

// releasePages unmaps the file's pages. They stay in the kernel's cache, and come back at the
// next read. The map cannot move while the transaction is open, and a failure costs only memory.
func releasePages(tx *bolt.Tx) {
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, tx.DB().Info().Data, uintptr(tx.Size()), syscall.MADV_DONTNEED)
}
