package publish_test

import (
	"strconv"
	"strings"
	"testing"
	"time"

	"objserver/internal/apitest"
)

func TestUndo(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		definePayslip(s)
		s.Define("Owner", `{"contains": ["*"], "schema": {"properties": {"extra": {"x-attached": "Object"}}}}`)
		tellAll(t, s, []story{
			{"each kind of commit", eachKindIsUndone},
			{"a subtree comes back whole", subtreeComesBackWhole},
			{"versions only rise", versionsOnlyRise},
			{"in a batch, or as a dry run", undoInABatch},
			{"two at once act once", twoUndosActOnce},
			{"what is no commit to the tree", whatCannotBeUndone},
			{"overtaken", undoIsOvertaken},
			{"no place to go back to", undoFindsNoPlace},
			{"the type no longer fits", undoMeetsTodaysTypes},
			{"permissions on objects", undoNeedsPermissions},
			{"permissions on grants", undoNeedsShare},
			{"permissions on fields", undoKeepsFieldsGuarded},
			{"hidden objects", undoTellsNothingHidden},
			{"the root keeps a Manager", undoKeepsAManager},
		})
	})
}

func undo(c *apitest.Client, transaction string) *apitest.Answer {
	return c.Post("/@transactions/"+transaction+"/undo", "")
}

// commit sends a write, given as "METHOD path" or "METHOD path body", and returns its transaction.
func (o office) commit(request string) string { return commitOf(sendLine(o.Client, request)) }

func sendLine(c *apitest.Client, request string) *apitest.Answer {
	method, rest, _ := strings.Cut(request, " ")
	target, body, _ := strings.Cut(rest, " ")
	return c.Do(method, target, body)
}

func eachKindIsUndone(o office) {
	o.Batch("/@batch", `PUT /k/a?parents=true {"_type": "Owner", "n": 1}`, `PUT /k/a/@fields/extra {}`, `PUT /k/a/x/y?parents=true {}`, `PUT /k/b {}`).Is(200)
	o.Put("/k/a/f/@file", "first").Is(201)
	batch := func(requests ...string) func() *apitest.Answer {
		return func() *apitest.Answer { return o.Batch("/k/@batch", requests...) }
	}
	writes := map[string]func() *apitest.Answer{
		"swap":       batch(`POST a/@move {"name": "t"}`, `POST b/@move {"name": "a"}`, `POST t/@move {"name": "b"}`),
		"inside out": batch(`POST a/x/@move {"to": "/k"}`, `POST a/@move {"to": "/k/x/y"}`),
		"replace":    batch(`POST a/x/@move {"to": "/k/b"}`, `DELETE a?recursive=true`, `PUT a {}`, `POST b/x/@move {"to": "/k/a"}`),
	}
	for _, request := range []string{
		`PUT /k/new/deep?parents=true {}`, `POST /k [{}, {}]`, `PUT /k/a {"m": 2}`, `POST /k/a/@update {"$inc": {"n": 1}}`,
		`PATCH /k/@items?where={} {"all": true}`, `PATCH /k/a/@fields/extra {"n": 1}`, `DELETE /k/a/@fields/extra`, `PUT /k/a/f/@file second`,
		`POST /k/a/@move {"name": "c"}`, `POST /k/a/@move {"to": "/k/b"}`, `POST /k/a/@copy {"to": "/k/b"}`,
		`DELETE /k/b`, `DELETE /k?recursive=true`, `PUT /k/a/@sharing ` + onlyReads, `PATCH / {"n": 1}`,
	} {
		writes[request] = func() *apitest.Answer { return sendLine(o.Client, request) }
	}
	trees := newTreeWatch(o.t, o.server)
	for name, write := range writes {
		before, transaction := trees.look(), commitOf(write())
		after := trees.look()
		for _, want := range []treeState{before, after, before} { // the later two undo an undo
			transaction = commitOf(undo(o.Client, transaction).Equals("undone.transaction", strconv.Quote(transaction)))
			trees.want(name, want)
		}
	}
}

