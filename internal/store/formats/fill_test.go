package formats

import (
	"objserver/internal/apitest"
)

// oddFields has a value of each kind, and keys that are stored escaped.
const oddFields = `{"a.b": {"$c": null, "": [], "100%": true}, "big": 9007199254740993, "small": 1, "real": 1.5, "text": "Zürich"}`

// fill stores one of everything. What it gains, read only from the formats that have it.
func fill(s *apitest.Server) {
	s.Put("/@types/Remark", `{"schema": {"required": ["text"]}}`).Is(201)
	s.Put("/@types/Located", `{"schema": {"properties": {"at": {"format": "geo-point"}, "seat": {"format": "geo-flat"}}}}`).Is(201)
	s.Put("/@types/Person", `{"extends": ["Located"], "contains": ["File"], "text": ["bio"],
		"schema": {"properties": {"since": {"type": "string", "format": "date-time"}, "born": {"type": "string", "format": "date"},
			"remarks": {"type": "array", "items": {"x-types": ["Remark"]}}, "draft": {"x-attached": "Object"}}},
		"indexes": [{"fields": ["-age"]}, {"fields": ["email"], "unique": true, "scope": "tree"}],
		"permissions": {"salary": {"read": "pay.view", "write": "pay.edit"}},
		"views": {"card": {"template": "<h1>{{.Object.email}}</h1>"}}}`).Is(201)

	s.Put("/@groups/staff", `{}`).Is(201)
	s.Put("/@roles/Clerk", `{"permissions": ["view", "pay.view"]}`).Is(201)
	s.Put("/@users/ann", `{"password": "`+apitest.Password+`", "groups": ["staff"]}`).Is(201)
	s.Login("ann", apitest.Password).Is(200)
	token := s.As("ann", apitest.Password).Post("/@tokens", `{"name": "script"}`).Is(201).Text("token")
	s.Put("/token", `{"token": "`+token+`"}`).Is(201)

	s.Put("/odd", oddFields).Is(201)
	s.Put("/bin", `{"_type": "Storage"}`).Is(201)
	s.With("Idempotency-Key", "once").Post("/bin", `{"n": 1}`).Is(201)
	s.Put("/everybody", `{"_type": "Shared", "of": "Person"}`).Is(201)
	s.Put("/old/team/ann?parents=true", `{"_type": "Person", "email": "ann@example.com", "age": 33, "salary": 10, "bio": "Lives in Zürich",
		"at": [8.54, 47.37], "seat": [3, 4], "since": "2020-01-02T03:04:05.678Z", "born": "1990-06-07", "remarks": [{"text": "First"}]}`).Is(201)
	s.Put("/old/team/bob", `{"_type": "Person", "email": "bob@example.com", "age": 50, "salary": 20, "at": [7.45, 46.95]}`).Is(201)
	s.Patch("/old/team/ann", `{"age": 34}`).Is(200)
	s.Put("/old/team/ann/@fields/draft", `{"title": "Plan"}`).Is(201)
	s.Put("/old/team/ann/cv.txt/@file", "first bytes").Is(201)
	s.Put("/old/team/ann/cv.txt/@file", "second bytes").Is(200)
	s.Share("/old/team", `{"grants": {"group:staff": ["Clerk"]}}`)
	s.Share("/old/team/bob", `{"inherit": false, "grants": {"user:ann": ["Reader"]}}`)
	s.Post("/old/team/@move", `{"to": "/"}`).Is(200)

	s.Put("/erased", `{}`).Is(201)
	s.Delete("/@trash/" + s.Delete("/erased").Is(204).Header.Get("Transaction-Id")).Is(204)
	s.Put("/gone/note.txt/@file?parents=true", "trashed bytes").Is(201)
	s.Delete("/gone?recursive=true").Is(204)
}
