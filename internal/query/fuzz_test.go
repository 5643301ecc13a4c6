package query_test

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"hash/crc32"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/schema"
)

// params reads name=value&name=value, with no escapes for the fuzzer to get right.
func params(text string) (doc object.Doc) {
	for param := range strings.SplitSeq(text, "&") {
		name, value, _ := strings.Cut(param, "=")
		doc = append(doc, object.Field{Key: name, Value: value})
	}
	return doc
}

// refused reports whether there is an error, which must be one that blames the caller.
func refused(t *testing.T, err error) bool {
	t.Helper()
	if err != nil && !object.Is(err, object.Malformed) && !object.Is(err, object.TooLarge) {
		t.Fatalf("refused as a fault of the server: %v", err)
	}
	return err != nil
}

func parseFilter(given object.Doc) (query.And, error) {
	r, err := query.ParseRequest(given, query.FilterParams())
	if err != nil {
		return nil, err
	}
	return r.Filter(schema.Types{})
}

func FuzzFieldPath(f *testing.F) {
	for _, seed := range []string{"a", "a.0.b", `a\.b.\$c`, `a\\.\x`, "_name", "_anc", "a..b"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, dotted string) {
		path, err := query.ParsePath(dotted)
		if err != nil {
			return
		}
		if back, err := query.ParsePath(path.String()); err != nil || !slices.Equal(back, path) {
			t.Fatalf("%q reads back as %q, %v", []string(path), []string(back), err)
		}
		if stored := path.Stored(); strings.Count(stored, ".") != len(path)-1 || strings.ContainsAny(stored, "$\x00") {
			t.Fatalf("MongoDB would not read %q as %q", stored, []string(path))
		}
	})
}

func FuzzFilter(f *testing.F) {
	for _, seed := range []string{
		`where={"a":1,"b.c":{"$gt":1,"$lte":2.5}}`, `where={"$or":[{"a":{"$in":[null,"x"]}},{"$nor":[{"l":{"$size":3}}]}]}`,
		`where={"l":{"$elemMatch":{"c":{"$not":{"$exists":false}}}}}`, `where={"l":{"$all":[1,{"$elemMatch":{"$ne":2}}]}}`,
		`where={"s":{"$prefix":"Z","$contains":"Ü."},"l.2.c":[]}`, `where={"_id":"x"}`, `where={"_created":{"$lt":"2026-01-05"}}`,
		`where.a:gte=1&where.s:nin=x,2&where.l:size=3`, `where.l:not={"$lt":0}&where._version=1`,
	} {
		f.Add(seed, `{"a":1,"b":{"c":2},"s":"Zürich","l":[1,"x",{"c":[]}]}`)
	}
	f.Fuzz(func(t *testing.T, text, subject string) {
		given := params(text)
		filter, err := parseFilter(given)
		value, _ := object.ParseJSON([]byte(subject))
		doc, isDoc := value.(object.Doc)
		if refused(t, err) || !isDoc {
			return
		}
		matches := filter.Match(doc)
		if stored, err := filter.MatchStored(t.Context(), object.Encode(doc)); err != nil || stored != matches {
			t.Fatal("the object matches differently once it is stored")
		}
		// A field's permission is checked for these keys, so no other may sway the filter.
		keys := query.Keys(filter)
		if filter.Match(slices.DeleteFunc(slices.Clone(doc), func(f object.Field) bool { return !slices.Contains(keys, f.Key) })) != matches {
			t.Fatalf("the filter reads more than %q", keys)
		}
		if where, err := object.ParseJSON([]byte(object.At[string](given, "where"))); err == nil && len(given) == 1 {
			opposite, err := parseFilter(object.D("where", object.D("$nor", []any{where})))
			if !object.Is(err, object.TooLarge) && (err != nil || opposite.Match(doc) == matches) {
				t.Fatalf("$nor is not the opposite: %v", err)
			}
		}
	})
}

// MongoDB is given a regular expression.
func FuzzContains(f *testing.F) {
	for text, part := range map[string]string{"Zürich": "ÜR", "\u212a": "k", "Mass": "ſS", "ΟΔΟΣ": "ος", "İ": "i", "ß": "SS", "ǅ": "ǆ", "a.c": "."} {
		f.Add(text, part)
	}
	f.Fuzz(func(t *testing.T, text, part string) {
		filter, err := parseFilter(object.D("where.a:contains", part))
		if refused(t, err) || !utf8.ValidString(text) || !utf8.ValidString(part) {
			return
		}
		if want := regexp.MustCompile("(?i)" + regexp.QuoteMeta(part)).MatchString(text); filter.Match(object.D("a", text)) != want {
			t.Fatalf("want %v", want)
		}
	})
}

var cursorSeeds = []string{
	"size=2", `sort=-a,b.c&where={"a":{"$gt":1}}&where.b=1&where.b:ne=é&page=3`, "q=Zürich a&fields=a,b&facets=c&count=false", "near=8.5,47&radius=1e3",
}

