package publish_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"objserver/internal/apitest"
)

func TestHistory(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		definePayslip(s)
		tellAll(t, s, []story{
			{"versions are listed and read", versionsAreListed},
			{"a namesake has a history of its own", namesakeHasItsOwnHistory},
			{"the past is paged", pastIsPaged},
			{"bad numbers are refused", badNumbersAreRefused},
			{"versions go by today's grants", versionsGoByTodaysGrants},
			{"transactions are those of the subtree", transactionsAreTheSubtrees},
			{"transactions hide what is hidden now", transactionsHideTheHidden},
			{"a transaction names 1,000 changes", transactionNamesAThousand},
		})
	})
}

func TestThePastHasTheBasePath(t *testing.T) {
	apitest.RunWith(t, apitest.Options{BasePath: "/api"}, func(_ *testing.T, s *apitest.Server) {
		created := commitOf(s.Put("/api/é", `{}`))
		s.Post("/api/é/@move", `{"name": "ü"}`).Is(200)
		s.Get("/api/é/@history").Is(307).HasHeader("Location", "/api/%C3%BC/@history")
		s.Get("/api/ü/@history?size=1").Equals("next", `"/api/%C3%BC/@history?size=1&before=2"`)
		s.Get("/api/ü/@history/1").Has(`{"_name": "é", "_path": "/api/%C3%BC"}`)
		s.Get("/api/@transactions?size=1").Has(`{"items": [{"changes": [{"path": "/api/%C3%BC", "from": "/api/%C3%A9"}]}]}`)
		s.Post("/api/@transactions/"+created+"/undo", "").Fails(409, "overtaken").Equals("paths", `["/api/%C3%BC"]`)
		s.Delete("/api/ü").Is(204)
		s.Get("/api/@trash").Has(`{"items": [{"path": "/api/%C3%BC"}]}`)
	})
}

// definePayslip defines a type with a field that only HR reads, and one that only HR writes.
func definePayslip(s *apitest.Server) {
	s.Put("/@roles/HR", `{"permissions": ["hr.view", "hr.edit"]}`).Is(201)
	s.Define("Payslip", `{"schema": {"properties": {"state": {"default": "new"}, "memo": {"x-attached": "Object"}}},
		"permissions": {"salary": {"read": "hr.view"}, "memo": {"read": "hr.view"}, "state": {"write": "hr.edit"}}}`)
}

// commitOf returns the id of the transaction that a write made.
func commitOf(write *apitest.Answer) string {
	return write.Is(200, 201, 204).Header.Get("Transaction-Id")
}

// wantWalk checks one value of each item of a listing, through all its pages.
func (o office) wantWalk(as *apitest.Client, target, key string, want ...string) {
	o.t.Helper()
	if got := as.Walk(target, key); strings.Join(got, " ") != strings.Join(want, " ") {
		o.t.Errorf("%s: the items have %s %q, want %q", target, key, got, want)
	}
}

func versionsAreListed(o office) {
	o.Make("/listed")
	o.Share("/listed", annEdits)
	first := o.Put("/listed/a", `{"n": 1}`)
	second := o.ann.Patch("/listed/a", `{"n": 2}`)
	o.Patch("/listed/a", `{"n": 2}`).Is(200)
	o.Patch("/listed/a?dry_run=true", `{"n": 9}`).Is(200)
	o.Make("/listed/a/child")
	third := o.Batch("/listed/@batch", `PATCH a {"n": 3}`, `POST a/@move {"name": "b"}`)

	history := o.ann.Get("/listed/b/@history").Is(200).Has(fmt.Sprintf(`{"next": null, "items": [
		{"version": 3, "action": "move", "user": "admin", "transaction": %q},
		{"version": 2, "action": "update", "user": "ann", "transaction": %q},
		{"version": 1, "action": "create", "user": "admin", "transaction": %q}]}`, commitOf(third), commitOf(second), commitOf(first)))
	o.Get("/listed/b/@history/1").Is(200).Equals("", strings.Replace(first.Body, "/listed/a", "/listed/b", 1))
	old := o.Get("/listed/b/@history/2").Is(200).Has(`{"_version": 2, "n": 2}`)
	o.Get("/listed/b/@history/3").Equals("", o.Get("/listed/b").Body)
	o.Get("/listed/b/@history/0").Fails(404, "not_found")
	o.Get("/listed/b/@history/4").Fails(404, "not_found", "no version 4")

	o.With("If-Match", old.ETag()).Patch("/listed/b", `{"n": 4}`).Fails(412, "precondition_failed")
	cached := o.ann.With("If-None-Match", history.ETag())
	cached.Get("/listed/b/@history").Is(304)
	o.Share("/listed/b", `{"grants": {"everybody": ["Editor"]}}`)
	o.guest.Patch("/listed/b", `{"n": 5}`).Is(200)
	cached.Get("/listed/b/@history?size=2").Has(`{"items": [{"version": 5, "user": null}, {"version": 4, "action": "update"}]}`)
}

