package publish_test

import (
	"fmt"
	"strings"

	"objserver/internal/apitest"
)

func (s site) users() {
	s.Put("/@groups/staff", `{}`).Is(201)
	s.Put("/@users/zoe%CC%81", `{"password": "a:b é", "groups": ["staff", "staff"]}`).Is(201).
		HasHeader("Location", "/@users/zo%C3%A9").Equals("", `{"name": "zoé", "groups": ["staff"]}`)
	read := s.Get("/@users/zoé").Is(200)
	s.Put("/@users/zoé", read.Body).Is(200).HasHeader("Transaction-Id", "")
	s.Put("/@users/zoé", `{}`).Is(200).Has(`{"groups": ["staff"]}`)
	s.As("zoé", "a:b é").Get("/@me").Is(200).Equals("", `{"user": "zoé", "groups": ["staff"]}`)
	s.Get("/@users").Equals("items", `[{"name": "admin", "groups": []}, {"name": "zoé", "groups": ["staff"]}]`)

	s.Put("/@users/new", `{"groups": ["staff", "none"]}`).Faults("/password", "/groups/1")
	s.Put("/@users/new", `{"password": "x", "groups": "staff"}`).Faults("/groups")
	for _, password := range []string{`""`, `null`, `7`, `"` + strings.Repeat("x", 1025) + `"`} {
		s.Put("/@users/new", `{"password": `+password+`}`).Faults("/password")
	}
	s.Put("/@users/new", `{"password": "x", "roles": []}`).Fails(400, "invalid_request", "roles")
	s.Put("/@users/a:b", `{"password": "x"}`).Fails(400, "invalid_name", "colon")
	s.Get("/@users/new").Fails(404, "not_found")

	s.Delete("/@users/zoé?dry_run=true").Is(204)
	s.Delete("/@users/zoé").Is(204)
	s.Delete("/@users/zoé").Fails(404, "not_found")
}

func (s site) groupsAndRoles() {
	s.Put("/@groups/crew", `{}`).Is(201).HasHeader("Location", "/@groups/crew")
	s.Put("/@groups/crew", s.Get("/@groups/crew").Is(200).Body).Is(200).HasHeader("Transaction-Id", "")
	s.Get("/@groups").Is(200).Contains(`{"name":"crew"}`)
	s.Delete("/@groups/crew").Is(204)
	s.Get("/@groups/crew").Fails(404, "not_found")

	s.Put("/@roles/HR", `{"permissions": []}`).Is(201).Equals("", `{"name": "HR", "permissions": []}`)
	s.Put("/@roles/HR", `{"permissions": ["view", "hr.view", "view"]}`).Is(200).Equals("permissions", `["view", "hr.view"]`)
	s.Put("/@roles/HR", s.Get("/@roles/HR").Is(200).Body).Is(200).HasHeader("Transaction-Id", "")
	s.Get("/@roles").Equals("items", `[
		{"name": "Editor", "permissions": ["view", "add", "edit", "delete"], "builtIn": true},
		{"name": "HR", "permissions": ["view", "hr.view"]},
		{"name": "Manager", "permissions": ["view", "add", "edit", "delete", "share", "manage", "hr.view"], "builtIn": true},
		{"name": "Reader", "permissions": ["view"], "builtIn": true}]`)
	s.Put("/@roles/HR", `{"permissions": ["*", "view", ""]}`).Faults("/permissions/0", "/permissions/2")
	s.Put("/@roles/HR", `{}`).Faults("/permissions")
	s.Put("/@roles/Reader", `{"permissions": ["edit"]}`).Fails(409, "built_in_role")
	s.Delete("/@roles/Manager").Fails(409, "built_in_role")
	s.Delete("/@roles/HR").Is(204)
	s.Get("/@roles/HR").Fails(404, "not_found")
}

