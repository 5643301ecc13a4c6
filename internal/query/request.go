package query

import (
	"slices"
	"strings"

	"objserver/internal/object"
)

// Sizes of a page.
const (
	DefaultSize = 25
	MaxSize     = 1000
)

const (
	shortFormPrefix = "where."
	maxPage         = 1 << 40 // so that no offset overflows
	maxFacetFields  = 20
	maxWords        = 32
)

// Request is a caller's query, parsed as far as it can be without the types.
type Request struct {
	Page, Size int
	Sort       Sort
	Type       string
	Depth      int // 0 is any
	Words      []string
	Fields     Projection
	Facets     []Path
	Count      bool
	Explain    bool
	Place      GeoClause
	GeoJSON    bool

	where  any        // the filter, as JSON
	short  object.Doc // the short form's parameters
	params object.Doc // all of them, to be carried by a cursor
	after  []any      // the position that a cursor gave
}

// FilterParams returns the parameters that select objects. "where.*" stands for the short form.
func FilterParams() []string { return []string{"where", shortFormPrefix + "*", "type", "q"} }

// ListParams returns the parameters of a listing.
func ListParams() []string {
	return append(FilterParams(), "depth", "page", "size", "sort", "fields", "count", "facets", "explain", "cursor")
}

// GeoParams returns the parameters of a listing by place.
func GeoParams() []string {
	return append(ListParams(), "field", "near", "radius", "bbox", "circle", "within", "format")
}

// CheckParams refuses a parameter that is not among the known, or is repeated.
// The short form may be repeated: each must hold.
func CheckParams(params object.Doc, known []string) error {
	seen := map[string]bool{}
	for _, param := range params {
		name := param.Key
		if strings.HasPrefix(name, shortFormPrefix) {
			name = shortFormPrefix + "*"
		} else if seen[name] {
			return badParam(name, "it is given twice")
		}
		if !slices.Contains(known, name) {
			takes := "none"
			if len(known) > 0 {
				takes = strings.Join(known, ", ")
			}
			return object.Errorf(object.Malformed, "unknown_parameter", "unknown parameter %s; this request takes %s", object.Quote(param.Key), takes)
		}
		seen[name] = true
	}
	return nil
}

// FirstPage returns the request that has no parameters.
func FirstPage() *Request { return &Request{Page: 1, Size: DefaultSize, Count: true} }

// ParseRequest reads parameters, each of them a URL's text or a JSON value. It
// takes only the known ones, from a cursor too.
func ParseRequest(params object.Doc, known []string) (*Request, error) {
	r := FirstPage()
	params, err := r.resume(params)
	if err != nil {
		return nil, err
	}
	if err := CheckParams(params, known); err != nil {
		return nil, err
	}
	for _, param := range params {
		if err := r.set(param.Key, param.Value); err != nil {
			return nil, err
		}
	}
	if r.Place.radius != nil && r.Place.near == nil {
		return nil, badParam("radius", "it needs near")
	}
	r.params = params.Without("page")
	return r, nil
}

func (r *Request) set(name string, value any) (err error) {
	switch name {
	case "page":
		r.Page, err = wholeNumber(name, value, maxPage)
	case "size":
		r.Size, err = wholeNumber(name, value, MaxSize)
	case "depth":
		r.Depth, err = wholeNumber(name, value, maxPage)
	case "sort":
		r.Sort, err = parseSortParam(value)
	case "where":
		r.where, err = jsonObject(name, value)
	case "type":
		r.Type, err = text(name, value)
	case "q":
		r.Words, err = parseWords(value)
	case "fields":
		r.Fields, err = ParseProjection(value)
	case "facets":
		if r.Facets, err = parsePaths(name, value, ParsePath); len(r.Facets) > maxFacetFields {
			err = object.Exceeds("facets: there are more than the limit of %d fields", maxFacetFields)
		}
	case "count":
		r.Count, err = Flag(name, value)
	case "explain":
		r.Explain, err = Flag(name, value)
	default:
		err = r.setPlace(name, value)
	}
	return err
}

func (r *Request) setPlace(name string, value any) (err error) {
	switch name {
	case "field":
		var paths []Path
		if paths, err = parsePaths(name, []any{value}, ParsePath); err == nil {
			r.Place.Field = paths[0]
		}
	case "near":
		r.Place.near, err = numbers(name, value, "lon,lat")
	case "radius":
		r.Place.radius, err = numbers(name, value, "a number")
	case "bbox":
		r.Place.box, err = numbers(name, value, "west,south,east,north")
	case "circle":
		r.Place.circle, err = numbers(name, value, "x,y,r")
	case "within":
		r.Place.within, err = jsonObject(name, value)
	case "format":
		if r.GeoJSON = value == "geojson"; !r.GeoJSON && value != "json" {
			err = badParam(name, "expected json or geojson")
		}
	default:
		r.short = append(r.short, object.Field{Key: name, Value: value})
	}
	return err
}

// HasWhere reports whether the caller gave a filter, in either form.
func (r *Request) HasWhere() bool { return r.where != nil || len(r.short) > 0 }

// Filter returns the caller's filter, with its values read as the schema says.
func (r *Request) Filter(schema Schema) (And, error) {
	p := whereParser{schema: schema}
	filter, err := each(r.short, func(_ int, param object.Field) (Filter, error) { return p.shortForm(param) })
	if err != nil || r.where == nil {
		return filter, err
	}
	long, err := p.document(r.where, place{label: "where"})
	return append(filter, long...), err
}
