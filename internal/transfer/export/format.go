package export

import (
	"slices"
	"strings"

	"objserver/internal/object"
)

// Format is a kind of file.
type Format struct {
	Name       string // which is also its files' extension
	MediaType  string
	newEncoder func(*Request) encoder
}

// The names of the formats that others need to tell apart.
const (
	Default  = "jsonl"
	GeoJSON  = "geojson"
	Workbook = "xlsx"
)

func formats() []Format {
	return []Format{
		{Default, "application/x-ndjson", newLines},
		{"json", "application/json", newArray},
		{"csv", "text/csv; charset=utf-8", newCSV},
		{GeoJSON, "application/geo+json", newFeatures},
		{Workbook, "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", newWorkbook},
	}
}

// FormatNames returns the name of each format.
func FormatNames() (names []string) {
	for _, format := range formats() {
		names = append(names, format.Name)
	}
	return names
}

// ParseFormat returns the format of a name.
func ParseFormat(name string) (Format, error) {
	if at := slices.Index(FormatNames(), name); at >= 0 {
		return formats()[at], nil
	}
	return Format{}, object.Errorf(object.Malformed, "invalid_parameter", "format: expected one of %s, not %s", strings.Join(FormatNames(), ", "), object.Quote(name))
}