func subtreeComesBackWhole(o office) {
	owner := o.Put("/whole/o?parents=true", `{"_type": "Owner"}`).Is(201)
	extra := o.Put("/whole/o/@fields/extra", `{"n": 1}`).Is(201)
	o.Put("/whole/o/f/@file", "first").Is(201)
	replaced := o.commit(`PUT /whole/o/f/@file second`)
	o.Share("/whole/o", annReads)
	deleted := o.commit(`DELETE /whole?recursive=true`)
	o.ann.Get("/@search").Fails(404, "not_found")
	o.server.Sweep(2 * time.Hour)

	undo(o.Client, deleted).Is(200).Equals("undone.count", `4`)
	o.ann.Get("/@search").Lists("f o")
	o.ann.Get("/whole/o").Has(`{"_id": "` + owner.Text("_id") + `", "_created": "` + owner.Text("_created") + `"}`)
	o.ann.Get("/whole/o/@fields/extra").Has(`{"n": 1, "_id": "` + extra.Text("_id") + `"}`)
	o.ann.Get("/whole/o/f").Sends(200, "second")
	undo(o.Client, replaced).Is(200)
	o.ann.Get("/whole/o/f").Sends(200, "first")
	o.Delete("/whole?recursive=true").Is(204)
}

func versionsOnlyRise(o office) {
	first := o.Put("/rising", `{"n": 1}`).Is(201)
	undo(o.Client, o.commit(`PATCH /rising {"n": 2}`)).Is(200)
	third := o.Get("/rising").Has(`{"_version": 3, "n": 1}`)
	undo(o.Client, o.commit(`DELETE /rising`)).Is(200)
	undo(o.Client, commitOf(undo(o.Client, commitOf(first)))).Is(200)
	o.Get("/rising").Has(`{"_version": 5, "n": 1}`)
	for _, old := range []*apitest.Answer{first, third} {
		o.With("If-Match", old.ETag()).Delete("/rising").Fails(412, "precondition_failed")
		o.With("If-None-Match", old.ETag()).Get("/rising").Is(200)
	}
}

func undoInABatch(o office) {
	o.Put("/batched", `{"n": 1}`).Is(201)
	edited, deleted := o.commit(`PATCH /batched {"n": 2}`), o.commit(`DELETE /batched`)
	line := func(transaction string) string { return "POST /@transactions/" + transaction + "/undo" }
	o.Unchanged(func() {
		sendLine(o.Client, line(deleted)+"?dry_run=true").Is(200).HasHeader("Transaction-Id", "")
		o.Batch("/@batch", line(deleted), line(deleted)).Fails(409, "overtaken").Equals("index", `1`)
		o.Batch("/@batch", line(deleted), "DELETE /@trash/"+deleted).Fails(404, "not_found").Equals("index", `1`)
	})
	o.Batch("/@batch", line(deleted), line(edited)).Is(200)
	o.Get("/batched").Has(`{"_version": 3, "n": 1}`)
}

func twoUndosActOnce(o office) {
	peer := o.Via(o.server.Peer())
	o.Make("/twice")
	deleted := o.commit(`DELETE /twice`)
	var one, other *apitest.Answer
	together(func() { one = undo(o.Client, deleted) }, func() { other = undo(peer, deleted) })
	if one.Status+other.Status != 200+409 {
		o.t.Errorf("got %d and %d, want a 200 and a 409", one.Status, other.Status)
	}
}

func whatCannotBeUndone(o office) {
	for _, transaction := range []string{"0", "999999", o.commit(`PUT /@groups/undone {}`), o.commit(`PUT /@roles/Undone {"permissions": []}`)} {
		undo(o.Client, transaction).Fails(404, "not_found", "no transaction "+transaction)
	}
	undo(o.Client, "1").Fails(409, "root_is_fixed")
}

func undoIsOvertaken(o office) {
	made := commitOf(o.Batch("/@batch", `PUT /over/a?parents=true {}`, `PUT /over/b {}`, `PUT /over/c {"_type": "Owner"}`))
	for request, path := range map[string]string{
		`PATCH /over/a {"n": 1}`: "/over/a", `DELETE /over/b`: "/over/b", `POST /over/b/@move {"to": "/"}`: "/b",
		`PUT /over/a/@sharing ` + annReads: "/over/a", `PUT /over/a/new {}`: "/over/a/new", `PUT /over/c/@fields/extra {}`: "/over/c/@fields/extra",
	} {
		later := o.commit(request)
		undo(o.Client, made).Fails(409, "overtaken", path).Equals("paths", `["`+path+`"]`)
		o.Get("/over/c").Is(200)
		undo(o.Client, later).Is(200)
		undo(o.Client, later).Fails(409, "overtaken")
	}
	undo(o.Client, made).Is(200)
	o.Get("/over").Fails(404, "not_found")
}

