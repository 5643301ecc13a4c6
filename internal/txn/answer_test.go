package txn_test

import (
	"strings"
	"testing"

	"objserver/internal/txn"
)

func TestAnswerLargerThanADocumentComesBackWhole(t *testing.T) {
	text := strings.Repeat("€", 17<<20/3) // parts must not end inside a character
	onEachStore(t, func(t *testing.T, f *fixture) {
		seq := f.commit(func(tx *txn.Tx) error {
			tx.Remember("name", txn.Answer{Request: "digest", Text: text})
			return nil
		})
		var got *txn.Answer
		if err := f.View(t.Context(), func(tx *txn.Tx) (err error) {
			got, err = tx.Recall("name")
			return err
		}); err != nil {
			t.Fatal(err)
		}
		if got == nil || *got != (txn.Answer{Request: "digest", Text: text, Seq: seq}) {
			t.Error("the answer is not the one that was stored")
		}
	})
}
