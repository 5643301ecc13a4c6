package boltstore

import (
	"slices"
	"testing"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/store"
)

func TestRunsOfAnyLengthGiveTheOneOrder(t *testing.T) {
	st, err := Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	defer st.Close()
	var changes []store.Change
	for i, n := range []any{int64(3), "a", nil, int64(1), int64(3), 2.5, []any{int64(9), int64(0)}, int64(3), true, int64(-1), nil, int64(7)} {
		id := object.ID{byte(i + 1)}
		changes = append(changes, store.Change{After: &object.Object{ID: id, Ancestors: []object.ID{{}}, Name: id.Name(), Fields: object.Encode(object.D("n", n))}})
	}
	want := []byte{3, 11, 10, 7, 4, 6, 1, 5, 8, 12, 2, 9}
	err = st.Turn(t.Context(), func(w store.Writer) error {
		if err := w.Apply(t.Context(), changes); err != nil {
			return err
		}
		s, err := w.(*writer).newScan(&query.Query{Sort: query.By("n").Total(false)})
		for length := 1; length <= len(changes)+1 && err == nil; length++ {
			var got []byte
			err = s.eachSortedInRuns(t.Context(), length, func(h hit) error {
				got = append(got, h.id[0])
				releasePages(s.tx) // which must not show in what is read next
				return nil
			})
			if !slices.Equal(got, want) {
				t.Errorf("in runs of %d: got %v, want %v", length, got, want)
			}
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}
