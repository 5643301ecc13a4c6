package query

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"hash/crc32"
	"slices"

	"objserver/internal/object"
)

// A cursor holds the whole query, so that the server keeps nothing: the
// parameters and page number as JSON, a zero byte, the last row's position, and
// a checksum that tells a cursor which was cut short. It grants nothing, and is
// checked like any other input.

// adjustable are the parameters that may change in the course of a walk.
var adjustable = []string{"size", "fields", "count", "facets", "explain", "format"}

// Cursor returns the cursor of the page that follows a position.
func (r *Request) Cursor(position []any) string {
	// Short forms can repeat, so the parameters are kept as an array.
	flat := []any{int64(r.Page + 1)}
	for _, param := range r.params {
		flat = append(flat, param.Key, param.Value)
	}
	raw := append(object.JSON(flat), 0)
	for _, value := range position {
		raw = object.AppendOrdered(raw, value)
	}
	return base64.RawURLEncoding.EncodeToString(binary.BigEndian.AppendUint32(raw, crc32.ChecksumIEEE(raw)))
}

// resume returns the parameters with those of their cursor, if there is one, in its place.
func (r *Request) resume(given object.Doc) (object.Doc, error) {
	at := slices.IndexFunc(given, func(param object.Field) bool { return param.Key == "cursor" })
	if at < 0 {
		return given, nil
	}
	cursor, _ := given[at].Value.(string)
	params, ok := r.decodeCursor(cursor)
	if !ok {
		return nil, errCursor()
	}
	for _, param := range slices.Delete(slices.Clone(given), at, at+1) {
		if slices.Contains(adjustable, param.Key) {
			params = params.With(param.Key, param.Value)
		} else if !slices.ContainsFunc(params, func(kept object.Field) bool {
			return kept.Key == param.Key && object.Compare(kept.Value, param.Value) == 0
		}) {
			return nil, badParam("cursor", "it holds its own query, which %s cannot change", object.Quote(param.Key))
		}
	}
	return params, nil
}

func (r *Request) decodeCursor(cursor string) (params object.Doc, ok bool) {
	raw, err := base64.RawURLEncoding.DecodeString(cursor)
	end := len(raw) - crc32.Size
	if err != nil || end < 0 || binary.BigEndian.Uint32(raw[end:]) != crc32.ChecksumIEEE(raw[:end]) {
		return nil, false
	}
	head, position, _ := bytes.Cut(raw[:end], []byte{0})
	parsed, err := object.ParseJSON(head)
	flat, _ := parsed.([]any)
	if err != nil || len(flat)%2 != 1 {
		return nil, false
	}
	for pair := range slices.Chunk(flat[1:], 2) {
		key, _ := pair[0].(string)
		params = append(params, object.Field{Key: key, Value: pair[1]})
	}
	r.after, ok = object.ReadOrdered(position)
	return params.Without("cursor").With("page", flat[0]), ok && len(r.after) > 0
}

// Window narrows a sorted query to the page that was asked for, and one object
// more, which tells whether there is a next page.
func (r *Request) Window(q *Query) error {
	q.Limit = r.Size + 1
	if r.after == nil {
		q.Skip = (r.Page - 1) * r.Size
		return nil
	}
	q.After = r.after
	keys := len(q.Sort)
	if q.ByDistance() {
		if _, isDistance := object.Number(r.after[0]); !isDistance {
			return errCursor()
		}
		keys++
	}
	if len(r.after) != keys {
		return errCursor()
	}
	return nil
}

func errCursor() error {
	return malformed("cursor: it is damaged, or belongs to another view; use next exactly as it was given")
}
