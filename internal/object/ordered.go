package object

import (
	"bytes"
	"encoding/binary"
	"math"
	"unicode/utf8"
)

// AppendOrdered appends bytes that sort as [Compare] sorts the value. Equal
// values give equal bytes, and no value's bytes begin another's.
func AppendOrdered(dst []byte, value any) []byte {
	dst = append(dst, byte(RankOf(value)))
	switch v := value.(type) {
	case int64, float64:
		nearest, rest := splitNumber(v)
		return binary.BigEndian.AppendUint16(binary.BigEndian.AppendUint64(dst, OrderedBits(nearest)), uint16(rest)^1<<15)
	case string:
		return appendOrderedText(dst, v)
	case Doc:
		for _, field := range v {
			dst = appendOrderedText(append(dst, byte(RankOf(field.Value))), EscapeKey(field.Key))
			dst = AppendOrdered(dst, field.Value)
		}
		return append(dst, 0)
	case []any:
		for _, item := range v {
			dst = AppendOrdered(dst, item)
		}
		return append(dst, 0)
	case ID:
		return append(dst, v[:]...)
	case bool:
		return append(dst, boolByte(v))
	case Instant:
		return binary.BigEndian.AppendUint64(dst, uint64(v)^1<<63)
	}
	return dst
}

// appendOrderedText raises each byte by one, which UTF-8 has room for, so that
// zero is free to end the text.
func appendOrderedText(dst []byte, text string) []byte {
	for i := range len(text) {
		dst = append(dst, text[i]+1)
	}
	return append(dst, 0)
}

// OrderedBits maps floats to integers in the same order. Both zeros map alike.
func OrderedBits(f float64) uint64 {
	if f < 0 {
		return ^math.Float64bits(f)
	}
	return math.Float64bits(f) | 1<<63
}

// OrderedFloat reverses [OrderedBits].
func OrderedFloat(bits uint64) float64 {
	if bits&(1<<63) == 0 {
		return math.Float64frombits(^bits)
	}
	return math.Float64frombits(bits &^ (1 << 63))
}

// ReadOrdered reads back a run of values that [AppendOrdered] wrote, each equal
// to the one written. It takes any bytes, and reports whether they were such a run.
func ReadOrdered(ordered []byte) ([]any, bool) {
	r := orderedReader{rest: ordered}
	var values []any
	again := make([]byte, 0, len(ordered))
	for len(r.rest) > 0 {
		values = append(values, r.value(0))
		again = AppendOrdered(again, values[len(values)-1])
	}
	// Other bytes could give what no JSON holds, such as a key that is not UTF-8.
	return values, !r.broken && bytes.Equal(again, ordered)
}

type orderedReader struct {
	rest   []byte
	broken bool
}

func (r *orderedReader) value(depth int) any {
	switch rank := Rank(r.take(1)[0]); {
	case depth > MaxNesting:
	case rank == RankNothing && depth == 0:
		return Nothing{}
	case rank == RankNull:
		return nil
	case rank == RankNumber:
		return r.number()
	case rank == RankString:
		return r.text()
	case rank == RankDoc:
		doc := Doc{}
		for r.more() {
			r.take(1)
			doc = append(doc, Field{unescapeKey(r.text()), r.value(depth + 1)})
		}
		return doc
	case rank == RankArray:
		list := []any{}
		for r.more() {
			list = append(list, r.value(depth+1))
		}
		return list
	case rank == RankID:
		return ID(r.take(len(ID{})))
	case rank == RankBool:
		return r.take(1)[0] != 0
	case rank == RankInstant:
		return Instant(binary.BigEndian.Uint64(r.take(8)) ^ 1<<63)
	}
	r.fail()
	return nil
}

func (r *orderedReader) number() any {
	nearest := OrderedFloat(binary.BigEndian.Uint64(r.take(8)))
	rest := int64(int16(binary.BigEndian.Uint16(r.take(2)) ^ 1<<15))
	switch {
	case math.IsNaN(nearest):
		r.fail()
	case nearest == 1<<63 && rest < 0:
		return math.MaxInt64 + (rest + 1)
	case nearest == math.Trunc(nearest) && nearest >= math.MinInt64 && nearest < 1<<63:
		return int64(nearest) + rest
	}
	return nearest
}

func (r *orderedReader) text() string {
	raised, rest, ended := bytes.Cut(r.rest, []byte{0})
	text := make([]byte, len(raised))
	for i, c := range raised {
		text[i] = c - 1
	}
	if r.rest = rest; !ended || !utf8.Valid(text) {
		r.fail()
	}
	return string(text)
}

// more reports whether an object or array goes on, and takes its end if not.
func (r *orderedReader) more() bool {
	if len(r.rest) > 0 && r.rest[0] != 0 {
		return true
	}
	r.take(1)
	return false
}

func (r *orderedReader) take(n int) []byte {
	if len(r.rest) < n {
		r.fail()
		return make([]byte, n)
	}
	taken := r.rest[:n]
	r.rest = r.rest[n:]
	return taken
}

func (r *orderedReader) fail() { r.rest, r.broken = nil, true }
