package ingest

import (
	"encoding/csv"
	"slices"
	"strconv"
	"strings"
	"time"
	_ "time/tzdata" // a container has no zones of its own
	"unicode/utf8"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/transfer/table"
)

// The formats.
const (
	CSV      = "csv"
	JSON     = "json"
	Lines    = "jsonl"
	GeoJSON  = "geojson"
	Workbook = "xlsx"
)

// Options say how to read a file, and what to do with it. What is zero is detected.
type Options struct {
	Type   string
	Name   string // the column that names the objects
	Upsert bool

	Format   string
	Encoding string
	Table    table.Options
	Decimal  table.Mark
	Dates    table.Order
	Zone     *time.Location // of times that name none
	Text     []string       // the columns without a type that stay text
	Field    query.Path     // that takes the point
}

// Param is one of an import's parameters.
type Param struct {
	Name  string
	Usage string
	set   func(o *Options, value string) bool
}

// Params returns the parameters that [ParseOptions] reads.
func Params() []Param {
	return []Param{
		{"type", "the type of objects that name none", func(o *Options, v string) bool { o.Type = v; return true }},
		{"name", "the column that names the objects", func(o *Options, v string) bool { o.Name = v; return true }},
		{"mode", "create, or upsert to merge into the objects that exist", func(o *Options, v string) bool {
			o.Upsert = v == "upsert"
			return o.Upsert || v == "create"
		}},
		{"format", "csv, json, jsonl, geojson or xlsx", func(o *Options, v string) bool {
			o.Format = v
			return slices.Contains([]string{CSV, JSON, Lines, GeoJSON, Workbook}, v)
		}},
		{"encoding", "a character set, such as windows-1250 or shift_jis", func(o *Options, v string) bool {
			o.Encoding = v
			return table.CheckEncoding(v) == nil
		}},
		{"separator", "the character between cells, or tab", setSeparator},
		{"decimal", "point or comma", func(o *Options, v string) bool {
			o.Decimal = map[string]table.Mark{"point": table.Point, ".": table.Point, "comma": table.Comma, ",": table.Comma}[v]
			return o.Decimal != 0
		}},
		{"dates", "dmy, mdy or ymd", func(o *Options, v string) bool {
			o.Dates = map[string]table.Order{"dmy": table.DMY, "mdy": table.MDY, "ymd": table.YMD}[strings.ToLower(v)]
			return o.Dates != 0
		}},
		{"timezone", "the zone of times that name none, such as Europe/Zurich", func(o *Options, v string) bool {
			o.Zone, _ = time.LoadLocation(v)
			return o.Zone != nil && v != "Local"
		}},
		{"header", "the number of the row that names the columns", func(o *Options, v string) bool {
			o.Table.Header, _ = strconv.Atoi(v)
			return o.Table.Header > 0
		}},
		{"sheet", "the name of a workbook's sheet", func(o *Options, v string) bool { o.Table.Sheet = v; return true }},
		{"field", "the field that takes a feature's geometry, or the point of lon and lat", func(o *Options, v string) bool {
			o.Field, _ = query.ParsePath(v)
			return o.Field != nil && !object.IsServerKey(v)
		}},
		{"text", "the columns without a type that must stay text, with commas between", func(o *Options, v string) bool {
			o.Text = splitNames(v)
			return o.Text != nil
		}},
	}
}

// splitNames reads a list of columns, which is a line of CSV.
func splitNames(list string) []string {
	names, _ := csv.NewReader(strings.NewReader(list)).Read()
	return names
}

// withName adds a column to such a list, unless it is there.
func withName(list, name string) string {
	if slices.Contains(splitNames(list), name) {
		return list
	}
	return strings.TrimPrefix(list+`,"`+strings.ReplaceAll(name, `"`, `""`)+`"`, ",")
}

func setSeparator(o *Options, value string) bool {
	if named := map[string]string{"tab": "\t", `\t`: "\t", "comma": ",", "semicolon": ";"}[value]; named != "" {
		value = named
	}
	o.Table.Separator = value
	return utf8.RuneCountInString(value) == 1 && !strings.ContainsAny(value, "\"\r\n")
}

// ParseOptions reads those of a request's parameters that are an import's.
func ParseOptions(params object.Doc) (Options, error) {
	o := Options{Zone: time.UTC}
	for _, param := range Params() {
		for _, given := range params {
			if value, _ := given.Value.(string); given.Key == param.Name && (value == "" || !param.set(&o, value)) {
				return o, errParam(param.Name, "expected %s, not %s", param.Usage, object.Quote(value))
			}
		}
	}
	return o, nil
}

func errParam(name, format string, args ...any) error {
	return object.Errorf(object.Malformed, "invalid_parameter", name+": "+format, args...)
}