func namesakeHasItsOwnHistory(o office) {
	o.Put("/namesake", `{"old": true}`).Is(201)
	o.Patch("/namesake", `{"n": 1}`).Is(200)
	o.Delete("/namesake").Is(204)
	o.Get("/namesake/@history").Fails(404, "not_found")
	o.Make("/namesake")
	o.wantWalk(o.Client, "/namesake/@history", "version", "1")
	o.Get("/namesake/@history/1").Fields(`{}`)
	o.Get("/namesake/@history/2").Fails(404, "not_found")
}

func pastIsPaged(o office) {
	commits := []string{commitOf(o.Put("/paged/a?parents=true", `{}`))}
	for range 3 {
		deleted := commitOf(o.Delete("/paged/a"))
		commits = append([]string{commitOf(undo(o.Client, deleted)), deleted}, commits...)
		o.Post("/", `{}`).Is(201)
	}
	commits = append([]string{commitOf(o.Patch("/paged", `{"n": 1}`))}, commits...)
	for _, size := range []string{"1", "3", "4"} {
		o.wantWalk(o.Client, "/paged/a/@history?size="+size, "version", "4", "3", "2", "1")
		o.wantWalk(o.Client, "/paged/@transactions?size="+size, "transaction", commits...)
	}
	for _, version := range []string{"1", "2", "3", "4"} {
		o.Get("/paged/a/@history/"+version).Is(200).Equals("_version", version)
	}
	for _, view := range []string{"@history", "@transactions", "@trash"} {
		o.Get("/paged/"+view+"?before=0").Equals("items", `[]`)
		o.Get("/paged/"+view+"?before=1").Equals("items", `[]`)
	}
}

func badNumbersAreRefused(o office) {
	for _, query := range []string{"size=0", "size=1001", "size=x", "before=-1", "before=", "before=99999999999999999999"} {
		for _, view := range []string{"/@history?", "/@transactions?", "/@trash?"} {
			o.Get(view+query).Fails(400, "invalid_parameter", query[:4])
		}
	}
	o.Get("/@history/first").Fails(400, "invalid_parameter", "version")
	undo(o.Client, "last").Fails(400, "invalid_parameter", "transaction")
	o.Delete("/@trash/-1").Fails(400, "invalid_parameter", "transaction")
}

func versionsGoByTodaysGrants(o office) {
	const slip = "/today/slip"
	o.Put(slip+"?parents=true", `{"_type": "Payslip", "salary": 90, "n": 1}`).Is(201)
	o.Share(slip, annIsHR)
	o.Patch(slip, `{"salary": null, "n": 2}`).Is(200)
	o.ann.Get(slip + "/@history/1").Has(`{"salary": 90}`)

	o.Share(slip, annReads)
	for _, version := range []string{"1", "2"} {
		o.ann.Get(slip + "/@history/" + version).Fields(`{"n": 1, "state": "new"}`)
	}
	o.Share(slip, `{}`)
	for _, view := range []string{"/@history", "/@history/2", "/@history/9", "/@transactions", "/@trash"} {
		o.ann.Get(slip+view).Fails(404, "not_found", "there is no object")
		o.guest.Get(slip+view).Fails(401, "unauthenticated")
	}
}

