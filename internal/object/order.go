package object

import (
	"cmp"
	"math"
	"slices"
	"strings"
)

// Rank is the place of a value's type in MongoDB's order of values. The numbers
// are part of the embedded store's format.
type Rank byte

// The ranks, lowest first.
const (
	RankNothing Rank = 0x10
	RankNull    Rank = 0x20
	RankNumber  Rank = 0x30
	RankString  Rank = 0x40
	RankDoc     Rank = 0x50
	RankArray   Rank = 0x60
	RankID      Rank = 0x70
	RankBool    Rank = 0x80
	RankInstant Rank = 0x90
)

// Nothing is what an empty array sorts and is indexed as. It is below null, and
// never stored.
type Nothing struct{}

// RankOf returns the rank of a value.
func RankOf(value any) Rank {
	switch value.(type) {
	case nil:
		return RankNull
	case int64, float64:
		return RankNumber
	case string:
		return RankString
	case Doc:
		return RankDoc
	case []any:
		return RankArray
	case ID:
		return RankID
	case bool:
		return RankBool
	case Instant:
		return RankInstant
	}
	return RankNothing
}

// Compare orders two values as MongoDB does.
func Compare(a, b any) int {
	if c := cmp.Compare(RankOf(a), RankOf(b)); c != 0 {
		return c
	}
	switch x := a.(type) {
	case int64, float64:
		nearA, restA := splitNumber(a)
		nearB, restB := splitNumber(b)
		return cmp.Or(cmp.Compare(nearA, nearB), cmp.Compare(restA, restB))
	case string:
		return strings.Compare(x, b.(string))
	case Doc:
		return slices.CompareFunc(x, b.(Doc), compareFields)
	case []any:
		return slices.CompareFunc(x, b.([]any), Compare)
	case ID:
		return x.Compare(b.(ID))
	case bool:
		return cmp.Compare(boolByte(x), boolByte(b.(bool)))
	case Instant:
		return cmp.Compare(x, b.(Instant))
	}
	return 0
}

func compareFields(a, b Field) int {
	if c := cmp.Or(cmp.Compare(RankOf(a.Value), RankOf(b.Value)), strings.Compare(EscapeKey(a.Key), EscapeKey(b.Key))); c != 0 {
		return c
	}
	return Compare(a.Value, b.Value)
}

// splitNumber returns the nearest float, and what an integer differs from it by.
func splitNumber(number any) (nearest float64, rest int16) {
	n, isInteger := number.(int64)
	if !isInteger {
		return number.(float64), 0
	}
	if nearest = float64(n); nearest >= 1<<63 {
		return nearest, int16(n - math.MaxInt64 - 1)
	}
	return nearest, int16(n - int64(nearest))
}

func boolByte(b bool) byte {
	if b {
		return 1
	}
	return 0
}

func (d Doc) sorted() Doc {
	return slices.SortedFunc(slices.Values(d), func(a, b Field) int { return strings.Compare(a.Key, b.Key) })
}
