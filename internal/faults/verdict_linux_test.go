package faults

import (
	"errors"
	"fmt"
)

// finish ends a workload, and fails the test unless every invariant held.
func (w *workload) finish() {
	w.t.Helper()
	if err := w.verdict(); err != nil {
		w.t.Errorf("with -seed=%d: %v", *seed, err)
	}
}

// verdict stops the clients, reads what is stored, kills the servers, and checks the history and the tree.
func (w *workload) verdict() error {
	w.t.Helper()
	w.stop()
	s, h := w.servers[0], &w.history
	s.insist(put("/last", `{}`)) // once this has had its turn, no commit in doubt can still happen
	receipts := map[string]bool{}
	for pair := range pairs {
		last := operation{client: clients, pair: pair, call: w.now()}
		last.counts, last.done = countsIn(s.insist(get(fmt.Sprintf("/pairs/%d/@items", pair))).body), w.now()
		h.operations = append(h.operations, last)
		s.eachName(fmt.Sprintf("/receipts/%d", pair), func(name string) { receipts[name] = true })
	}
	for _, name := range h.files {
		if got := s.send(get("/files/" + name)); got.body != contentOf(name) {
			h.complain("the acknowledged file %s is now %v", name, got)
		}
	}
	for _, s := range w.servers {
		s.wantAlive()
		s.kill()
	}
	w.t.Log(h.summary(receipts))
	err := h.check(receipts)
	if broken := integrity(s.location); broken != nil {
		err = errors.Join(err, fmt.Errorf("the tree is not whole: %w", broken))
	}
	return err
}

func (s *server) eachName(container string, visit func(string)) {
	s.t.Helper()
	for next := container + "/@items?fields=_name&size=1000"; next != ""; {
		var page struct {
			Next  string
			Items []struct {
				Name string `json:"_name"`
			}
		}
		s.insist(get(next)).decode(s.t, &page)
		for _, item := range page.Items {
			visit(item.Name)
		}
		next = page.Next
	}
}
