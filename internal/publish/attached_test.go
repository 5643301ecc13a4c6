package publish_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"objserver/internal/apitest"
)

func TestAttachedObjects(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		s.Define("Profile", `{"text": ["bio"], "indexes": [{"fields": ["bio"], "scope": "tree"}], "schema": {"properties": {
			"bio": {"type": "string"}, "home": {"format": "geo-point"}, "notes": {"x-attached": "Object"}}}}`)
		s.Define("Member", `{"contains": ["*"], "schema": {"required": ["profile"], "properties": {"profile": {"x-attached": "Profile"}}}}`)
		attachedAreInNoQuery(s)
		attachedHaveTheirOwnVersions(s)
		attachedMeetTheirTypes(s)
		attachedGoWithTheirOwners(t, s)
		attachedAreDeletedWithTheirOwners(s)
		attachingRacesDeleting(s)
		typeChangesReachAttached(s)
	})
}

// addMember creates a Member with a profile that has notes in turn, and returns the ids of those two.
func addMember(s *apitest.Server, path string) []string {
	made := s.Batch("/@batch", "PUT "+path+`?parents=true {"_type": "Member"}`,
		"PUT "+path+`/@fields/profile {"bio": "sailor", "home": [1, 2]}`, "PUT "+path+`/@fields/profile/notes {"n": 1}`).Is(200)
	return []string{made.Part(1).Is(201).Text("_id"), made.Part(2).Is(201).Text("_id")}
}

func expectGone(s *apitest.Server, ids []string) {
	for _, id := range ids {
		s.Get("/@id/"+id).Fails(404, "not_found")
	}
}

func attachedAreInNoQuery(s *apitest.Server) {
	ids := addMember(s, "/ann")
	s.Put("/profiles", `{"_type": "Shared", "of": "Profile"}`).Is(201)
	s.Put("/loose", `{"_type": "Profile", "bio": "sailor", "home": [1, 2]}`).Is(201)
	for query, names := range map[string][]string{
		"/ann/@items?": nil, "/ann/@search?": nil, "/ann/@geo?near=1,2": nil,
		"/@search?": {"ann", "loose", "profiles"}, "/@search?depth=2": {"ann", "loose", "profiles"}, "/@search?fields=_name": {"ann", "loose", "profiles"},
		"/@search?type=Object": nil, "/@search?where._name=profile": nil, "/@search?where._id=" + ids[0]: nil,
		"/@search?type=Profile": {"loose"}, "/@search?q=sailor": {"loose"}, "/@search?type=Profile&where.bio=sailor&sort=bio": {"loose"},
		"/@geo?near=1,2": {"loose"}, "/@geo?bbox=0,0,3,3&type=Profile": {"loose"},
		"/profiles/@items?": {"loose"}, "/profiles/@search?q=sailor": {"loose"}, "/profiles/@geo?near=1,2": {"loose"},
	} {
		s.Get(query).Lists(strings.Join(names, " ")).Equals("total", fmt.Sprint(len(names)))
	}
	s.Get("/@search?type=Profile&facets=bio").Equals("facets.bio", `[{"value": "sailor", "count": 1}]`)
	for _, path := range []string{"/ann/profile", "/profiles/profile", "/profiles/" + ids[0]} {
		s.Get(path).Fails(404, "not_found")
	}
	s.Get("/ann?expand=items").Is(200).Fields(`{}`).Equals("_items.total", `0`)
	s.Put("/ann/profile", `{}`).Is(201)
	s.Delete("/ann/@items?where={}").Is(200).Equals("count", `1`)
	s.Get("/ann/@fields/profile").Is(200)
}

