package mongostore

import (
	"context"
	"testing"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"

	"objserver/internal/mongotest"
	"objserver/internal/object"
	"objserver/internal/store"
)

// failCommits makes every commit of an application fail until the test ends.
func failCommits(t *testing.T, s *Store, app string, fault bson.D) {
	const codeCommandNotFound = 59
	set := func(mode string) {
		data := append(d("failCommands", bson.A{"commitTransaction"}, "appName", app), fault...)
		err := s.client.Database("admin").RunCommand(context.Background(), d("configureFailPoint", "failCommand", "mode", mode, "data", data)).Err()
		if hasCode(err, codeCommandNotFound) {
			t.Skip("the server runs without enableTestCommands")
		} else if err != nil {
			t.Fatal(err)
		}
	}
	set("alwaysOn")
	t.Cleanup(func() { set("off") })
}

func TestACommitThatIsNeverConfirmedIsLookedForInTheLog(t *testing.T) {
	for name, c := range map[string]struct {
		fault bson.D
		made  bool
	}{
		"made":     {d("writeConcernError", d("code", 64, "errmsg", "timed out")), true},
		"not made": {d("errorCode", 50), false},
	} {
		t.Run(name, func(t *testing.T) {
			app := object.NewID().String()
			s, err := Open(t.Context(), mongotest.WithOption(mongotest.URI(t), "appName="+app))
			if err != nil {
				t.Fatal(err)
			}
			t.Cleanup(func() { _ = s.Close() })
			t.Cleanup(func() {
				if err := s.Turn(context.Background(), func(store.Writer) error { return nil }); err != nil {
					t.Errorf("the next turn, once commits work again: %v", err)
				}
			})
			failCommits(t, s, app, c.fault)
			s.commitPatience = 3 * time.Second
			runs := 0
			err = s.Turn(t.Context(), func(w store.Writer) error {
				runs++
				return w.Append(t.Context(), store.Head{Seq: 1}, []store.Record{{Seq: 1, Turn: object.NewID()}})
			})
			if runs != 1 || c.made != (err == nil) || err != nil && object.AsError(err).Code != "outcome_unknown" {
				t.Errorf("got %v after %d runs", err, runs)
			}
		})
	}
}
