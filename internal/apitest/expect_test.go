package apitest

import "testing"

type failureCount int

func (*failureCount) Helper()                 {}
func (c *failureCount) Errorf(string, ...any) { *c++ }

func TestChecksFailWhenTheyShould(t *testing.T) {
	const body = `{"_id": "x", "n": 9007199254740993, "none": null, "items": [{"_name": "a", "k": 1.0}, {"_name": "b"}]}`
	for i, row := range []struct {
		check    func(*Answer) *Answer
		failures failureCount
	}{
		{func(a *Answer) *Answer {
			return a.Is(200).Lists("a b").Has(`{"items": [{"k": 1}, {}]}`).Lacks("items.2")
		}, 0},
		{func(a *Answer) *Answer { return a.Is(201).Has(`{"n": 0}`) }, 1},
		{func(a *Answer) *Answer { return a.Fails(200, "cycle", "cause") }, 2},
		{func(a *Answer) *Answer { return a.Has(`{"n": 9007199254740992}`) }, 1},
		{func(a *Answer) *Answer { return a.Has(`{"missing": null}`) }, 1},
		{func(a *Answer) *Answer { return a.Has(`{"items": [{}]}`) }, 1},
		{func(a *Answer) *Answer { return a.Has(`{"none": {}}`) }, 1},
		{func(a *Answer) *Answer { return a.Equals("items.0", `{"_name": "a"}`) }, 1},
		{func(a *Answer) *Answer { return a.Equals("missing", `null`) }, 1},
		{func(a *Answer) *Answer { return a.Fields(`{"none": null}`) }, 1},
		{func(a *Answer) *Answer { return a.Lacks("none") }, 1},
		{func(a *Answer) *Answer { return a.Lists("b a") }, 1},
		{func(a *Answer) *Answer { return a.Contains("absent") }, 1},
		{func(a *Answer) *Answer { return a.HasHeader("ETag", `"x"`) }, 1},
	} {
		var failures failureCount
		if row.check(&Answer{Status: 200, Body: body, t: &failures}); failures != row.failures {
			t.Errorf("row %d failed %d times, want %d", i, failures, row.failures)
		}
	}
}