func (s site) accountsNeedAManager() {
	local := s.user("lou", "lous")
	s.Make("/lous")
	s.Share("/lous", `{"grants": {"user:lou": ["Manager"]}}`)
	requests := []string{"GET /@users", "GET /@groups", "GET /@roles", "GET /@errors"}
	for _, target := range []string{"/@users/lou", "/@users/none", "/@groups/lous", "/@groups/none", "/@roles/Reader", "/@roles/none"} {
		requests = append(requests, "GET "+target, "PUT "+target, "DELETE "+target)
	}
	for _, request := range requests {
		method, target, _ := strings.Cut(request, " ")
		local.With("If-None-Match", "*").Do(method, target, "").Fails(403, "forbidden", "manage")
		s.Anonymous().Do(method, target, "").Fails(401, "unauthenticated")
	}
}

func (s site) accountPreconditions() {
	s.user("pia")
	s.Put("/@groups/pias", `{}`).Is(201)
	s.Put("/@roles/Pia", `{"permissions": []}`).Is(201)
	for _, target := range []string{"/@users/pia", "/@groups/pias", "/@roles/Pia"} {
		read := s.Get(target).Is(200)
		s.With("If-None-Match", read.ETag()).Get(target).Is(304)
		s.With("If-None-Match", "*").Put(target, read.Body).Fails(412, "precondition_failed")
		s.With("If-Match", `"stale"`).Delete(target).Fails(412, "precondition_failed")
		s.With("If-Match", read.ETag()).Put(target, read.Body).Is(200)
		s.With("If-Match", read.ETag()).Delete(target).Is(204)
		s.With("If-Match", "*").Put(target, read.Body).Fails(412, "precondition_failed")
	}
}

func (s site) namesakes() {
	first, member := s.user("nat"), s.user("meg", "club")
	s.Make("/club")
	s.Share("/club", `{"grants": {"user:nat": ["Reader"], "group:club": ["Reader"]}}`)
	signedIn := s.Bearer(s.signIn("nat"))
	for _, c := range []*apitest.Client{first, signedIn, member} {
		c.Get("/club").Is(200)
	}
	s.Delete("/@users/nat").Is(204)
	s.Delete("/@groups/club").Is(204)

	second := s.user("nat", "club")
	second.Get("/club").Fails(404, "not_found")
	first.Get("/@me").Fails(401, "unauthenticated")
	signedIn.Get("/@me").Fails(401, "unauthenticated")
	s.Get("/club/@sharing").Equals("grants", `{}`)
	s.Share("/club", `{"grants": {"group:club": ["Reader"]}}`)
	second.Get("/club").Is(200)
	member.Get("/club").Fails(404, "not_found")
	member.Get("/@me").Equals("groups", `[]`)
}

func (s site) lastManager() {
	s.Delete("/@users/admin").Fails(409, "last_manager")
	s.Put("/@sharing", `{"grants": {"user:admin": ["Editor"]}}`).Fails(409, "last_manager")
	s.Put("/@groups/empty", `{}`).Is(201)
	s.Put("/@sharing", `{"grants": {"group:empty": ["Manager"]}}`).Fails(409, "last_manager")

	name, boss := "boss", s.user("boss", "bosses")
	s.Share("/", `{"grants": {"group:bosses": ["Manager"]}}`)
	boss.Put("/@users/boss", `{"groups": []}`).Fails(409, "last_manager")
	boss.Delete("/@groups/bosses").Fails(409, "last_manager")

	// Each of two steps down, through a server of their own: the other's write is all that stands in the way.
	for round := range 6 {
		rivalName := fmt.Sprint("rival", round)
		rival := s.user(rivalName)
		boss.Put("/@users/"+rivalName, `{"groups": ["bosses"]}`).Is(200)
		var left, rivalLeft *apitest.Answer
		together(
			func() { left = boss.Via(s.server).Delete("/@users/" + name) },
			func() { rivalLeft = rival.Via(s.peer).Put("/@users/"+rivalName, `{"groups": []}`) },
		)
		if left.Status == 204 {
			rivalLeft.Fails(409, "last_manager")
			name, boss = rivalName, rival
		} else {
			left.Fails(409, "last_manager")
			rivalLeft.Is(200)
		}
		boss.Get("/@users").Is(200)
	}
}
