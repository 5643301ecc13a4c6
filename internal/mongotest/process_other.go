//go:build !linux

package mongotest

import "os/exec"

// prepareChild can do nothing here: only Linux ties a child's life to its parent's.
func prepareChild(*exec.Cmd) {}

// hasEnded never says so, because a mongod may have outlived its owner and still use the folder.
func hasEnded(int) bool { return false }

// freeBytes finds no room, since only Linux has a folder in memory.
func freeBytes(string) uint64 { return 0 }
