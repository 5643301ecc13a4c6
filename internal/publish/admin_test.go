package publish_test

import (
	"regexp"
	"strings"
	"testing"

	"objserver/internal/apitest"
)

func TestAdminIsServedUnderTheBasePath(t *testing.T) {
	apitest.RunWith(t, apitest.Options{BasePath: "/api"}, func(t *testing.T, s *apitest.Server) {
		guest := s.Anonymous()
		page := guest.Get("/api/@admin").Is(200).Contains(`data-base="/api"`)
		if policy := page.Header.Get("Content-Security-Policy"); !strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") {
			t.Errorf("the policy is %q", policy)
		}
		guest.With("If-None-Match", page.Header.Get("ETag")).Get("/api/@admin/a%20b/@history/2?any=thing").Is(304)
		guest.Post("/api/@admin", `{}`).Is(405)
		s.Put("/api/a", `{}`).Is(201)
		s.Get("/api/a/@admin").Is(404)

		script := regexp.MustCompile(`/api/@admin/@static/\w+/main\.js`).FindString(page.Body)
		guest.Get(script).Is(200).HasHeader("Content-Type", "text/javascript; charset=utf-8").
			HasHeader("Cache-Control", "public, max-age=31536000, immutable")
		guest.Get("/api/@admin/@static/other/main.js").Is(200).HasHeader("Cache-Control", "private, no-cache")
		for _, name := range []string{"none.js", "index.html", "core", "..%2Fadmin.go"} {
			guest.Get("/api/@admin/@static/other/"+name).Fails(404, "not_found", "no file")
		}
	})
}

func TestBrowserIsLedToTheAdmin(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		const html = "text/html,*/*;q=0.8"
		s.With("Accept", html).Get("/").Is(200).Has(`{"_path": "/"}`)
		s.With("Accept", html).With("Upgrade-Insecure-Requests", "1").Get("/").Is(307)
		browser := s.Anonymous().With("Accept", html).With("Sec-Fetch-Dest", "document")
		browser.Get("/").Is(307).HasHeader("Location", "/@admin")
		browser.Get("/@json").Is(401)
		s.Get("/").Is(200).Has(`{"_path": "/"}`)
	})
}

func TestPagesAreNotChallengedWithBasic(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		const basic, bearer = `Basic realm="objserver", charset="UTF-8"`, `Bearer realm="objserver"`
		guest := s.Anonymous()
		guest.With("Sec-Fetch-Dest", "document").Get("/a").Is(401).HasHeader("WWW-Authenticate", basic)
		guest.With("Sec-Fetch-Dest", "image").Get("/a").Is(401).HasHeader("WWW-Authenticate", bearer)
		guest.With("X-Requested-With", "script").Get("/a").Is(401).HasHeader("WWW-Authenticate", bearer)
	})
}

func TestMeWithPermissions(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		const target = "/@me?permissions=true"
		s.Anonymous().Get(target).Is(200).Has(`{"user": null, "groups": [], "permissions": []}`)
		s.User("ann").Get(target).Is(200).Has(`{"user": "ann", "permissions": []}`)
		s.As("ann", "wrong").Get(target).Is(401)
		s.Share("/", `{"grants": {"user:admin": ["Manager"], "everybody": ["Reader"]}}`)
		s.Anonymous().Get(target).Is(200).Has(`{"user": null, "permissions": ["view"]}`)
		s.Anonymous().Get("/@me").Is(401)
	})
}

func TestAddableWithRelatedTypes(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		for _, definition := range [][2]string{
			{"Unrelated", `{}`}, {"Named", `{}`}, {"Part", `{}`}, {"Wheel", `{"extends": ["Part"]}`}, {"Profile", `{}`},
			{"Address", `{"schema": {"type": "object"}}`},
			{"Car", `{"schema": {"properties": {"parts": {"type": "array", "items": {"x-types": ["Part"]}}}}}`},
			{"Garage", `{"extends": ["Named"], "contains": ["Car"], "views": {"card": {"title": "Card", "template": "source"}},
				"schema": {"properties": {"at": {"$ref": "Address"}, "profile": {"x-attached": "Profile"}}}}`},
		} {
			s.Put("/@types/"+definition[0], definition[1]).Is(201)
		}
		ann, bob := s.User("ann"), s.User("bob")
		s.Put("/garage", `{"_type": "Garage"}`).Is(201)
		s.Share("/garage", `{"grants": {"user:ann": ["Editor"], "user:bob": ["Reader"]}}`)
		const own = `{"name": "Garage", "views": {"card": {"title": "Card", "template": ""}}}, {"name": "Address"}, {"name": "Named"}, {"name": "Profile"}`
		bob.Get("/garage/@addable?related=true").Has(`{"items": [], "related": [` + own + `]}`)
		ann.Get("/garage/@addable?related=true").Has(`{"items": [{"name": "Car"}], "related": [` + own + `, {"name": "Part"}, {"name": "Wheel"}]}`)
		ann.Get("/garage/@addable").Lacks("related")
		ann.Get("/@addable?related=true").Is(404)
	})
}
