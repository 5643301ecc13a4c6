package publish_test

import (
	"testing"

	"objserver/internal/apitest"
)

func TestMovedPathsRedirect(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		tellAll(t, s, []story{
			{"reads follow, with view and query", readsFollowAMove},
			{"several moves are one redirect", movesAddUp},
			{"a reused name ends it", reuseEndsARedirect},
			{"both places must be visible", redirectsNeedSight},
		})
	})
}

func wantRedirect(c *apitest.Client, from, to string) { c.Get(from).Is(307).HasHeader("Location", to) }

func readsFollowAMove(o office) {
	o.Put("/old/a b/@file?parents=true", "bytes").Is(201)
	o.Post("/old/@move", `{"name": "né"}`).Is(200)
	for _, rest := range []string{"", "/a%20b", "/a%20b/@file", "/@items?size=1&where.n=%2B", "/@fields/a%2Fb", "/@history/1", "/@changes"} {
		wantRedirect(o.Client, "/old"+rest, "/n%C3%A9"+rest)
	}
	o.Do("HEAD", "/old", "").Is(307).HasHeader("Location", "/n%C3%A9")
	o.Get("/old/never").Fails(404, "not_found")
	o.Patch("/old", `{}`).Fails(404, "not_found")
	o.Put("/old/new", `{}`).Fails(404, "not_found")
	o.Post("/old/@items", `{}`).Fails(404, "not_found")
	o.Delete("/old").Fails(404, "not_found")
}

func movesAddUp(o office) {
	o.Make("/one/kept", "/one/early", "/one/late")
	o.Post("/one/early/@move", `{"to": "/"}`).Is(200)
	o.Post("/one/@move", `{"name": "two"}`).Is(200)
	last := commitOf(o.Post("/two/@move", `{"name": "three"}`))
	o.Post("/three/late/@move", `{"to": "/"}`).Is(200)
	for from, to := range map[string]string{"/one/kept": "/three/kept", "/two": "/three", "/one/early": "/early", "/one/late": "/late"} {
		wantRedirect(o.Client, from, to)
	}
	undo(o.Client, last).Is(200)
	wantRedirect(o.Client, "/three/kept", "/two/kept")
	o.Delete("/two?recursive=true").Is(204)
	o.Get("/one/kept").Fails(404, "not_found")
	wantRedirect(o.Client, "/one/late", "/late")
}

func reuseEndsARedirect(o office) {
	o.Make("/used/child")
	o.Post("/used/@move", `{"name": "elsewhere"}`).Is(200)
	o.Make("/used")
	o.Get("/used").Is(200)
	o.Get("/used/child").Fails(404, "not_found")
	o.Delete("/used").Is(204)
	o.Get("/used").Fails(404, "not_found")
}

func redirectsNeedSight(o office) {
	o.Make("/open/leaves", "/open/stays", "/shut/comes", "/shut/hers")
	o.Share("/open", `{"grants": {"everybody": ["Reader"]}}`)
	o.Share("/shut/hers", annReads)
	o.Batch("/@batch", `POST /open/leaves/@move {"to": "/shut"}`, `POST /open/stays/@move {"name": "stayed"}`,
		`POST /shut/comes/@move {"to": "/open"}`, `POST /shut/hers/@move {"name": "mine"}`).Is(200)
	wantRedirect(o.guest, "/open/stays", "/open/stayed")
	wantRedirect(o.ann, "/shut/hers", "/shut/mine")
	o.guest.Get("/open/leaves").Fails(404, "not_found")
	o.guest.Get("/shut/comes").Fails(401, "unauthenticated")
	for _, path := range []string{"/open/leaves", "/shut/comes", "/shut/hers"} {
		o.bob.Get(path).Fails(404, "not_found")
		o.Get(path).Is(307)
	}
}
