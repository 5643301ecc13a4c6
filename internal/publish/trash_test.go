package publish_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"objserver/internal/apitest"
	"objserver/internal/store"
	"objserver/internal/tree"
	"objserver/internal/txn"
)

func TestTrash(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		definePayslip(s)
		tellAll(t, s, []story{
			{"it lists what can come back", trashListsDeletions},
			{"it hides what would be hidden", trashHidesTheHidden},
			{"a purge erases versions and bytes", purgeErases},
			{"a purge spares what others have", purgeSparesOthers},
			{"a purged commit is not half undone", purgedIsNotHalfUndone},
			{"a purge needs manage", purgeNeedsManage},
		})
	})
}

// logRows returns all the rows in the store, whether any view shows them or not.
func logRows(t *testing.T, s *apitest.Server) (rows []store.Row) {
	t.Helper()
	if err := s.Transactions().Store().View(t.Context(), func(r store.Reader) error {
		return r.Rows(t.Context(), store.RowQuery{WithBefore: true}, func(row store.Row) error {
			rows = append(rows, row)
			return nil
		})
	}); err != nil {
		t.Fatal(err)
	}
	return rows
}

func logHead(t *testing.T, s *apitest.Server) (head store.Head) {
	t.Helper()
	if err := s.Transactions().View(t.Context(), func(tx *txn.Tx) error {
		head = tx.Head()
		return nil
	}); err != nil {
		t.Fatal(err)
	}
	return head
}

func trashListsDeletions(o office) {
	o.Make("/bin/a/b", "/bin/c/d", "/beside")
	id := o.Get("/bin/a").Text("_id")
	first, second := o.commit(`DELETE /bin/a?recursive=true`), o.commit(`DELETE /bin/c/d`)
	o.Delete("/beside").Is(204)
	o.Get("/bin/@trash").Is(200).Has(fmt.Sprintf(`{"items": [{"transaction": %q, "path": "/bin/c/d"},
		{"transaction": %q, "user": "admin", "path": "/bin/a", "id": %q, "count": 2,
		 "changes": [{"action": "delete", "path": "/bin/a"}, {"path": "/bin/a/b"}]}]}`, second, first, id))
	o.wantWalk(o.Client, "/bin/c/@trash", "transaction", second)
	o.wantWalk(o.Client, "/@trash?size=1", "path", "/beside", "/bin/c/d", "/bin/a")

	restored := commitOf(undo(o.Client, first))
	o.wantWalk(o.Client, "/bin/@trash", "transaction", second)
	o.wantWalk(o.Client, "/bin/a/@trash", "transaction")
	o.Delete("/@trash/"+first).Fails(404, "not_found")
	again := commitOf(undo(o.Client, restored))
	o.wantWalk(o.Client, "/bin/@trash", "transaction", again, second)
}

func trashHidesTheHidden(o office) {
	o.Make("/dump/box/secret", "/dump/vault/a", "/dump/cut")
	o.Share("/dump", annReads)
	o.Share("/dump/box/secret", cutOff)
	o.Share("/dump/cut", cutOff)
	for _, name := range []string{"box", "vault/a", "cut"} {
		o.Delete("/dump/" + name + "?recursive=true").Is(204)
	}
	o.wantWalk(o.ann, "/dump/@trash", "path", "/dump/vault/a", "/dump/box")
	o.Share("/dump/vault", cutOff)
	o.ann.Get("/dump/@trash?size=1").Has(`{"next": null, "items": [{"count": 1, "changes": [{"path": "/dump/box"}]}]}`)
}

func purgeErases(o office) {
	made := o.commit(`PUT /erased/slip?parents=true {"_type": "Payslip", "salary": "classified"}`)
	o.Put("/erased/slip/@fields/memo", `{"n": "classified"}`).Is(201)
	o.Patch("/erased/slip", `{"salary": 1}`).Is(200)
	o.Put("/erased/f/@file", "first").Is(201)
	o.Put("/erased/f/@file", "second").Is(200)
	o.Post("/erased/f/@move", `{"name": "g"}`).Is(200)
	deleted := o.commit(`DELETE /erased?recursive=true`)

	wantNewBlobs(o.t, o.server, 0, func() { o.Delete("/@trash/" + deleted + "?dry_run=true").Is(204) })
	o.Get("/@trash?size=1").Has(`{"items": [{"path": "/erased", "count": 4}]}`)
	wantNewBlobs(o.t, o.server, -2, func() { o.Delete("/@trash/" + deleted).Is(204) })
	for _, row := range logRows(o.t, o.server) {
		if text := string(row.BSON()); strings.Contains(text, "erased") || strings.Contains(text, "classified") {
			o.t.Errorf("the log still has %q", text)
		}
	}
	for _, view := range []string{"/@trash", "/@transactions"} {
		if body := o.Get(view).Is(200).Body; strings.Contains(body, "erased") || strings.Contains(body, `"`+deleted+`"`) {
			o.t.Errorf("%s still has it: %s", view, body)
		}
	}
	undo(o.Client, deleted).Fails(404, "not_found", "purged")
	undo(o.Client, made).Fails(404, "not_found", "purged")
	o.Delete("/@trash/"+deleted).Fails(404, "not_found")
}