func transactionsAreTheSubtrees(o office) {
	made := commitOf(o.Batch("/@batch", `PUT /left/a/b?parents=true {}`, `PUT /right {}`))
	id := o.Get("/left/a").Text("_id")
	edited := commitOf(o.Patch("/left/a/b", `{"n": 1}`))
	moved := commitOf(o.Post("/left/a/@move", `{"to": "/right"}`))
	o.Put("/@groups/outside", `{}`).Is(201)
	deleted := commitOf(o.Delete("/right/a/b"))

	o.wantWalk(o.Client, "/left/@transactions", "transaction", moved, edited, made)
	o.wantWalk(o.Client, "/right/@transactions", "transaction", deleted, moved, made)
	o.wantWalk(o.Client, "/right/a/@transactions", "transaction", deleted, moved, edited, made)
	o.Get("/left/@transactions").
		Equals("items.0.changes", fmt.Sprintf(`[{"action": "move", "id": %q, "path": "/right/a", "from": "/left/a"}]`, id)).
		Has(`{"items": [{"user": "admin", "count": 1}, {"changes": [{"action": "update", "path": "/left/a/b"}]},
			{"count": 3, "changes": [{"action": "create", "path": "/left"}, {"path": "/left/a"}, {"path": "/left/a/b"}]}]}`)
	o.Get("/@transactions?size=4").Equals("items.1.transaction", strconv.Quote(moved)).Equals("items.3.count", `4`)
}

func transactionsHideTheHidden(o office) {
	made := commitOf(o.Batch("/@batch", `PUT /seen/vault/plan?parents=true {}`, `PUT /seen/@sharing `+annReads, `PUT /seen/vault/@sharing `+cutOff,
		`PUT /seen/slip {"_type": "Payslip"}`, `PUT /seen/slip/@fields/memo {}`))
	edited := commitOf(o.Patch("/seen/vault/plan", `{"n": 1}`))
	o.Patch("/seen/slip/@fields/memo", `{"n": 1}`).Is(200)
	o.ann.Get("/seen/@transactions?size=1").Has(`{"next": null, "items": [{"count": 2, "changes": [{"path": "/seen"}, {"path": "/seen/slip"}]}]}`)

	moved := commitOf(o.Post("/seen/vault/plan/@move", `{"to": "/seen"}`))
	o.wantWalk(o.ann, "/seen/@transactions?size=1", "transaction", moved, edited, made)
	if body := o.ann.Get("/seen/@transactions").Equals("items.1.changes.0.path", `"/seen/plan"`).Body; strings.Contains(body, "vault") {
		o.t.Errorf("the hidden container is named: %s", body)
	}
	o.Post("/seen/plan/@move", `{"to": "/seen/vault"}`).Is(200)
	o.wantWalk(o.ann, "/seen/@transactions", "transaction", made)
}

func transactionNamesAThousand(o office) {
	o.Make("/many")
	o.Share("/many", annReads)
	o.Post("/many", apitest.Array(1001, func(int) string { return `{}` })).Is(201)
	deleted := commitOf(o.Delete("/many/@items?where={}"))
	for target, client := range map[string]*apitest.Client{"/@transactions": o.Client, "/many/@transactions": o.ann, "/many/@trash": o.Client} {
		page := client.Get(target+"?size=1").Equals("items.0.transaction", strconv.Quote(deleted)).Equals("items.0.count", `1001`)
		if named := page.Len("items.0.changes"); named != 1000 {
			o.t.Errorf("%s names %d changes", target, named)
		}
	}
	undo(o.Client, deleted).Is(200).Equals("undone.count", `1001`)
	o.Get("/many/@items?size=1").Equals("total", `1001`)
}
