package publish_test

import (
	"strings"
	"testing"

	"objserver/internal/apitest"
)

const (
	annIsHR = `{"grants": {"user:ann": ["Editor", "HR"]}}`

	workerSeen = `"name": "Pat", "level": {"n": 3, "since": "2020-01-01T00:00:00.000Z"}`
	worker     = `{"_type": "Worker", "salary": 90, ` + workerSeen + `, "notes": "rare"}`
)

func TestPermissionsOnFields(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		s.Put("/@roles/HR", `{"permissions": ["hr.view", "hr.edit"]}`).Is(201)
		s.Define("Paid", `{"permissions": {"salary": {"read": "hr.view", "write": "hr.edit"}}}`)
		s.Define("Sheet", `{"permissions": {"grade": {"read": "hr.view"}}}`)
		s.Define("Worker", `{"extends": ["Paid"], "text": ["name", "notes"],
			"schema": {"properties": {"level": {"properties": {"since": {"format": "date-time"}}},
				"sheet": {"x-attached": "Sheet"}, "review": {"x-attached": "Sheet"}}},
			"permissions": {"notes": {"read": "hr.view"}, "review": {"read": "hr.view"}, "level": {"write": "hr.edit"}}}`)
		tellAll(t, s, []story{
			{"a hidden field is left out", hiddenFieldIsLeftOut},
			{"it is not queried", hiddenFieldIsNotQueried},
			{"it is not written or tested", hiddenFieldIsNotWritten},
			{"it survives a PUT", hiddenFieldSurvives},
			{"it takes a new default", hiddenFieldTakesNewDefault},
			{"no fault quotes it", noFaultQuotesHiddenField},
			{"a locked field can be sent back", lockedFieldIsSentBack},
			{"attached objects are guarded", attachedAreGuarded},
			{"a locked digest keeps a file's bytes", lockedDigestKeepsBytes},
			{"a move gives no more to read", moveGivesNoMore},
			{"a copy lacks hidden fields", copyLacksHiddenFields},
			{"anyone reads, only a manager writes", onlyManagerWrites},
		})
	})
}

// hire returns the path of a new Worker, in a folder of which ann is an Editor.
func (o office) hire(folder string) string {
	o.Put(folder+"/pat?parents=true", worker).Is(201)
	o.Share(folder, annEdits)
	return folder + "/pat"
}

func (o office) wantNoText(answer *apitest.Answer, text string) {
	o.t.Helper()
	if strings.Contains(answer.Text("detail")+strings.Join(answer.Column("errors", "detail"), " "), text) {
		o.t.Errorf("the problem tells %q: %s", text, answer.Body)
	}
}

func hiddenFieldIsLeftOut(o office) {
	pat := o.hire("/out")
	before := o.ann.Get(pat).Fields(`{` + workerSeen + `}`).ETag()
	o.ann.Get(pat + "?fields=salary,name").Fields(`{"name": "Pat"}`)
	o.ann.Get("/out/@items").Lists("pat").Lacks("items.0.salary", "items.0.notes")
	o.ann.Get(pat+"/@fields/salary").Fails(403, "forbidden", "salary")
	o.Share("/out", annIsHR)
	o.ann.With("If-None-Match", before).Get(pat).Is(200).Has(worker)
	o.ann.Patch(pat, `{"salary": 91}`).Is(200).Has(`{"salary": 91}`)
}

func hiddenFieldIsNotQueried(o office) {
	pat := o.hire("/asked")
	o.Put("/asked/sam", worker).Is(201)
	o.Put("/asked/plain", `{"salary": 90}`).Is(201)
	o.Share(pat, annIsHR)
	for _, query := range []string{"where.salary=90", "where.salary.x=1", `where={"$or":[{"n":1},{"salary":{"$not":{"$gt":1}}}]}`, "sort=name,-salary", "facets=salary"} {
		o.ann.Get("/asked/@items?"+query).Fails(403, "forbidden", "salary")
	}
	o.ann.Delete("/asked/@items?where.salary=1").Fails(403, "forbidden", "salary")
	o.ann.Get("/asked/@search?q=rare").Lists("pat").Has(`{"total": 1}`)
	o.ann.Get("/asked/@search?q=pat").Lists("pat sam")
	o.ann.Get("/asked/@items?where.level.n=3").Lists("pat sam")
	o.Share("/asked/sam", cutOff)
	o.ann.Get("/asked/@items?where.salary=90").Lists("pat plain")
}

