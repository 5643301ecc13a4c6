package mongostore

import (
	"errors"
	"slices"
	"testing"

	"objserver/internal/mongotest"
	"objserver/internal/object"
	"objserver/internal/store"
)

func TestAShortTurnRunsAgainIfItGuessedWrongly(t *testing.T) {
	uri, ctx := mongotest.URI(t), t.Context()
	var stores [2]*Store
	for i := range stores {
		s, err := Open(ctx, uri)
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = s.Close() })
		stores[i] = s
	}
	own, other := stores[0], stores[1]
	record := func(w store.Writer) error {
		seq := w.Head().Seq + 1
		return w.Append(ctx, store.Head{Seq: seq}, []store.Record{{Seq: seq, Turn: object.NewID()}})
	}
	pack := func(w store.Writer) error { return w.Append(ctx, store.Head{Seq: w.Head().Seq, Packed: 1}, nil) }
	errOwn := errors.New("on purpose")
	for _, c := range []struct {
		name          string
		between, turn func(store.Writer) error
		err           error
	}{
		{"a commit", record, record, nil},
		{"a turn that leaves no record", pack, record, nil},
		{"a commit before a failure", record, func(store.Writer) error { return errOwn }, errOwn},
		{"a commit before a turn that writes nothing", record, func(store.Writer) error { return nil }, nil},
	} {
		if err := errors.Join(own.ShortTurn(ctx, record), own.ShortTurn(ctx, record), other.Turn(ctx, c.between)); err != nil {
			t.Fatal(err)
		}
		latest, _, err := own.latestHead(ctx)
		if err != nil {
			t.Fatal(err)
		}
		var current []bool
		err = own.ShortTurn(ctx, func(w store.Writer) error {
			current = append(current, w.Head().Seq == latest.Seq && w.Head().Packed == latest.Packed)
			return c.turn(w)
		})
		if !errors.Is(err, c.err) || !slices.Equal(current, []bool{false, true}) {
			t.Errorf("after %s: got %v, and whether each run had the current head: %v", c.name, err, current)
		}
	}
}
