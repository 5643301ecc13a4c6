package publish_test

import (
	"fmt"
	"strings"

	"objserver/internal/access"
	"objserver/internal/object"
	"objserver/internal/txn"
)

func (s site) tokens() {
	owner, other := s.user("tess"), s.user("ted")
	made := owner.Post("/@tokens", `{"name": "night job"}`).Is(201).Has(`{"name": "night job", "expires": null}`).
		HasHeader("Location", "/@tokens/night%20job").HasHeader("Cache-Control", "no-store")
	token := made.Text("token")
	s.With("Authorization", "bearer  "+token).Get("/@me").Is(200).Has(`{"user": "tess"}`)
	owner.Get("/@tokens").Has(`{"items": [{}, {}]}`).Contains("night job").Lacks("items.0.token", "items.1.token")
	for _, forged := range []string{strings.TrimPrefix(token, "obj_"), token[:8] + "AAAAAAAA" + token[16:], token[:len(token)-1], "obj_"} {
		s.Bearer(forged).Get("/@me").Fails(401, "unauthenticated")
	}
	s.Bearer(owner.Post("/@tokens?dry_run=true", `{"name": "dry"}`).Is(201).Text("token")).Get("/@me").Is(401)

	owner.Post("/@tokens", `{"name": "night job"}`).Fails(409, "name_taken")
	owner.Post("/@tokens", `{"name": "a/b"}`).Fails(400, "invalid_name")
	owner.Post("/@tokens", `{}`).Fails(400, "invalid_request", "name")
	s.Anonymous().Post("/@tokens", `{}`).Fails(401, "unauthenticated")
	s.Anonymous().Get("/@tokens").Fails(401, "unauthenticated")
	s.Anonymous().Delete("/@tokens/test").Fails(401, "unauthenticated")

	other.Delete("/@tokens/night%20job").Fails(404, "not_found")
	owner.Delete(made.Header.Get("Location")).Is(204)
	owner.Post("/@tokens", `{"name": "night job"}`).Is(201)
	s.Bearer(token).Get("/@me").Fails(401, "unauthenticated")
}

func (s site) expiry() {
	owner := s.user("eva")
	owner.Post("/@tokens", `{"name": "at", "expires": "2999-01-01T01:00:00+01:00"}`).Is(201).Has(`{"expires": "2999-01-01T00:00:00.000Z"}`)
	for i, day := range []string{`"1d"`, `"24h"`, `86400`} {
		const millis = 24 * 3600 * 1000
		before := object.Now()
		made := owner.Post("/@tokens", fmt.Sprintf(`{"name": "day%d", "expires": %s}`, i, day)).Is(201)
		if expires, _ := object.ParseInstant(made.Text("expires")); expires < before+millis || expires > object.Now()+millis {
			s.t.Errorf("%s gives %s", day, made.Body)
		}
		s.Bearer(made.Text("token")).Get("/@me").Is(200)
	}
	for _, bad := range []string{`"2001-01-01T00:00:00Z"`, `"1970-01-01T00:00:00Z"`, `0`, `-1`, `1900000000`, `"0d"`, `"soon"`, `""`, `true`} {
		owner.Post("/@tokens", `{"name": "bad", "expires": `+bad+`}`).Faults("/expires")
	}
	for _, kind := range []access.TokenKind{access.Script, access.SignIn} {
		var token string
		s.withUser("eva", func(tx *txn.Tx, user *access.User) { _, token = user.Issue(tx, kind, "over", tx.Now()) })
		s.Bearer(token).Get("/@me").Fails(401, "unauthenticated", "expired")
		s.Cookie(token).Get("/@me").Fails(401, "unauthenticated")
	}
}
