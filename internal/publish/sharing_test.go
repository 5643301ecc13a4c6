package publish_test

import (
	"strconv"
	"strings"
	"testing"

	"objserver/internal/apitest"
	"objserver/internal/store"
)

// office is a server with two users. Each story has a folder of its own in it.
type office struct {
	*apitest.Client // admin's
	ann, bob, guest *apitest.Client
	t               *testing.T
	server          *apitest.Server
}

type story struct {
	name string
	tell func(office)
}

func tellAll(t *testing.T, s *apitest.Server, stories []story) {
	ann, bob := s.User("ann", "staff"), s.User("bob")
	for _, story := range stories {
		t.Run(story.name, func(t *testing.T) { story.tell(office{s.For(t), ann.For(t), bob.For(t), s.Anonymous().For(t), t, s}) })
	}
}

const (
	annReads  = `{"grants": {"user:ann": ["Reader"]}}`
	annEdits  = `{"grants": {"user:ann": ["Editor"]}}`
	annOwns   = `{"grants": {"user:ann": ["Manager"]}}`
	cutOff    = `{"inherit": false}`
	onlyReads = `{"inherit": false, "grants": {"user:ann": ["Reader"]}}`
)

func TestSharing(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		tellAll(t, s, []story{
			{"a hidden root lists what is visible, and no more", hiddenRootListsTheVisible},
			{"grants hold for the subtree", grantsHoldBelow},
			{"each role gives its permissions", rolesGivePermissions},
			{"only the target counts", onlyTheTargetCounts},
			{"a cut spares the root's Managers", cutSparesRootManagers},
			{"hidden is as missing", hiddenIsAsMissing},
			{"three things are no secret", threeThingsAreNoSecret},
			{"sharing is read and replaced", sharingIsReplaced},
			{"nobody grants more than they hold", nobodyGrantsMore},
			{"permissions tell their grants", permissionsTellTheirGrants},
			{"changing grants writes one object", grantsWriteOneObject},
			{"a grant is gone on the next request", grantIsGoneAtOnce},
			{"a batch lives by its own grants", batchLivesByItsGrants},
			{"what a move needs", moveNeeds},
			{"grants below go along", grantsBelowGoAlong},
			{"nothing is taken along", nothingIsTakenAlong},
			{"a copy holds what is visible", copyHoldsTheVisible},
			{"a bulk change takes what is visible", bulkTakesTheVisible},
			{"examined counts nothing hidden", examinedCountsNothingHidden},
		})
	})
}

func hiddenRootListsTheVisible(o office) {
	o.Make("/first/inner", "/second")
	o.ann.Get("/@search").Fails(404, "not_found")
	o.Share("/first/inner", annReads)
	before := o.ann.Get("/@search").Lists("inner").ETag()
	o.ann.Get("/@items").Lists("")
	o.Patch("/", `{"n": 1}`).Is(200)
	o.ann.Get("/@search").HasHeader("ETag", before)
	o.ann.Get("/").Fails(404, "not_found")
}

func grantsHoldBelow(o office) {
	o.Make("/below/a/b")
	for _, row := range []struct {
		to              string
		ann, bob, guest int
	}{{"user:bob", 404, 200, 401}, {"group:staff", 200, 404, 401}, {"authenticated", 200, 200, 401}, {"everybody", 200, 200, 200}} {
		o.Share("/below", `{"grants": {"`+row.to+`": ["Reader"]}}`)
		o.ann.Get("/below/a/b").Is(row.ann)
		o.bob.Get("/below/a/b").Is(row.bob)
		o.guest.Get("/below/a/b").Is(row.guest)
	}
}

