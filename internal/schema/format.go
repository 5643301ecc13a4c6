package schema

import (
	"errors"
	"slices"

	"objserver/internal/object"
	"objserver/internal/query"
)

// The formats that change how a value is stored.
const (
	formatInstant = "date-time"
	formatSphere  = "geo-point"
	formatFlat    = "geo-flat"
)

func isPointFormat(format string) bool { return format == formatSphere || format == formatFlat }

func isStoredFormat(format string) bool { return format == formatInstant || isPointFormat(format) }

// storedForm converts a value of such a format, if it is a valid one.
func storedForm(format string, value any) (any, bool) {
	if text, ok := value.(string); ok && format == formatInstant {
		return object.ParseInstant(text)
	}
	if !isPointFormat(format) {
		return nil, false
	}
	x, y, err := coordinatesOf(value, format == formatFlat)
	if format == formatFlat {
		return object.D("lon", x, "lat", y), err == nil
	}
	return object.D("type", "Point", "coordinates", []any{x, y}), err == nil
}

// coordinatesOf reads a point in any of its forms. The numbers stay as they were sent.
func coordinatesOf(value any, flat bool) (x, y any, err error) {
	pair, _ := value.([]any)
	if doc, _ := value.(object.Doc); len(doc) == 2 && object.At[string](doc, "type") == "Point" {
		pair = object.At[[]any](doc, "coordinates")
	} else if len(doc) == 2 {
		pair = []any{object.At[any](doc, "lon"), object.At[any](doc, "lat")}
	}
	if len(pair) != 2 || object.RankOf(pair[0]) != object.RankNumber || object.RankOf(pair[1]) != object.RankNumber {
		return nil, nil, errors.New(`expected a point of two numbers and no more: [lon, lat], {"lon", "lat"} or a GeoJSON Point`)
	}
	return pair[0], pair[1], pointOf(pair[0], pair[1]).Check(flat)
}

func pointOf(x, y any) (point query.Point) {
	point.X, _ = object.Number(x)
	point.Y, _ = object.Number(y)
	return point
}

// formatChecks tells the validator about the stored formats.
func formatChecks() map[string]func(any) bool {
	checks := map[string]func(any) bool{}
	for _, format := range []string{formatInstant, formatSphere, formatFlat} {
		checks[format] = func(value any) bool {
			if _, isText := value.(string); value == nil || format == formatInstant && !isText {
				return true // that is for "type" to decide
			}
			_, ok := storedForm(format, fromNative(value))
			return ok
		}
	}
	return checks
}

// allowPointForms lets a point be sent in any form, whichever one its schema's
// "type" was written for. It may be null only if that says so.
func allowPointForms(n node) {
	if !isPointFormat(n.Format) {
		return
	}
	nullable := slices.Contains(n.Types, "null")
	if n.Types = []string{"object", "array"}; nullable {
		n.Types = append(n.Types, "null")
	}
}

// PointSchema returns the JSON Schema of the form in which a point format is stored, or nil for any other format.
func PointSchema(format string) object.Doc {
	number := object.D("type", "number")
	switch format {
	case formatFlat:
		return object.D("required", []any{"lon", "lat"}, "properties", object.D("lon", number, "lat", number))
	case formatSphere:
		return object.D("required", []any{"type", "coordinates"}, "properties", object.D(
			"type", object.D("type", "string", "enum", []any{"Point"}),
			"coordinates", object.D("type", "array", "items", number)))
	}
	return nil
}