func hiddenFieldIsNotWritten(o office) {
	pat := o.hire("/written")
	for _, body := range []string{`{"salary": 90}`, `{"salary": 1}`, `{"notes": null}`} {
		o.ann.Put(pat, body).Fails(403, "forbidden")
		o.ann.Patch(pat, body).Fails(403, "forbidden")
		o.ann.Patch("/written/@items?where={}", body).Fails(403, "forbidden")
		o.ann.Post(pat+"/@update", `{"$set": `+body+`}`).Fails(403, "forbidden")
	}
	for _, operation := range []string{`"op": "test", "path": "/salary", "value": 90`, `"op": "move", "from": "/salary", "path": "/n"`, `"op": "remove", "path": "/notes"`} {
		o.ann.With("Content-Type", "application/json-patch+json").Patch(pat, "[{"+operation+"}]").Fails(403, "forbidden")
	}
	o.ann.Post(pat+"/@update", `{"$rename": {"name": "salary"}}`).Fails(403, "forbidden")
	o.ann.Put(pat+"/@fields/salary", `90`).Fails(403, "forbidden")
	o.ann.Delete(pat+"/@fields/salary").Fails(403, "forbidden")
	o.ann.Post("/written", `{"_type": "Worker", "salary": 1}`).Fails(403, "forbidden")
	o.Get(pat).Has(worker).Has(`{"_version": 1}`)
}

func hiddenFieldSurvives(o office) {
	pat := o.hire("/survives")
	o.ann.Put(pat, o.ann.Get(pat).Body).Is(200).Has(`{"_version": 1}`)
	o.ann.Put(pat, `{"name": "Sam"}`).Is(200).Lacks("salary")
	o.ann.With("Content-Type", "application/json-patch+json").Patch(pat, `[{"op": "remove", "path": "/name"}]`).Is(200)
	o.ann.Post(pat+"/@update", `{"$set": {"name": "Pat"}}`).Is(200)
	o.Get(pat).Has(worker)
}

func hiddenFieldTakesNewDefault(o office) {
	const permissions = `"permissions": {"pay": {"read": "hr.view"}}`
	o.Define("Temp", `{`+permissions+`}`)
	o.Put("/temp", `{"_type": "Temp", "pay": {"amount": 5}}`).Is(201)
	o.Share("/temp", annEdits)
	o.Put("/@types/Temp", `{"schema": {"properties": {"pay": {"properties": {"currency": {"default": "CHF"}}}}}, `+permissions+`}`).Is(200)
	o.ann.Patch("/temp", `{"n": 1}`).Is(200).Fields(`{"n": 1}`)
	o.Get("/temp").Has(`{"pay": {"amount": 5}}`)
}

func noFaultQuotesHiddenField(o office) {
	o.Define("Intern", `{"extends": ["Paid"], "indexes": [{"fields": ["desk", "salary"], "unique": true}],
		"schema": {"if": {"required": ["capped"]}, "then": {"properties": {"salary": {"maximum": 10}}}}}`)
	o.Put("/faults/a?parents=true", `{"_type": "Intern", "salary": 4711, "desk": 1}`).Is(201)
	o.Put("/faults/b", `{"_type": "Intern", "salary": 4711, "desk": 2}`).Is(201)
	o.Share("/faults", annEdits)
	o.wantNoText(o.ann.Patch("/faults/a", `{"capped": true}`).Faults(""), "4711")
	o.wantNoText(o.ann.Patch("/faults/a", `{"desk": 2}`).Fails(409, "value_taken"), "4711")
	o.wantNoText(o.ann.Post("/faults/a/@update", `{"$set": {"text": "`+strings.Repeat("x", 8<<20)+`"}}`).Is(413), "bytes")
}

func lockedFieldIsSentBack(o office) {
	pat := o.hire("/locked")
	for _, level := range []string{`{"since": "2020-01-01T00:00:00.000Z", "n": 3.0}`, `{"n": 3, "since": "2020-01-01T01:00:00+01:00"}`} {
		o.ann.Put(pat, `{"name": "Pat", "level": `+level+`}`).Is(200).Has(`{"_version": 1}`)
	}
	o.ann.Put(pat, `{"name": "Pat"}`).Is(200).Has(`{"_version": 1, "level": {"n": 3}}`)
	o.ann.Put(pat, `{"level": {"n": 3}}`).Fails(403, "forbidden", "level")
	o.ann.Patch(pat, `{"level": {"n": 4}}`).Fails(403, "forbidden", "level")
	o.ann.Patch(pat, `{"level": null}`).Fails(403, "forbidden", "level")
	o.ann.Post(pat+"/@update", `{"$inc": {"level.n": 1}}`).Fails(403, "forbidden", "level")
	o.ann.Post(pat+"/@update", `{"$rename": {"level": "was"}}`).Fails(403, "forbidden", "level")
	o.ann.Delete(pat+"/@fields/level/n").Fails(403, "forbidden", "level")
	o.ann.Post("/locked", `{"_type": "Worker", "level": {}}`).Fails(403, "forbidden", "level")
	o.ann.Post("/locked", `{"_type": "Worker"}`).Is(201)
}