// A cursor must lead to the next page of the very same query.
func FuzzCursorRoundTrip(f *testing.F) {
	for _, seed := range cursorSeeds {
		f.Add(seed, `[null,-1.5,9007199254740993,"a\u0000",{"b":[true]}]`, uint(7))
	}
	f.Fuzz(func(t *testing.T, text, values string, cut uint) {
		r, err := query.ParseRequest(params(text), query.GeoParams())
		value, _ := object.ParseJSON([]byte(values))
		position, _ := value.([]any)
		if refused(t, err) || len(position) == 0 || !utf8.ValidString(text) || r.Page >= 1<<40 {
			return
		}
		cursor := r.Cursor(position)
		next, err := query.ParseRequest(object.D("cursor", cursor), query.GeoParams())
		if err != nil || next.Page != r.Page+1 {
			t.Fatalf("page %d is followed by %+v, %v", r.Page, next, err)
		}
		q := &query.Query{Sort: make(query.Sort, len(position))}
		if err := next.Window(q); err != nil || object.Compare(q.After, position) != 0 {
			t.Fatalf("it goes on after %s, %v", object.JSON(q.After), err)
		}
		if next.Page = r.Page; next.Cursor(position) != cursor || next.Size != r.Size || !reflect.DeepEqual(next.Sort, r.Sort) {
			t.Fatalf("%+v became %+v", r, next)
		}
		if _, err := query.ParseRequest(object.D("cursor", cursor[:cut%uint(len(cursor))]), query.GeoParams()); !refused(t, err) {
			t.Fatal("a cursor that was cut short is accepted")
		}
	})
}

// The checksum is no secret, so a caller can put anything under it.
func FuzzForgedCursor(f *testing.F) {
	for _, seed := range cursorSeeds {
		r, err := query.ParseRequest(params(seed), query.GeoParams())
		if err != nil {
			f.Fatal(err)
		}
		raw, _ := base64.RawURLEncoding.DecodeString(r.Cursor([]any{1.5, object.Instant(1), "name", object.RootID()}[2-len(r.Sort):]))
		f.Add(raw[:len(raw)-crc32.Size])
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		cursor := base64.RawURLEncoding.EncodeToString(binary.BigEndian.AppendUint32(bytes.Clone(raw), crc32.ChecksumIEEE(raw)))
		r, err := query.ParseRequest(object.D("cursor", cursor), query.ListParams())
		if refused(t, err) {
			return
		}
		if r.Page < 1 || r.Size < 1 || r.Size > query.MaxSize || r.GeoJSON {
			t.Fatalf("a cursor got past the checks of parameters: %+v", r)
		}
		q := &query.Query{Sort: r.Sort.Total(false)}
		if _, err := r.Filter(schema.Types{}); refused(t, err) || refused(t, r.Window(q)) {
			return
		}
		if len(q.After) != len(q.Sort) || len(q.Ordered(q.After)) == 0 {
			t.Fatalf("the position %s does not fit the sort %s", object.JSON(q.After), q.Sort)
		}
	})
}

// The stores look only within a shape's bounds, so these must hold whatever the shape does.
func FuzzPlaces(f *testing.F) {
	for _, seed := range []string{
		"near=179.9,0&radius=1e5", "near=0,90&radius=2e7", "bbox=170,-10,-170,10", "circle=179,1,3",
		`within={"type":"Polygon","coordinates":[[[170,-9],[-170,-9],[180,20],[170,-9]],[[178,1],[179,1],[179,2],[178,1]]]}`,
		`within={"type":"MultiPolygon","coordinates":[[[[0,80],[120,80],[-120,80],[0,80]]],[[[179,-1],[180,0],[179,1],[179,-1]]]]}`,
	} {
		f.Add(seed, false, 179.5, 0.0)
		f.Add(seed, true, 180.0, 0.0)
	}
	f.Fuzz(func(t *testing.T, text string, flat bool, x, y float64) {
		r, err := query.ParseRequest(params(text), query.GeoParams())
		point := query.Point{X: x, Y: y}
		if refused(t, err) || math.IsNaN(x+y) || point.Check(flat) != nil {
			return
		}
		geo, err := r.Geo(query.GeoField{Path: query.Path{"at"}, Flat: flat}, object.RootID())
		if refused(t, err) {
			return
		}
		for _, shape := range geo.Shapes {
			if bounds := shape.Bounds(); shape.Contains(point) && (!bounds.Contains(point) || !flat && !bounds.Cap().Contains(point)) {
				t.Fatalf("%v is in %+v, but not in its bounds %v", point, shape, bounds)
			}
		}
		if geo.Near != nil {
			box := query.Box{West: x, South: y, East: x, North: y}
			least, greatest := geo.Field.Nearest(*geo.Near, box), geo.Field.Farthest(*geo.Near, box)
			if distance := geo.Field.Distance(*geo.Near, point); math.IsNaN(distance) || distance < least || distance > greatest {
				t.Fatalf("the distance %v is not between %v and %v", distance, least, greatest)
			}
		}
	})
}