func rolesGivePermissions(o office) {
	o.Make("/roles/a")
	for _, row := range []struct{ role, permissions, statuses string }{
		{"Reader", `["view"]`, "403 403 403 403"},
		{"Editor", `["view", "add", "edit", "delete"]`, "201 200 204 403"},
		{"Manager", `["view", "add", "edit", "delete", "share", "manage"]`, "201 200 204 200"},
	} {
		o.Share("/roles", `{"grants": {"user:ann": ["`+row.role+`"]}}`)
		o.ann.Get("/roles/a/@permissions").Is(200).Equals("permissions", row.permissions)
		for i, method := range []string{"POST", "PATCH", "DELETE", "PUT"} {
			target, body := "/roles/a?dry_run=true", `{}`
			if method == "PUT" {
				target = "/roles/a/@sharing?dry_run=true"
			}
			status, _ := strconv.Atoi(strings.Fields(row.statuses)[i])
			o.ann.Do(method, target, body).Is(status)
		}
	}
	o.ann.Put("/@types/Mine", `{}`).Fails(403, "forbidden", "manage")
}

func onlyTheTargetCounts(o office) {
	o.Make("/target/a/b")
	o.Share("/target/a", annEdits)
	o.ann.Get("/target").Fails(404, "not_found")
	o.ann.Patch("/target/a", `{"n": 1}`).Is(200)
	o.ann.Put("/target/a/c", `{}`).Is(201)
	o.ann.Get("/target/a/b?expand=parents").Is(200).Has(`{"_parents": [{"_name": "a"}]}`)
	o.ann.Get("/@id/"+o.Get("/target/a").Text("_id")).Is(307).HasHeader("Location", "/target/a")
	o.ann.Get("/@id/"+o.Get("/target").Text("_id")).Fails(404, "not_found")
}

func cutSparesRootManagers(o office) {
	o.Make("/cut/a/b")
	o.Share("/cut", annOwns)
	o.Share("/cut/a", `{"inherit": false, "grants": {"user:bob": ["Reader"]}}`)
	o.ann.Get("/cut/a/b").Fails(404, "not_found")
	o.ann.Get("/cut/@search").Lists("")
	o.bob.Get("/cut/a/b").Is(200)
	o.Get("/cut/@search").Lists("a b")
	o.Patch("/cut/a/b", `{"n": 1}`).Is(200)
}

func hiddenIsAsMissing(o office) {
	o.Make("/alike/hidden/a")
	o.Share("/alike", annReads)
	o.Share("/alike/hidden", cutOff)
	for _, request := range []string{"GET ", "PUT ", "POST ", "PATCH ", "DELETE ", "PUT /a", "PUT /a?parents=true", "PUT /@file", "GET /@items", "GET /@sharing"} {
		method, rest, _ := strings.Cut(request, " ")
		for _, c := range []*apitest.Client{o.ann, o.ann.With("If-Match", "*"), o.ann.With("If-None-Match", "*")} {
			hidden, missing := told(c.Do(method, "/alike/hidden"+rest, `{}`).Is(403, 404)), told(c.Do(method, "/alike/absent"+rest, `{}`))
			if strings.ReplaceAll(hidden, "hidden", "absent") != missing {
				o.t.Errorf("%s tells them apart:\n%s\n%s", request, hidden, missing)
			}
		}
	}
}

func threeThingsAreNoSecret(o office) {
	o.Define("Badge", `{"indexes": [{"fields": ["number"], "unique": true}]}`)
	o.Put("/three/box/hidden?parents=true", `{"_type": "Badge", "number": 7}`).Is(201)
	o.Share("/three", `{"grants": {"user:ann": ["Editor"], "everybody": ["Reader"]}}`)
	o.Share("/three/box/hidden", cutOff)
	o.ann.Put("/three/box/hidden", `{}`).Fails(409, "name_taken")
	o.guest.Get("/three/box/hidden").Fails(401, "unauthenticated")
	o.guest.Get("/three/box/absent").Fails(404, "not_found")
	if taken := o.ann.Post("/three/box", `{"_type": "Badge", "number": 7}`).Fails(409, "value_taken"); strings.Contains(taken.Body, "hidden") {
		o.t.Errorf("the holder is named: %s", taken.Body)
	}
	o.ann.Delete("/three/box").Fails(409, "not_empty")
	o.Get("/three/box/hidden").Has(`{"_version": 2, "number": 7}`)
}

