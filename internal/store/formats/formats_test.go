package formats

import (
	"flag"
	"path/filepath"
	"strconv"
	"testing"

	"objserver/internal/apitest"
	"objserver/internal/mongotest"
	"objserver/internal/store"
	"objserver/internal/store/storetest"
	"objserver/internal/txn"
)

var write = flag.Bool("write", false, "first write the fixtures of today's format")

func TestMain(m *testing.M) { mongotest.Main(m) }

func TestEveryFormatOpens(t *testing.T) {
	for format := 1; format <= store.Format; format++ {
		t.Run(strconv.Itoa(format), func(t *testing.T) {
			storetest.Each(t, func(t *testing.T, b storetest.Backend) {
				fixture := filepath.Join("testdata", strconv.Itoa(format), b.Name+".zip")
				if *write && format == store.Format {
					writeFixture(t, storetest.New(t, b.Name), fixture)
				}
				load(t, b, fixture)
				s := apitest.Start(t, b, apitest.Options{})
				for _, use := range []func(*apitest.Server){readObjects, query, signIn, readThePast, writeOn} {
					use(s)
				}
				repeatRequest(t, s)
			})
		})
	}
}

func writeFixture(t *testing.T, b storetest.Backend, fixture string) {
	s := apitest.Start(t, b, apitest.Options{})
	fill(s)
	if s.LoseStore(); t.Failed() {
		t.FailNow()
	}
	save(t, b, fixture)
}

func readObjects(s *apitest.Server) {
	s.Get("/@items").Lists("bin everybody odd old team token")
	s.Get("/odd").Is(200).Fields(oddFields)
	ann := s.Get("/team/ann").Is(200).Has(`{"_type": "Person", "_version": 2, "age": 34, "since": "2020-01-02T03:04:05.678Z", "born": "1990-06-07",
		"at": {"type": "Point", "coordinates": [8.54, 47.37]}, "seat": {"lon": 3, "lat": 4}}`)
	s.Get("/team/ann/@fields/remarks/" + ann.Text("remarks.0._id")).Is(200).Has(`{"_type": "Remark", "text": "First"}`)
	s.Get("/team/ann/@fields/draft").Is(200).Has(`{"title": "Plan"}`)
	s.Get("/team/ann/@card").Sends(200, "<h1>ann@example.com</h1>")
	s.Get("/team/ann/cv.txt").Sends(200, "second bytes")
	s.Get("/@id/"+ann.Text("_id")).Is(307).HasHeader("Location", "/team/ann")
}

func query(s *apitest.Server) {
	s.Get("/everybody/@items").Lists("ann bob")
	s.Get("/team/@items?type=Person&sort=-age&explain=true").Lists("bob ann").Has(`{"explain": {"index": "Person(-age)"}}`)
	s.Get("/@search?type=Person&where.email=bob@example.com").Lists("bob")
	s.Get("/@search?type=Person&where.since:gt=2020-01-01T00:00:00Z").Lists("ann")
	s.Get("/@search?q=zurich").Lists("ann")
	s.Get("/@geo?field=at&near=7.4,46.9").Lists("bob ann")
	s.Get("/@geo?field=seat&circle=0,0,5").Lists("ann")
}

func signIn(s *apitest.Server) {
	s.As("ann", apitest.Password).Get("/team/ann").Is(200).Has(`{"salary": 10}`)
	ann := s.Bearer(s.Get("/token").Text("token"))
	ann.Get("/team/@items").Lists("ann bob").Has(`{"items": [{"salary": 10}, {"age": 50}]}`).Lacks("items.1.salary")
	ann.Get("/odd").Is(404)
	ann.Patch("/team/ann", `{"age": 1}`).Is(403)
}

func readThePast(s *apitest.Server) {
	s.Get("/team/ann/@history").Is(200).Has(`{"items": [{"version": 2, "action": "update", "user": "admin"}, {"version": 1, "action": "create"}]}`)
	s.Get("/team/ann/@history/1").Is(200).Has(`{"age": 33}`)
	s.Get("/old/team/ann").Is(307).HasHeader("Location", "/team/ann")
	s.Get("/team/@transactions").Is(200).Contains(`"action":"move"`)
}

func writeOn(s *apitest.Server) {
	undo := func(listed *apitest.Answer) {
		s.Post("/@transactions/"+listed.Is(200).Column("items", "transaction")[0]+"/undo", "").Is(200)
	}
	undo(s.Get("/@trash").Has(`{"items": [{"changes": [{"path": "/gone"}, {"path": "/gone/note.txt"}]}]}`))
	s.Get("/gone/note.txt").Sends(200, "trashed bytes")
	undo(s.Get("/team/ann/cv.txt/@history"))
	s.Get("/team/ann/cv.txt").Sends(200, "first bytes")

	s.Put("/old/twin", `{"_type": "Person", "email": "ann@example.com"}`).Is(409)
	s.Put("/team/cy", `{"_type": "Person", "age": 40, "at": [7.4, 46.9]}`).Is(201)
	s.Post("/team/@move", `{"to": "/old"}`).Is(200)
	s.Delete("/old/team/bob").Is(204)
	s.Get("/old/team/@items?type=Person&sort=-age").Lists("cy ann")
	s.Get("/old/@geo?field=at&near=7.4,46.9").Lists("cy ann")
	s.Put("/@types/Remark", `{"schema": {"properties": {"seen": {"default": false}}}}`).Is(200)
}

// repeatRequest first makes the remembered answer young again, since it lasts only a day.
func repeatRequest(t *testing.T, s *apitest.Server) {
	_, err := s.Transactions().Update(t.Context(), func(tx *txn.Tx) error {
		answers, err := tx.Settings("answer")
		for name, answer := range answers {
			tx.PutSetting(store.SettingKey{Kind: "answer", Name: name}, answer.With("time", tx.Now()))
		}
		return err
	})
	must(t, err)
	again := s.With("Idempotency-Key", "once").Post("/bin", `{"n": 1}`).Is(201).HasHeader("Idempotent-Replayed", "true")
	s.Get("/bin/@items").Lists(again.Text("_name"))
}
