package publish_test

import (
	"fmt"
	"net/http"

	"objserver/internal/access"
	"objserver/internal/apitest"
	"objserver/internal/object"
	"objserver/internal/txn"
)

func (s site) signInAndOut() {
	s.user("sam")
	answer := s.Bearer("run-out").Post("/@login", `{"user": "sam", "password": "`+cheapPassword+`"}`).Is(200).HasHeader("Cache-Control", "no-store")
	first, second := s.Bearer(answer.Text("token")), s.Bearer(s.signIn("sam"))
	first.Via(s.peer).Get("/@me").Is(200).Equals("", `{"user": "sam", "groups": []}`)
	first.Get("/@tokens").Equals("items.0.name", `"test"`).Lacks("items.1")
	first.Post("/@logout", "").Is(204)
	first.Via(s.peer).Get("/@me").Fails(401, "unauthenticated")
	second.Get("/@me").Is(200)
	s.Anonymous().Get("/@me").Fails(401, "unauthenticated")
	s.Anonymous().Post("/@logout", "").Is(204)

	wrong := s.Login("sam", "wrong").Fails(401, "unauthenticated").HasHeader("Set-Cookie", "")
	s.Login("nobody", "wrong").Fails(401, "unauthenticated").Equals("detail", fmt.Sprintf("%q", wrong.Text("detail")))
	for _, body := range []string{`{"user": "sam"}`, `{"user": "sam", "password": 1}`, `{"user": "sam", "password": "x", "more": 1}`, `[]`} {
		s.Post("/@login", body).Fails(400, "invalid_request")
	}
	for _, view := range []string{"@login", "@logout", "@password", "@tokens"} {
		second.Batch("/@batch", "POST /"+view+" {}").Fails(400, "invalid_request", "cannot be in a batch")
	}
}

func (s site) oldestSignInEnds() {
	s.user("olga")
	tokens := make([]string, 100)
	s.withUser("olga", func(tx *txn.Tx, user *access.User) {
		for i := range tokens {
			_, tokens[i] = user.Issue(tx, access.SignIn, fmt.Sprintf("%03d", i), 0)
		}
	})
	s.Bearer(tokens[0]).Get("/@me").Is(200)
	s.signIn("olga")
	s.Bearer(tokens[0]).Get("/@me").Is(401)
	s.Bearer(tokens[1]).Get("/@me").Is(200)
}

func cookieOf(answer *apitest.Answer) http.Cookie {
	if cookie, err := http.ParseSetCookie(answer.Header.Get("Set-Cookie")); err == nil {
		return *cookie
	}
	return http.Cookie{}
}

func (s site) cookie() {
	s.user("cleo")
	answer := s.Login("cleo", cheapPassword).Is(200)
	cookie := cookieOf(answer)
	expires, _ := object.ParseInstant(answer.Text("expires"))
	if !cookie.HttpOnly || cookie.SameSite != http.SameSiteLaxMode || cookie.Secure || cookie.Path != "/" || cookie.MaxAge != 30*24*3600 || expires <= object.Now() {
		s.t.Errorf("the cookie is %s, until %s", cookie.Raw, answer.Text("expires"))
	}
	if forwarded := cookieOf(s.With("X-Forwarded-Proto", "https").Login("cleo", cheapPassword)); !forwarded.Secure {
		s.t.Errorf("behind HTTPS the cookie is %s", forwarded.Raw)
	}
	browser := s.Cookie(cookie.Value)
	browser.Get("/@me").Has(`{"user": "cleo"}`)
	browser.As("admin", apitest.Password).Get("/@me").Has(`{"user": "admin"}`)
	browser.Bearer("wrong").Get("/@me").Is(401)

	if cleared := cookieOf(browser.Post("/@logout", "").Is(204)); cleared.Value != "" || cleared.MaxAge >= 0 {
		s.t.Errorf("after signing out the cookie is %s", cleared.Raw)
	}
	s.Make("/public")
	s.Share("/public", `{"grants": {"everybody": ["Reader"]}}`)
	browser.Get("/@me").Fails(401, "unauthenticated")
	browser.Get("/public").Is(200)
	s.Bearer(cookie.Value).Get("/public").Fails(401, "unauthenticated")
}

func (s site) ownPassword() {
	script := s.user("pat")
	here, elsewhere := s.Bearer(s.signIn("pat")), s.Bearer(s.signIn("pat")).Via(s.peer)
	s.Anonymous().Post("/@password", `{}`).Fails(401, "unauthenticated")
	here.Post("/@password", `{"old": "wrong", "new": "fresh"}`).Fails(403, "forbidden", "old password")
	here.Post("/@password", `{"old": "`+cheapPassword+`", "new": ""}`).Faults("/new")
	elsewhere.Get("/@me").Is(200)

	here.Post("/@password", `{"old": "`+cheapPassword+`", "new": "fresh"}`).Is(204)
	elsewhere.Get("/@me").Fails(401, "unauthenticated")
	here.Get("/@me").Is(200)
	script.Get("/@me").Is(200)
	s.As("pat", cheapPassword).Get("/@me").Is(401)
	s.As("pat", "fresh").Get("/@me").Is(200)
}