func sharingIsReplaced(o office) {
	const at, sharing = "/replaced/@sharing", `{"inherit": false, "grants": {"user:ann": ["Editor"], "group:staff": ["Reader"]}}`
	o.Make("/replaced")
	first := o.Get(at).Is(200).Equals("", `{"inherit": true, "grants": {}}`).ETag()
	o.Put(at, sharing).Is(200).Equals("", sharing)
	o.Put(at, o.Get(at).Equals("", sharing).Body).Is(200).HasHeader("Transaction-Id", "")
	o.With("If-Match", first).Put(at, `{}`).Fails(412, "precondition_failed")
	o.Put(at, `{"grants": {"user:nobody": ["Reader"], "ann": [], "everybody": ["King"]}}`).Faults("/grants/user:nobody", "/grants/ann", "/grants/everybody/0")
	o.Put(at, `{"inherit": "no"}`).Faults("/inherit")
	o.Put(at, `{"grants": {"user:ann": "Reader"}}`).Faults("/grants/user:ann")
	o.ann.Get(at).Fails(403, "forbidden", "share")
	o.ann.Put("/replaced", `{"_acl": {}}`).Faults("/_acl")
	o.ann.Get(`/replaced/@search?where={"_acl.cut":true}`).Is(400)
	o.ann.Put("/replaced", `{"n": 1}`).Is(200)
	o.Get(at).Equals("", sharing)
	o.Put(at, `{"grants": {"authenticated": [], "everybody": []}}`).Is(200).Equals("", `{"inherit": true, "grants": {}}`)
}

func nobodyGrantsMore(o office) {
	o.Put("/@roles/Sharer", `{"permissions": ["view", "share"]}`).Is(201)
	o.Make("/more/a", "/more/b")
	o.Share("/more", `{"grants": {"user:bob": ["Editor"], "user:ann": ["Sharer"]}}`)
	o.ann.Share("/more/a", `{"grants": {"everybody": ["Reader"]}}`)
	for _, role := range []string{"Editor", "Manager"} {
		o.ann.Put("/more/a/@sharing", `{"grants": {"user:ann": ["`+role+`"]}}`).Fails(403, "forbidden", role)
	}
	o.ann.Share("/more", `{"grants": {"user:bob": ["Editor"], "user:ann": ["Sharer"], "group:staff": ["Reader"]}}`)

	// To lift a cut is to grant what is above it.
	o.Share("/more/b", `{"inherit": false, "grants": {"user:ann": ["Sharer"]}}`)
	o.ann.Put("/more/b/@sharing", `{}`).Fails(403, "forbidden", "Editor")
	o.bob.Get("/more/b").Fails(404, "not_found")
	o.Share("/more", `{"grants": {"user:bob": ["Reader"]}}`)
	o.ann.Share("/more/b", `{}`)
	o.bob.Get("/more/b").Is(200)
}

func permissionsTellTheirGrants(o office) {
	o.Make("/why/a/b")
	o.Share("/why", `{"grants": {"group:staff": ["Editor"]}}`)
	o.Share("/why/a", annReads)
	o.Get("/why/a/b/@permissions?user=ann").Is(200).Equals("permissions", `["view", "add", "edit", "delete"]`).
		Equals("grants.0", `{"permission": "view", "role": "Reader", "principal": "user:ann", "path": "/why/a"}`).
		Equals("grants.2", `{"permission": "edit", "role": "Editor", "principal": "group:staff", "path": "/why"}`)
	o.Get("/why/@permissions?user=bob").Is(200).Equals("permissions", `[]`)
	o.Get("/why/@permissions?user=nobody").Fails(404, "not_found")
	o.ann.Get("/why/@permissions?user=bob").Fails(403, "forbidden", "share")
	o.bob.Get("/why/@permissions").Fails(404, "not_found")
	o.Share("/why/a", cutOff)
	o.Get("/why/a/@permissions?user=admin").Is(200).Equals("grants.0", `{"permission": "view", "role": "Manager", "principal": "user:admin", "path": "/"}`)
}