func undoFindsNoPlace(o office) {
	o.Make("/place/box/a", "/place/box/b")
	deleted, moved := o.commit(`DELETE /place/box/a`), o.commit(`POST /place/box/b/@move {"to": "/place"}`)
	refusedAfter := func(request, transaction, code, cause string) {
		later := o.commit(request)
		undo(o.Client, transaction).Fails(409, code, cause)
		undo(o.Client, later).Is(200)
	}
	refusedAfter(`PUT /place/box/a {}`, deleted, "name_taken", "/place/box/a")
	refusedAfter(`PUT /place/box/b {}`, moved, "name_taken", "/place/box/b")
	refusedAfter(`DELETE /place/box`, deleted, "parent_gone", "/place/box/a")
	refusedAfter(`DELETE /place/box`, moved, "parent_gone", "/place/b")
	refusedAfter(`POST /place/box/@move {"to": "/place/b"}`, moved, "cycle", "/place/b")

	o.Define("Unique", `{"indexes": [{"fields": ["key"], "unique": true}]}`)
	o.Put("/place/u", `{"_type": "Unique", "key": 1}`).Is(201)
	refusedAfter(`PUT /place/v {"_type": "Unique", "key": 1}`, o.commit(`PATCH /place/u {"key": 2}`), "value_taken", "key 1")

	o.Post("/place/box/@move", `{"to": "/"}`).Is(200)
	undo(o.Client, deleted).Is(200)
	o.Get("/box/@search").Lists("a")
}

func undoMeetsTodaysTypes(o office) {
	o.Define("Card", `{}`)
	o.Define("Deck", `{"contains": ["Card"]}`)
	o.Put("/deck", `{"_type": "Deck"}`).Is(201)
	o.Put("/deck/a", `{"at": "2026-01-05T12:00:00+09:00"}`).Is(201)
	edited, deleted := o.commit(`PATCH /deck/a {"at": "2026-01-06T12:00:00+09:00"}`), o.commit(`DELETE /deck/a`)

	o.Put("/@types/Card", `{"schema": {"required": ["suit"]}}`).Is(200)
	undo(o.Client, deleted).Fails(409, "type_not_met", "/deck/a", "suit")
	o.Put("/@types/Card", `{}`).Is(200)
	o.Put("/@types/Deck", `{"contains": ["File"]}`).Is(200)
	undo(o.Client, deleted).Fails(409, "type_not_met", "/deck/a", "only File")
	o.Delete("/@types/Card").Is(204)
	undo(o.Client, deleted).Fails(409, "type_not_met", "the type Card")

	o.Define("Card", `{"text": ["at"], "schema": {"properties": {"at": {"format": "date-time"}}}}`)
	o.Put("/@types/Deck", `{"contains": ["Card"]}`).Is(200)
	undo(o.Client, deleted).Is(200)
	undo(o.Client, edited).Is(200)
	o.Get("/deck/@items?where.at=2026-01-05T03:00:00Z").Lists("a")
}

func undoNeedsPermissions(o office) {
	o.Make("/need/a", "/need/b", "/need/c", "/need/d", "/need/to")
	o.Put("/need/o", `{"_type": "Owner"}`).Is(201)
	grant := func(permissions string) {
		o.Put("/@roles/Some", `{"permissions": ["`+strings.ReplaceAll(permissions, " ", `", "`)+`"]}`).Is(200, 201)
	}
	grant("view")
	o.Share("/need", `{"grants": {"user:ann": ["Some"], "everybody": ["Reader"]}}`)
	for request, needs := range map[string]string{
		`PUT /need/new {}`: "delete", `PATCH /need/a {"n": 1}`: "edit", `DELETE /need/b`: "add", `PUT /need/o/@fields/extra {}`: "edit",
		`POST /need/c/@move {"name": "e"}`: "edit add", `POST /need/d/@move {"to": "/need/to"}`: "delete add",
	} {
		transaction := o.commit(request)
		undo(o.guest, transaction).Fails(401, "unauthenticated")
		for lacking := range strings.FieldsSeq(needs) {
			grant(strings.Replace("view add edit delete share", " "+lacking, "", 1))
			undo(o.ann, transaction).Fails(403, "forbidden", lacking)
		}
		grant(needs)
		undo(o.ann, transaction).Is(200)
		o.Get("/need/@transactions?size=1").Equals("items.0.user", `"ann"`)
	}
	o.Delete("/need?recursive=true").Is(204)
}

