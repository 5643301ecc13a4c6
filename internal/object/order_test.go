package object_test

import (
	"bytes"
	"cmp"
	"math"
	"testing"

	"pgregory.net/rapid"

	"objserver/internal/object"
)

func TestOrderIsMongoDBs(t *testing.T) {
	rising := []any{object.Nothing{}, nil, -1e300, int64(math.MinInt64), int64(math.MinInt64 + 1), -0.5, int64(0), float64(1 << 53), int64(1<<53 + 1),
		int64(math.MaxInt64), float64(1 << 63), "", "Z", "a", "a\x00", "é", object.Doc{}, object.D("z", int64(1)), object.D("a", "text"),
		[]any{}, []any{nil}, object.ID{}, false, true, object.Instant(-1), object.Instant(0)}
	for i, a := range rising {
		for j, b := range rising {
			want := cmp.Compare(i, j)
			if object.Compare(a, b) != want || bytes.Compare(object.AppendOrdered(nil, a), object.AppendOrdered(nil, b)) != want {
				t.Errorf("%#v against %#v is not %d", a, b, want)
			}
		}
	}
}

func TestOrderedBytesAgreeWithCompare(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, b := values(storedScalars(), 2).Draw(t, "a"), values(storedScalars(), 2).Draw(t, "b")
		x, y := object.AppendOrdered(nil, a), object.AppendOrdered(nil, b)
		if order := object.Compare(a, b); order != bytes.Compare(x, y) || order != 0 && bytes.HasPrefix(x, y) {
			t.Fatalf("Compare gives %d for %x and %x", order, x, y)
		}
		if back, ok := object.ReadOrdered(append(x, y...)); !ok || object.Compare(back, []any{a, b}) != 0 {
			t.Fatalf("read back as %#v, %v", back, ok)
		}
	})
}

func FuzzReadOrdered(f *testing.F) {
	for _, seed := range []any{nil, object.Nothing{}, int64(math.MaxInt64), object.D("a.b", []any{"é", 1.5, true, object.ID{}, object.Instant(7)})} {
		f.Add(object.AppendOrdered(nil, seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		read, ok := object.ReadOrdered(data)
		if !ok {
			return
		}
		var again []byte
		for _, value := range read {
			again = object.AppendOrdered(again, value)
		}
		if !bytes.Equal(again, data) {
			t.Fatalf("%x reads as %#v, which is written %x", data, read, again)
		}
	})
}
