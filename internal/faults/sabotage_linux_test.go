package faults

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

// buildSabotaged lays flaws over the committer for one build. The product's source has no trace of them.
func buildSabotaged(t *testing.T) string {
	committer, err := filepath.Abs(filepath.Join("..", "txn", "committer.go"))
	must(t, err)
	source, err := os.ReadFile(committer)
	must(t, err)
	text := string(source)
	for sound, flawed := range map[string]string{
		"newTurn(ctx, w)":         "newTurn(ctx, flawedWriter{w})",
		"m.ledger.overtook(j.tx)": `(flaw != "unchecked" && m.ledger.overtook(j.tx))`,
	} {
		if strings.Count(text, sound) != 1 {
			t.Fatalf("%s no longer says %s just once", committer, sound)
		}
		text = strings.Replace(text, sound, flawed, 1)
	}
	flaws, err := filepath.Abs(filepath.Join("testdata", "sabotage.go"))
	must(t, err)
	changed, overlay := filepath.Join(t.TempDir(), "committer.go"), filepath.Join(t.TempDir(), "overlay.json")
	replace, err := json.Marshal(map[string]any{"Replace": map[string]string{committer: changed, filepath.Join(filepath.Dir(committer), "sabotage.go"): flaws}})
	must(t, err)
	must(t, os.WriteFile(changed, []byte(text), 0o600))
	must(t, os.WriteFile(overlay, replace, 0o600))
	binary, err := build("sabotaged", "-overlay", overlay)
	must(t, err)
	return binary
}

func TestABrokenCommitIsCaught(t *testing.T) {
	t.Parallel()
	binary := buildSabotaged(t)
	for flaw, finding := range map[string]string{
		"forgetful": "an acknowledged write is lost",
		"partial":   "half a batch",
		"unchecked": "not linearizable",
		"uprooting": "the tree is not whole",
		"none":      "<nil>",
	} {
		t.Run(flaw, func(t *testing.T) {
			s := startBinary(t, binary, t.TempDir(), "FLAW="+flaw)
			s.expect(201, put("/from/moved/child?parents=true", `{}`))
			s.expect(200, request{method: "POST", path: "/from/moved/@move", body: `{"to": "/"}`})
			w := startWorkload(t, s)
			w.rush(30)
			if verdict := fmt.Sprint(w.verdict()); !strings.Contains(verdict, finding) {
				t.Errorf("want %q, got %s", finding, verdict)
			}
		})
	}
}

// rush adds to one pair from several clients at once, so that they are sure to overtake each other.
func (w *workload) rush(times int) {
	var running sync.WaitGroup
	for i := range clients {
		c := &client{workload: w, id: clients + 1 + i}
		running.Go(func() {
			for n := range times {
				c.add(0, fmt.Sprintf("rush%d-%d", i, n), "")
			}
		})
	}
	running.Wait()
}
