package faults

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"
)

// operation is an add, which has a receipt, or a read.
type operation struct {
	client, pair int
	receipt      string
	call, done   int64
	counts       []int // as told; nil for an add that was not acknowledged
	inDoubt      bool
}

func (o operation) String() string {
	return fmt.Sprintf("%s by client %d from %v to %v: %v", cmp.Or(o.receipt, "read"), o.client, time.Duration(o.call), time.Duration(o.done), o.counts)
}

// span is a time in which a deposed primary could be read.
type span struct{ from, to int64 }

type history struct {
	operations []operation
	files      []string // acknowledged
	deposed    []span
	complaints []error
}

func (h *history) complain(format string, args ...any) {
	if len(h.complaints) < 10 {
		h.complaints = append(h.complaints, fmt.Errorf(format, args...))
	}
}

func (h *history) summary(receipts map[string]bool) string {
	doubts := 0
	for _, op := range h.operations {
		if op.inDoubt {
			doubts++
		}
	}
	return fmt.Sprintf("%d operations, %d adds stored, %d in doubt, %d files", len(h.operations), len(receipts), doubts, len(h.files))
}

// pairModel is a pair without faults or concurrency. Its state is the number that both counters hold.
var pairModel = porcupine.Model{
	Init: func() any { return 0 },
	Step: func(state, input, _ any) (bool, any) {
		op, n := input.(operation), state.(int)
		if op.receipt != "" {
			n++
		}
		return !slices.ContainsFunc(op.counts, func(told int) bool { return told != n }), n
	},
}

// check compares what the clients were told with the receipts that are stored, and with the model.
func (h *history) check(receipts map[string]bool) error {
	var happened [pairs][]operation
	for _, op := range h.operations {
		switch isAdd, stored := op.receipt != "", receipts[op.receipt]; {
		case isAdd && !stored && op.counts == nil:
			continue
		case isAdd && !stored:
			h.complain("an acknowledged write is lost: %v", op)
		case isAdd && op.counts == nil && !op.inDoubt:
			h.complain("a refused write is stored: %v", op)
		case len(op.counts) == 2 && op.counts[0] != op.counts[1]:
			h.complain("half a batch was seen: %v", op)
		}
		happened[op.pair] = append(happened[op.pair], h.excuse(op))
	}
	var err error
	for pair, operations := range happened {
		if fault := linearize(numbered(operations)); fault != nil {
			err = errors.Join(err, fmt.Errorf("pair %d: %w", pair, fault))
		}
	}
	return errors.Join(append(h.complaints, err)...)
}

// excuse allows the one exception: a read that may have gone to a deposed primary may be as old as that.
func (h *history) excuse(op operation) operation {
	for _, during := range h.deposed {
		if op.receipt == "" && op.call <= during.to && op.done >= during.from {
			op.call = min(op.call, during.from)
		}
	}
	return op
}

// numbered gives the adds that were stored but not acknowledged the numbers that nobody
// was told, earliest first. They have no end, so if any order fits then this one does,
// and the search is spared trying them all.
func numbered(operations []operation) []operation {
	slices.SortFunc(operations, func(a, b operation) int { return cmp.Compare(a.call, b.call) })
	taken, next := map[int]bool{}, 1
	for _, op := range operations {
		if op.receipt != "" && op.counts != nil {
			taken[op.counts[0]] = true
		}
	}
	for i, op := range operations {
		if op.counts == nil {
			for taken[next] {
				next++
			}
			operations[i].counts, operations[i].done, taken[next] = []int{next}, math.MaxInt64, true
		}
	}
	return operations
}

func linearize(operations []operation) error {
	calls := make([]porcupine.Operation, len(operations))
	for i, op := range operations {
		calls[i] = porcupine.Operation{ClientId: op.client, Input: op, Call: op.call, Return: op.done}
	}
	if porcupine.CheckOperationsTimeout(pairModel, calls, patience) == porcupine.Ok {
		return nil
	}
	result, info := porcupine.CheckOperationsVerbose(pairModel, calls, patience)
	var longest []int
	for _, order := range info.PartialLinearizations()[0] {
		if len(order) > len(longest) {
			longest = order
		}
	}
	var rest []string
	for i := 0; i < len(operations) && len(rest) < 6; i++ {
		if !slices.Contains(longest, i) {
			rest = append(rest, operations[i].String())
		}
	}
	return fmt.Errorf("the history is not linearizable (%s); these come next:\n%s", result, strings.Join(rest, "\n"))
}

func TestTheCheckerAllowsWhatIsPromisedAndNoMore(t *testing.T) {
	add := func(name string, call, done int64, counts ...int) operation {
		return operation{receipt: name, call: call, done: done, counts: counts}
	}
	read := func(call, done int64, counts ...int) operation { return add("", call, done, counts...) }
	doubt := operation{receipt: "x", call: 1, done: 2, inDoubt: true}
	for name, c := range map[string]struct {
		operations []operation
		deposed    []span
		fault      string
	}{
		"a write in doubt happens late":        {[]operation{doubt, add("y", 3, 4, 1, 1), read(5, 6, 1), read(7, 8, 2)}, nil, ""},
		"a write in doubt happens twice":       {[]operation{doubt, read(3, 4, 2)}, nil, "not linearizable"},
		"a refused write happens":              {[]operation{add("x", 1, 2), read(3, 4, 1)}, nil, "refused write"},
		"an old read":                          {[]operation{add("x", 2, 3, 1, 1), read(4, 5, 0)}, nil, "not linearizable"},
		"an old read from a deposed primary":   {[]operation{add("x", 2, 3, 1, 1), read(4, 5, 0)}, []span{{1, 4}}, ""},
		"an old read once it has stepped down": {[]operation{add("x", 2, 3, 1, 1), read(5, 6, 0)}, []span{{1, 4}}, "not linearizable"},
		"a read older than the failover":       {[]operation{add("x", 1, 2, 1, 1), read(4, 5, 0)}, []span{{3, 6}}, "not linearizable"},
		"a write to a deposed primary":         {[]operation{add("x", 2, 3, 1, 1), add("y", 4, 5, 1, 1)}, []span{{1, 6}}, "not linearizable"},
	} {
		h := history{operations: c.operations, deposed: c.deposed}
		if err := h.check(map[string]bool{"x": true, "y": true}); (err == nil) != (c.fault == "") || !strings.Contains(fmt.Sprint(err), c.fault) {
			t.Errorf("%s: got %v, want %q", name, err, c.fault)
		}
	}
}