func undoNeedsShare(o office) {
	o.Put("/@roles/Sharer", `{"permissions": ["share"]}`).Is(201)
	o.Make("/granted/a", "/granted/b")
	o.Share("/granted/a", `{"grants": {"user:bob": ["HR"]}}`)
	o.Share("/granted/b", `{"grants": {"user:bob": ["HR"]}}`)
	for _, request := range []string{`PUT /granted/a/@sharing {}`, `DELETE /granted/b`} {
		transaction := o.commit(request)
		o.Share("/granted", annEdits)
		undo(o.ann, transaction).Fails(403, "forbidden", "share")
		o.Share("/granted", `{"grants": {"user:ann": ["Editor", "Sharer"]}}`)
		undo(o.ann, transaction).Fails(403, "forbidden", "more than they hold")
		o.Share("/granted", annOwns)
		undo(o.ann, transaction).Is(200)
	}
}

func undoKeepsFieldsGuarded(o office) {
	o.Put("/pay/slip?parents=true", `{"_type": "Payslip", "salary": 90}`).Is(201)
	o.Share("/pay", annEdits)
	hers := commitOf(o.ann.Patch("/pay/slip", `{"n": 1}`))
	raise := o.commit(`PATCH /pay/slip {"salary": 95}`)
	undo(o.ann, raise).Fails(403, "forbidden", "salary")
	undo(o.ann, hers).Fails(409, "overtaken")
	undo(o.Client, raise).Is(200)
	undo(o.ann, hers).Is(200)
	o.Get("/pay/slip").Fields(`{"salary": 90, "state": "new"}`)

	o.Make("/pay/hr")
	o.Share("/pay/hr", annIsHR)
	o.Put("/pay/hr/slip2", `{"_type": "Payslip", "salary": 80}`).Is(201)
	undo(o.ann, o.commit(`POST /pay/hr/slip2/@move {"to": "/pay"}`)).Fails(403, "forbidden", "hr.view")
	undo(o.ann, o.commit(`DELETE /pay/slip`)).Fails(403, "forbidden", "salary")

	o.ann.Put("/pay/plain", `{"_type": "Payslip"}`).Is(201)
	undo(o.ann, commitOf(o.ann.Delete("/pay/plain"))).Is(200) // its locked field has only the default
}

func undoTellsNothingHidden(o office) {
	made := o.commit(`PUT /mixed/box?parents=true {}`)
	o.Share("/mixed", annEdits)
	inner := commitOf(o.ann.Put("/mixed/box/inner", `{}`))
	secret := commitOf(o.Batch("/mixed/box/inner/@batch", `PUT secret {}`, `PUT secret/@sharing `+cutOff))
	undo(o.ann, secret).Fails(404, "not_found")
	undo(o.bob, made).Fails(404, "not_found")
	undo(o.guest, made).Fails(401, "unauthenticated")
	o.wantNoText(undo(o.ann, inner).Fails(409, "overtaken").Equals("paths", `["/mixed/box/inner"]`), "secret")
	o.wantNoText(undo(o.ann, o.commit(`DELETE /mixed/box?recursive=true`)).Fails(403, "forbidden"), "secret")
}

func undoKeepsAManager(o office) {
	cy := o.server.User("cy")
	handed := o.commit(`PUT /@sharing {"grants": {"user:cy": ["Manager"]}}`)
	cy.Delete("/@users/admin").Is(204)
	undo(cy, handed).Fails(409, "last_manager")
}