func grantsWriteOneObject(o office) {
	o.Make("/one/a/b", "/one/c")
	below := o.Get("/one/@search").Lists("a b c").Body
	number, _ := strconv.ParseInt(o.Put("/one/@sharing", onlyReads).Is(200).Header.Get("Transaction-Id"), 10, 64)
	var records []store.Record
	err := o.server.Transactions().Store().View(o.t.Context(), func(r store.Reader) (err error) {
		records, err = r.Records(o.t.Context(), number-1, 10)
		return err
	})
	if err != nil || len(records) != 1 || records[0].Count != 1 {
		o.t.Errorf("want one record of one object, not %+v, %v", records, err)
	}
	o.ann.Get("/one/@search").Equals("", below)
}

func grantIsGoneAtOnce(o office) {
	there := o.ann.Via(o.server.Peer())
	o.Make("/gone/a", "/gone/b")
	o.Share("/gone", annEdits)
	there.Get("/gone/@items").Lists("a b")
	o.Share("/gone/a", cutOff)
	there.Get("/gone/@items").Lists("b")
	o.Share("/gone", `{}`)
	there.Patch("/gone/b", `{"n": 1}`).Fails(404, "not_found")
}

func batchLivesByItsGrants(o office) {
	o.Make("/batch/a", "/batch/b")
	o.Share("/batch", annOwns)
	o.ann.Get("/batch/@items").Lists("a b")
	listed := o.ann.Batch("/@batch?dry_run=true", "PUT /batch/a/@sharing "+cutOff, "GET /batch/@items").Is(200)
	listed.Part(1).Lists("b")
	o.ann.Batch("/@batch", "PUT /batch/a/@sharing "+cutOff, "GET /batch/@items", "GET /batch/a").Fails(404, "not_found").Has(`{"index": 2}`)
	o.ann.Get("/batch/@items").Lists("a b")
}

func moveNeeds(o office) {
	o.Put("/@roles/Filer", `{"permissions": ["view", "add", "edit"]}`).Is(201)
	o.Make("/move/from/a/b", "/move/to")
	move := func(body string) *apitest.Answer { return o.ann.Post("/move/from/a/@move", body) }
	o.Share("/move/from/a", annEdits)
	move(`{"name": "z"}`).Fails(403, "forbidden", "add")
	move(`{"to": "/move/to"}`).Fails(404, "not_found")
	o.Share("/move/to", annReads)
	move(`{"to": "/move/to"}`).Fails(403, "forbidden", "add")

	o.Share("/move/to", `{"grants": {"user:ann": ["Filer"], "user:bob": ["Reader"]}}`)
	o.Share("/move/from", `{"grants": {"user:ann": ["Filer"], "everybody": ["Reader"]}}`)
	o.Share("/move/from/a", onlyReads)
	move(`{"name": "z"}`).Fails(403, "forbidden", "edit")
	o.Share("/move/from/a", `{}`)
	o.ann.Post("/move/from/a/@move?dry_run=true", `{"name": "z"}`).Is(200)
	move(`{"to": "/move/to"}`).Fails(403, "forbidden", "delete")

	o.Share("/move/from/a", annEdits)
	o.guest.Get("/move/from/a/b").Is(200)
	move(`{"to": "/move/to"}`).Is(200)
	o.guest.Get("/move/to/a/b").Fails(401, "unauthenticated")
	o.bob.Get("/move/to/@search").Lists("a b")
	o.Get("/move/to/a/@sharing").Has(annEdits)
}