func attachedAreGuarded(o office) {
	pat := o.hire("/attached")
	review := o.Put(pat+"/@fields/review", `{"n": 1}`).Is(201).Text("_id")
	o.Put(pat+"/@fields/sheet", `{"n": 1, "grade": "A"}`).Is(201)
	for _, method := range []string{"GET", "PUT", "PATCH", "DELETE"} {
		o.ann.Do(method, pat+"/@fields/review", `{}`).Fails(403, "forbidden", "review")
	}
	o.ann.Get("/@id/"+review).Fails(404, "not_found")
	o.ann.Get("/@search?type=Sheet").Lists("")
	o.ann.Put(pat+"/@fields/sheet", `{"n": 2}`).Is(200).Fields(`{"n": 2}`)

	o.Put("/@roles/Typist", `{"permissions": ["view", "edit"]}`).Is(201)
	o.Share(pat, `{"grants": {"user:bob": ["Typist"]}}`)
	o.bob.Delete(pat+"/@fields/sheet").Fails(403, "forbidden", "delete")
	o.Get(pat + "/@fields/sheet").Fields(`{"n": 2, "grade": "A"}`)
	o.ann.Delete(pat + "/@fields/sheet").Is(204)
}

func lockedDigestKeepsBytes(o office) {
	o.Define("Scan", `{"extends": ["File"], "permissions": {"sha256": {"write": "hr.edit"}}}`)
	o.Put("/scan", `{"_type": "Scan"}`).Is(201)
	o.Put("/scan/@file", "signed").Is(200)
	o.Share("/scan", annEdits)
	o.ann.Put("/scan/@file", "forged").Fails(403, "forbidden", "sha256")
	o.ann.Patch("/scan", `{"title": "A scan"}`).Is(200)
	o.ann.Get("/scan/@file").Is(200).Contains("signed")
}

func moveGivesNoMore(o office) {
	pat := o.hire("/gain/team")
	o.Make("/gain/mine", "/gain/empty/inner")
	o.Share("/gain", annEdits)
	o.Share("/gain/mine", annOwns)
	move := func(path string) *apitest.Answer {
		return o.ann.Post(path+"/@move?dry_run=true", `{"to": "/gain/mine"}`)
	}
	move(pat).Fails(403, "forbidden", "hr.view")
	move("/gain/team").Fails(403, "forbidden", "hr.view")
	move("/gain/empty").Is(200)
	// She could read it before, or cannot after.
	for _, sharing := range []string{annIsHR, `{"inherit": false, "grants": {"user:ann": ["Editor"]}}`} {
		o.Share(pat, sharing)
		move(pat).Is(200)
		move("/gain/team").Is(200)
	}
}

func copyLacksHiddenFields(o office) {
	pat := o.hire("/copied/team")
	o.Put(pat+"/@fields/review", `{}`).Is(201)
	o.Put(pat+"/@fields/sheet", `{"n": 1, "grade": "A"}`).Is(201)
	o.Define("Trainee", `{"extends": ["Paid"], "schema": {"required": ["salary"], "properties": {"salary": {"default": 0}}}}`)
	o.Put("/copied/team/sam", `{"_type": "Trainee", "salary": 5}`).Is(201)
	o.Make("/copied/mine")
	o.Share("/copied/mine", annOwns)
	o.ann.Post(pat+"/@copy", `{"to": "/copied/mine"}`).Is(201).Fields(`{` + workerSeen + `}`)
	o.ann.Post("/copied/team/@copy", `{"to": "/copied/mine"}`).Is(201)
	o.Get("/copied/mine/team/pat").Fields(`{` + workerSeen + `}`)
	o.Get("/copied/mine/team/pat/@fields/sheet").Fields(`{"n": 1}`)
	o.Get("/copied/mine/team/pat/@fields/review").Fails(404, "not_found")
	o.Get("/copied/mine/team/sam").Fields(`{"salary": 0}`)
	o.Get("/copied/mine/@search?q=rare").Lists("")
}

func onlyManagerWrites(o office) {
	o.Define("Hello", `{"schema": {"properties": {"greeting": {"default": "Hello"}, "subject": {"default": "world"}}},
		"permissions": {"greeting": {"write": "manage"}, "subject": {"write": "manage"}}}`)
	o.Put("/hello", `{"_type": "Hello"}`).Is(201)
	for _, role := range []string{"Reader", "Editor"} {
		o.Share("/hello", `{"grants": {"everybody": ["`+role+`"]}}`)
		o.guest.Get("/hello").Fields(`{"greeting": "Hello", "subject": "world"}`)
		o.guest.Patch("/hello", `{"subject": "me"}`).Fails(401, "unauthenticated")
		o.ann.Patch("/hello", `{"subject": "me"}`).Fails(403, "forbidden")
	}
	o.Patch("/hello", `{"subject": "Zope"}`).Is(200).Fields(`{"greeting": "Hello", "subject": "Zope"}`)
}