func attachedHaveTheirOwnVersions(s *apitest.Server) {
	const profile = "/b%C3%A9a/@fields/profile"
	owner := s.Put("/béa", `{"_type": "Member"}`).Is(201)
	s.Get(profile).Fails(404, "not_found")
	created := s.With("If-None-Match", "*").Put(profile, `{"bio": "a"}`).Is(201).HasHeader("Location", profile).
		Has(`{"_version": 1, "_type": "Profile", "_name": "profile", "_path": "` + profile + `", "_pid": "` + owner.Text("_id") + `"}`)
	s.Put(profile, created.Body).Is(200).Equals("", created.Body)
	s.With("If-Match", created.ETag()).Patch(profile, `{"bio": "b"}`).Is(200).Has(`{"_version": 2}`)
	s.With("If-Match", created.ETag()).Delete(profile).Fails(412, "precondition_failed")
	s.With("If-None-Match", "*").Put(profile, `{}`).Fails(412, "precondition_failed")
	s.Put(profile, created.Body).Fails(409, "stale_version")
	s.Post(profile+"/tags", `"x"`).Is(201).HasHeader("Location", profile+"/tags/0")
	s.With("Content-Type", "application/json-patch+json").Patch(profile, `[{"op": "remove", "path": "/bio"}]`).Is(200).Fields(`{"tags": ["x"]}`)
	notes := s.Put(profile+"/notes", `{}`).Is(201).HasHeader("Location", profile+"/notes")
	s.Get("/@id/"+notes.Text("_id")).Is(307).HasHeader("Location", profile+"/notes")
	s.Get("/béa").Equals("", owner.Body)

	s.Put("/béa", `{"n": 1}`).Is(200)
	s.Get(profile).Is(200).Has(`{"_version": 4}`)
	s.Anonymous().Get(profile).Fails(401, "unauthenticated")
	s.Delete(profile).Is(204)
	s.Delete(profile).Fails(404, "not_found")
	expectGone(s, []string{created.Text("_id"), notes.Text("_id")})
	s.Get("/béa").Has(`{"_version": 2}`)
}

func attachedMeetTheirTypes(s *apitest.Server) {
	const profile = "/cy/@fields/profile"
	s.Put("/cy", `{"_type": "Member"}`).Is(201)
	s.Put(profile, `{"bio": 7}`).Faults("/bio")
	s.Put(profile, `{"_type": "Object"}`).Faults("/_type")
	s.Put(profile, `{"_type": "Missing"}`).Faults("/_type")
	s.Put(profile, `[]`).Faults("")
	s.Put(profile+"/bio", `"a"`).Fails(404, "not_found")
	s.Patch(profile, `{}`).Fails(404, "not_found")
	s.Patch("/cy", `{"profile": {}}`).Faults("/profile")
	s.Post("/cy/@update", `{"$set": {"profile.bio": "a"}}`).Faults("/profile")
	s.Put(profile+"?dry_run=true", `{}`).Is(201)
	s.Get(profile).Fails(404, "not_found")

	s.Define("Guest", `{"extends": ["Member"], "schema": {"properties": {"profile": {"x-attached": "Object"}}}}`)
	s.Put("/guest", `{"_type": "Guest"}`).Is(201)
	s.Put("/guest/@fields/profile", `{}`).Faults("/_type") // it must be what the interface asks for, too
}

func attachedGoWithTheirOwners(t *testing.T, s *apitest.Server) {
	ids := append(addMember(s, "/club/dan"), addMember(s, "/club/dan/eve")...)
	s.Make("/far/away")
	s.Post("/club/dan/@move", `{"to": "/far/away", "name": "don"}`).Is(200)
	s.Get("/@id/"+ids[0]).Is(307).HasHeader("Location", "/far/away/don/@fields/profile")
	s.Get("/@id/"+ids[3]).Is(307).HasHeader("Location", "/far/away/don/eve/@fields/profile/notes")

	s.Post("/far/away/don/@copy", `{"to": "/club"}`).Is(201)
	s.Patch("/club/don/@fields/profile", `{"bio": "diver"}`).Is(200)
	s.Get("/far/away/don/@fields/profile").Is(200).Has(`{"bio": "sailor", "_version": 1}`)
	s.Delete("/far?recursive=true").Is(204)
	expectGone(s, ids)
	if copied := s.Get("/club/don/eve/@fields/profile/notes").Is(200).Has(`{"n": 1, "_version": 1}`); copied.Text("_id") == ids[3] {
		t.Error("the copy's attached object has the original's id")
	}

	s.Put("/storage", `{"_type": "Storage"}`).Is(201)
	stored := s.Post("/club/don/eve/@copy", `{"to": "/storage"}`).Is(201)
	s.Get(stored.Text("_path") + "/@fields/profile/notes").Is(200)
}

