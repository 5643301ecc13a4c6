package mongotest

import (
	"flag"
	"fmt"
	"os"
	"testing"
)

// memoryFolder returns a folder in which syncing a file costs nothing, or else "", which
// stands for the usual temporary one. A run with benchmarks gets none: they measure the disk too.
func memoryFolder() string {
	const folder, room = "/dev/shm", 4 << 30
	if benchmarking() || freeBytes(folder) < room {
		return ""
	}
	return folder
}

func benchmarking() bool {
	bench := flag.Lookup("test.bench")
	return bench != nil && bench.Value.String() != ""
}

// MemoryDir is t.TempDir, but in memory where the machine has plenty.
func MemoryDir(t testing.TB) string {
	t.Helper()
	dir, err := os.MkdirTemp(memoryFolder(), fmt.Sprintf(temporaryPrefix, os.Getpid()))
	require(t, err)
	t.Cleanup(func() { require(t, os.RemoveAll(dir)) })
	return dir
}