func purgeSparesOthers(o office) {
	o.Put("/spared/a/@file?parents=true", "shared").Is(201)
	o.Post("/spared/a/@copy", `{"name": "b"}`).Is(201)
	first := o.commit(`DELETE /spared/a`)
	second := o.commit(`DELETE /spared/b`)
	wantNewBlobs(o.t, o.server, 0, func() { o.Delete("/@trash/" + first).Is(204) })
	undo(o.Client, second).Is(200)
	o.Get("/spared/b").Sends(200, "shared")
	last := o.commit(`DELETE /spared/b`)
	wantNewBlobs(o.t, o.server, -1, func() { o.Batch("/@batch", "DELETE /@trash/"+last).Is(200) })
	o.Get("/spared/@transactions").Has(`{"items": [{"count": 1, "changes": [{"path": "/spared"}]}]}`)
}

func purgedIsNotHalfUndone(o office) {
	o.Make("/half/a")
	both := commitOf(o.Batch("/half/@batch", `DELETE a`, `PATCH /half {"n": 1}`))
	o.Delete("/@trash/" + both).Is(204)
	undo(o.Client, both).Fails(409, "purged")
	o.Get("/half/@history/1").Is(200).Fields(`{}`)
	o.Get("/half/@history?size=1").Has(`{"items": [{"version": 2, "user": "admin"}]}`)
}

func purgeNeedsManage(o office) {
	o.Make("/hers/a")
	o.Share("/hers", annOwns)
	deleted := commitOf(o.ann.Delete("/hers/a"))
	o.ann.Delete("/@trash/"+deleted).Fails(403, "forbidden", "manage")
	o.guest.Delete("/@trash/"+deleted).Fails(401, "unauthenticated")
	o.Delete("/@trash/"+o.commit(`PATCH /hers {"n": 1}`)).Fails(404, "not_found")
	undo(o.ann, deleted).Is(200)
}

func TestPacking(t *testing.T) {
	const day = 24 * time.Hour
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		s.Put("/f/@file", "first").Is(201)
		replaced := commitOf(s.Put("/f/@file", "second"))
		s.Put("/gone/@file", "third").Is(201)
		s.Delete("/gone").Is(204)
		s.Post("/f/@move", `{"name": "g"}`).Is(200)
		wantNewBlobs(t, s, 0, func() {
			s.Pack(0, 1000*day)
			s.Pack(90*day, 89*day)
		})
		s.Get("/g/@history/1").Is(200)

		time.Sleep(2 * time.Millisecond)
		boundary := time.Now()
		time.Sleep(2 * time.Millisecond)
		young := commitOf(s.Put("/g/@file", "fourth"))
		wantNewBlobs(t, s, -2, func() { packBefore(t, s, boundary) })
		s.Get("/g/@history").Has(`{"items": [{"version": 4}]}`)
		s.Get("/@transactions").Has(`{"items": [{"transaction": "` + young + `"}]}`)
		s.Get("/@trash").Equals("items", `[]`)
		s.Get("/g/@history/2").Fails(404, "not_found", "older")
		s.Get("/f").Fails(404, "not_found")
		undo(s.Client, replaced).Fails(404, "not_found", "older")
		undo(s.Client, young).Is(200)
		s.Get("/g").Sends(200, "second")
	})
}

func packBefore(t *testing.T, s *apitest.Server, boundary time.Time) {
	t.Helper()
	if err := tree.New(s.Transactions()).Pack(t.Context(), time.Hour, boundary.Add(time.Hour)); err != nil {
		t.Error(err)
	}
}

func TestServersPackTogetherBesideWrites(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		peer := s.Peer()
		s.Put("/f/@file", "first").Is(201)
		s.Post("/", apitest.Array(2100, func(int) string { return `{}` })).Is(201) // more than a step takes
		replaced := commitOf(s.Put("/f/@file", "second"))
		var undone *apitest.Answer
		together(
			func() { s.Pack(time.Hour, 25*time.Hour) },
			func() { peer.Pack(time.Hour, 25*time.Hour) },
			func() { undone = undo(peer.Client, replaced).Is(200, 404) },
			func() { s.Make("/a", "/b", "/c") },
		)
		s.Pack(time.Hour, 25*time.Hour)
		peer.Get("/f").Sends(200, map[int]string{200: "first", 404: "second"}[undone.Status])
		if head, rows, blobs := logHead(t, s), logRows(t, s), s.Blobs(); head.Packed != head.Seq || len(rows) != 0 || len(blobs) != 1 {
			t.Errorf("there remain %d rows and %d blobs, and the head is %+v", len(rows), len(blobs), head)
		}
		undo(peer.Client, commitOf(s.Delete("/a"))).Is(200)
		s.Get("/a/@history").Has(`{"items": [{"version": 2}]}`)
	})
}