func attachedAreDeletedWithTheirOwners(s *apitest.Server) {
	ids := addMember(s, "/bulk/one")
	s.Delete("/bulk/one").Is(204) // what is attached is no child, so this needs no recursive=true
	ids = slices.Concat(ids, addMember(s, "/bulk/a"), addMember(s, "/bulk/b"))
	s.Delete("/bulk/@items?where={}").Is(200).Equals("count", `2`)
	ids = slices.Concat(ids, addMember(s, "/bulk/c/d"), addMember(s, "/bulk/e"))
	s.Delete("/bulk/@items?where={}&recursive=true").Is(200).Equals("count", `2`)
	brief := s.Batch("/bulk/@batch", `PUT f {"_type": "Member"}`, `PUT f/@fields/profile {}`, `PUT g {"_type": "Member"}`,
		`POST f/@copy {"to": "/bulk/g"}`, `GET g/f/@fields/profile`, `DELETE @items?where={}&recursive=true`).Is(200)
	expectGone(s, append(ids, brief.Part(1).Text("_id"), brief.Part(4).Text("_id")))
}

func attachingRacesDeleting(s *apitest.Server) {
	peer := s.Peer()
	for round := range 8 {
		s.Put("/race/m?parents=true", `{"_type": "Member"}`).Is(201)
		var attached *apitest.Answer
		together(
			func() { attached = peer.Put("/race/m/@fields/profile", `{}`).Is(201, 404) },
			func() { s.Delete([]string{"/race/m", "/race?recursive=true"}[round%2]).Is(204) },
		)
		if attached.Status == 201 {
			expectGone(s, []string{attached.Text("_id")})
		}
	}
}

func typeChangesReachAttached(s *apitest.Server) {
	s.Define("Badge", `{}`)
	s.Define("Pin", `{"extends": ["Badge"]}`)
	s.Define("Coat", `{"schema": {"properties": {"badge": {"x-attached": "Badge"}}}}`)
	s.Put("/coat", `{"_type": "Coat", "lining": {}}`).Is(201)
	s.Put("/coat/@fields/badge", `{"_type": "Pin", "at": "2026-01-05T12:00:00+09:00"}`).Is(201)
	for _, query := range []string{"?dry_run=true", ""} {
		for _, row := range [][2]string{
			{"Coat", `{}`},
			{"Coat", `{"schema": {"properties": {"badge": {"x-attached": "Profile"}}}}`},
			{"Pin", `{}`},
			{"Badge", `{"schema": {"required": ["colour"]}}`},
		} {
			s.Put("/@types/"+row[0]+query, row[1]).Fails(409, "type_not_met", "/coat/@fields/badge")
		}
		s.Put("/@types/Coat"+query, `{"schema": {"properties": {"badge": {"x-attached": "Badge"}, "lining": {"x-attached": "Badge"}}}}`).Fails(409, "type_not_met", "/lining")
		s.Delete("/@types/Pin"+query).Fails(409, "type_in_use", "/coat/@fields/badge")
	}
	s.Put("/@types/Badge", `{"schema": {"properties": {"at": {"format": "date-time"}}}}`).Is(200)
	s.Get("/coat/@fields/badge").Has(`{"_version": 1, "at": "2026-01-05T03:00:00.000Z"}`)
}
