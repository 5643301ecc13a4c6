package tree

import (
	"slices"
	"strings"

	"objserver/internal/object"
)

// MaxRowFaults is how many faults an import lists. It stops looking soon after.
const MaxRowFaults = 100

// RowFault is one thing wrong with a row of an import.
type RowFault struct {
	Row int // its position
	object.Fault
	Kind object.Kind
	Code string
}

// RowFaults is the error of an import whose rows are to blame, in their order.
type RowFaults []RowFault

func (f RowFaults) Error() string { return f[0].Detail }

func (f RowFaults) full() bool { return len(f) > MaxRowFaults }

// add notes an error about what lies at a pointer in a row. It reports false for one that is not the row's fault.
func (f *RowFaults) add(row int, pointer string, err error) bool {
	e := object.AsError(err)
	if !slices.Contains([]object.Kind{object.Invalid, object.Conflict, object.Forbidden, object.TooLarge}, e.Kind) {
		return false
	}
	faults := e.Faults
	if len(faults) == 0 {
		faults = []object.Fault{{}}
	}
	for _, fault := range faults {
		if e.Kind != object.Invalid || fault.Detail == "" {
			fault.Detail = e.Detail
		}
		fault.Pointer = pointer + fault.Pointer
		*f = append(*f, RowFault{row, fault, e.Kind, e.Code})
	}
	return true
}

// withReadFaults adds the faults of values that could not be read. What the type says of those again is left out.
func withReadFaults(read object.Faults, err error) error {
	if len(read) == 0 || err != nil && !object.Is(err, object.Invalid) {
		return err
	}
	all := slices.Clone(read)
	if err != nil {
		for _, fault := range object.AsError(err).Faults {
			if !slices.ContainsFunc(read, func(f object.Fault) bool { return strings.HasPrefix(f.Pointer+"/", fault.Pointer+"/") }) {
				all = append(all, fault)
			}
		}
	}
	return all.Err()
}
