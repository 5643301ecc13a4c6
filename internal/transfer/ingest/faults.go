package ingest

import (
	"fmt"
	"slices"
	"strings"

	"objserver/internal/object"
	"objserver/internal/tree"
)

// summedFaults is how many faults a problem's detail repeats.
const summedFaults = 3

// errAt reports one fault.
func (f *File) errAt(row int, pointer, format string, args ...any) error {
	fault := object.Fault{Pointer: pointer, Detail: fmt.Sprintf(format, args...)}
	return f.errOf(tree.RowFaults{{Row: row, Fault: fault, Kind: object.Invalid, Code: "invalid_data"}})
}

// errOf lists faults by row and column. The error's kind is that of the gravest.
func (f *File) errOf(faults tree.RowFaults) *object.Error {
	gravity := []object.Kind{object.Conflict, object.Invalid, object.TooLarge, object.Forbidden}
	gravest := slices.MaxFunc(faults, func(a, b tree.RowFault) int { return slices.Index(gravity, a.Kind) - slices.Index(gravity, b.Kind) })
	var listed []any
	var summary []string
	for _, fault := range faults[:min(len(faults), tree.MaxRowFaults)] {
		column := f.source.columnOf(fault.Row, fault.Pointer)
		if fault.Pointer == "/"+object.KeyName && f.options.Name != "" {
			column = f.options.Name
		}
		entry := object.D("row", int64(f.places[fault.Row].number), "column", column, "pointer", fault.Pointer, "detail", fault.Detail)
		if column == "" {
			entry = entry.Without("column")
		}
		if listed = append(listed, entry); len(summary) < summedFaults {
			summary = append(summary, Describe(entry))
		}
	}
	if len(faults) > tree.MaxRowFaults {
		summary = append(summary, fmt.Sprintf("and more, of which errors lists the first %d", tree.MaxRowFaults))
	} else if len(faults) > summedFaults {
		summary = append(summary, fmt.Sprintf("and %d more", len(faults)-summedFaults))
	}
	return object.Errorf(gravest.Kind, gravest.Code, "%s", strings.Join(summary, "; ")).With("errors", listed)
}

// Describe words one of the errors of an import's problem.
func Describe(entry object.Doc) string {
	where := fmt.Sprintf("row %d", object.At[int64](entry, "row"))
	if column := object.At[string](entry, "column"); column != "" {
		where += ", column " + object.Quote(column)
	}
	return where + ": " + object.At[string](entry, "detail")
}

// errAmbiguous reports a value that can be read in two ways, and the parameter that says which.
func (f *File) errAmbiguous(parameter string, row int, pointer, format string, args ...any) error {
	e := object.AsError(f.errAt(row, pointer, format, args...)).With("parameter", parameter)
	e.Code = "ambiguous_file"
	return e
}

// dotted names the field that a pointer leads to as a column would.
func dotted(pointer string) string {
	return strings.NewReplacer("/", ".", "~1", "/", "~0", "~").Replace(strings.TrimPrefix(pointer, "/"))
}
