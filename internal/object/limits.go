package object

// The limits that hold on every store.
const (
	MaxNameBytes   = 255
	MaxObjectBytes = 8 << 20 // of an object's fields, as JSON
	MaxNesting     = 64      // of arrays and objects in JSON
	MaxTreeDepth   = 64

	// MaxStoredBytes is MongoDB's 16 MiB, less room for the log's row that
	// wraps a replaced version.
	MaxStoredBytes = 16<<20 - 128<<10
)
