package object_test

import (
	"flag"
	"math"
	"os"
	"testing"

	"pgregory.net/rapid"

	"objserver/internal/object"
)

// TestMain fixes the seed of the properties, unless -rapid.seed gives another.
func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.checks", "500")
	os.Exit(m.Run())
}

func texts() *rapid.Generator[string] {
	return rapid.OneOf(rapid.StringOfN(rapid.RuneFrom([]rune("ab.$%2E/~\x00\"\\é😀")), 0, 3, -1), rapid.String())
}

// scalars favours the numbers at which integers and floats part ways.
func scalars() *rapid.Generator[any] {
	return rapid.OneOf(
		rapid.SampledFrom([]any{nil, true, false, int64(0), 0.0, math.Copysign(0, -1), int64(1), 1.0, int64(1<<53 + 1), float64(1 << 53),
			int64(math.MaxInt64), int64(math.MaxInt64 - 1), float64(1 << 63), int64(math.MinInt64), int64(math.MinInt64 + 1), float64(-1 << 63)}),
		rapid.Int64().AsAny(), rapid.Float64().AsAny(), texts().AsAny())
}

// storedScalars adds those that JSON has no form for.
func storedScalars() *rapid.Generator[any] {
	return rapid.OneOf(scalars(), scalars(),
		rapid.Map(rapid.Int64(), func(n int64) any { return object.Instant(n) }),
		rapid.Map(rapid.Byte(), func(b byte) any { return object.ID{5: b} }))
}

func values(leaves *rapid.Generator[any], depth int) *rapid.Generator[any] {
	if depth == 0 {
		return leaves
	}
	inner := values(leaves, depth-1)
	return rapid.OneOf(leaves, rapid.SliceOfN(inner, 0, 3).AsAny(), docs(texts(), inner).AsAny())
}

func docs(keys *rapid.Generator[string], members *rapid.Generator[any]) *rapid.Generator[object.Doc] {
	return rapid.Custom(func(t *rapid.T) object.Doc {
		doc := object.Doc{}
		for range rapid.IntRange(0, 3).Draw(t, "size") {
			doc = doc.With(keys.Draw(t, "key"), members.Draw(t, "value"))
		}
		return doc
	})
}

func parse(t testing.TB, text string) any {
	t.Helper()
	value, err := object.ParseJSON([]byte(text))
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return value
}

func show(value any) string { return string(object.JSON(value)) }