func grantsBelowGoAlong(o office) {
	there := o.ann.Via(o.server.Peer())
	o.Make("/carried/a/hidden", "/carried/to")
	o.Share("/carried", annReads)
	o.Share("/carried/a/hidden", cutOff)
	there.Get("/carried/@search").Lists("a to")
	o.Post("/carried/a/@move", `{"to": "/carried/to"}`).Is(200)
	there.Get("/carried/to/@search").Lists("a")
	o.Delete("/carried/to/a/hidden").Is(204)
	there.Get("/carried/@search?size=1").Has(`{"total": 2}`)
}

func nothingIsTakenAlong(o office) {
	o.Make("/along/a/b/c", "/along/to")
	o.Share("/along", annEdits)
	for _, sharing := range []string{cutOff, onlyReads} {
		o.Share("/along/a/b/c", sharing)
		o.ann.Delete("/along/a?recursive=true").Fails(403, "forbidden")
		o.ann.Delete("/along/@items?where={}&recursive=true").Fails(403, "forbidden")
		o.ann.Post("/along/a/@move", `{"to": "/along/to"}`).Fails(403, "forbidden")
		o.ann.Post("/along/a/@move?dry_run=true", `{"name": "z"}`).Is(200)
	}
	o.Share("/along/a/b/c", `{"inherit": false, "grants": {"user:ann": ["Editor"]}}`)
	o.ann.Delete("/along/a?recursive=true").Is(204)
}

func copyHoldsTheVisible(o office) {
	o.Make("/copy/a/open/deep", "/copy/a/hidden/island", "/copy/to")
	o.Share("/copy", annReads)
	o.Share("/copy/a", `{"grants": {"user:bob": ["Editor"]}}`)
	o.Share("/copy/a/open", onlyReads)
	o.Share("/copy/a/hidden", cutOff)
	o.Share("/copy/a/hidden/island", annReads)
	o.ann.Post("/copy/a/@copy", `{"to": "/copy/to"}`).Fails(403, "forbidden", "add")
	o.Share("/copy/to", annEdits)
	o.ann.Post("/copy/a/@copy", `{"to": "/copy/to"}`).Is(201)
	o.Get("/copy/to/@search").Lists("a deep open")
	for _, copied := range []string{"/copy/to/a", "/copy/to/a/open"} {
		o.Get(copied+"/@sharing").Equals("", `{"inherit": true, "grants": {}}`)
	}
}

func bulkTakesTheVisible(o office) {
	o.Make("/bulk/a", "/bulk/b", "/bulk/hidden")
	o.Share("/bulk", annEdits)
	o.Share("/bulk/hidden", cutOff)
	o.ann.Patch("/bulk/@items?where={}", `{"n": 1}`).Is(200).Has(`{"count": 2}`)
	o.Share("/bulk/b", onlyReads)
	o.ann.Patch("/bulk/@items?where={}", `{"n": 2}`).Fails(403, "forbidden")
	o.ann.Delete("/bulk/@items?where={}").Fails(403, "forbidden")
	o.Get("/bulk/@items?where.n=1").Lists("a b")
	o.ann.Delete("/bulk/@items?where._name:ne=b").Is(200).Has(`{"count": 1}`)
	o.Get("/bulk/@items").Lists("b hidden")
}

func examinedCountsNothingHidden(o office) {
	o.Define("Patient", `{"indexes": [{"fields": ["illness"], "scope": "tree"}]}`)
	o.Put("/clinic/p?parents=true", `{"_type": "Patient", "illness": "flu"}`).Is(201)
	o.Make("/examined")
	o.Share("/examined", annOwns)
	const target = "/examined/@search?type=Patient&where.illness=flu&explain=true"
	o.Get(target).Lists("").Has(`{"explain": {"examined": 1}}`) // which is the clinic's patient
	o.ann.Get(target).Lists("").Has(`{"explain": {}}`).Lacks("explain.examined")
	o.ann.Get("/examined/@items?explain=true").Has(`{"explain": {"examined": 0}}`) // this index stays within what she manages
}
