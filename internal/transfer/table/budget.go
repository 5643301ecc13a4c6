package table

import "objserver/internal/object"

// The limits of one import.
const (
	MaxBytes   = 128 << 20
	MaxRows    = 100_000
	maxValues  = 20_000_000
	maxColumns = 16_384 // as in a workbook

	maxUnpacked     = 512 << 20 // of a workbook
	maxUnpackedPart = 32 << 20  // of a part that holds no cells, which is loaded whole
)

// Budget counts what is read against the limits, since a small file can stand
// for much. A nil one allows anything.
type Budget struct{ values, bytes int }

// Spend counts values and the bytes of their text.
func (b *Budget) Spend(values, bytes int) error {
	if b == nil {
		return nil
	}
	if b.values += values; b.values > maxValues {
		return object.Exceeds("the file is past the limit of 20,000,000 values for one import; objserver import sends it in parts")
	}
	if b.bytes += bytes; b.bytes > maxUnpacked {
		return errUnpacked()
	}
	return nil
}

// CheckRows refuses too many objects.
func (b *Budget) CheckRows(count int) error {
	if b != nil && count > MaxRows {
		return object.Exceeds("the file is past the limit of 100,000 objects for one import; objserver import sends it in parts")
	}
	return nil
}

func errUnpacked() error {
	return object.Exceeds("the workbook unpacks to more than the limit of %d MiB, or of %d MiB for a part without cells", maxUnpacked>>20, maxUnpackedPart>>20)
}
