package publish_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"objserver/internal/apitest"
)

func TestContains(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		s.Define("Shelf", `{"contains": ["Book"]}`)
		s.Define("Room", `{"contains": ["Shelf", "Book"]}`)
		s.Define("Attic", `{"contains": ["*"]}`)
		s.Define("Book", `{"title": "A book"}`)
		s.Put("/room", `{"_type": "Room"}`).Is(201)
		s.Put("/room/shelf", `{"_type": "Shelf"}`).Is(201)
		s.Put("/attic", `{"_type": "Attic"}`).Is(201)

		s.Put("/room/shelf/book", `{}`).Is(201).Has(`{"_type": "Book"}`)
		s.Post("/room/shelf", `{}`).Is(201).Has(`{"_type": "Book"}`)
		s.Put("/attic/junk", `{}`).Is(201).Has(`{"_type": "Object"}`)
		s.Post("/room/shelf/@copy", `{"to": "/attic"}`).Is(201)

		s.Unchanged(func() {
			s.Put("/room/vague", `{}`).Fails(422, "invalid_data", "Shelf", "Book")
			s.Put("/room/shelf/room", `{"_type": "Room"}`).Faults("/_type")
			s.Put("/room/shelf/book/page", `{}`).Fails(422, "invalid_data", "Book")
			s.Put("/room/shelf/new/page?parents=true", `{}`).Fails(422, "invalid_data")
			s.Post("/attic/junk/@move", `{"to": "/room/shelf"}`).Fails(422, "invalid_data")
			s.Post("/attic/junk/@copy", `{"to": "/room"}`).Fails(422, "invalid_data")
		})

		for container, want := range map[string]string{
			"/room":            "Book Shelf",
			"/room/shelf":      "Book",
			"/room/shelf/book": "",
			"/attic":           "Attic Book File Object Room Shared Shelf Storage",
		} {
			names := s.Get(container+"/@addable").Is(200).Column("items", "name")
			if slices.Sort(names); strings.Join(names, " ") != want {
				t.Errorf("%s takes %q, want %s", container, names, want)
			}
		}
		s.Get("/room/shelf/@addable").Equals("items", `[{"name": "Book", "title": "A book"}]`)
	})
}

func TestStorages(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Define("Log", `{"naming": "id", "contains": ["*"]}`)
		for _, kind := range []string{"Storage", "Log"} {
			storage := "/" + kind
			s.Put(storage, `{"_type": "`+kind+`"}`).Is(201)
			s.Make("/outside")
			for _, added := range []*apitest.Answer{
				s.Post(storage, `{}`).Is(201),
				s.With("Slug", "wish").Post(storage, `{}`).Is(201),
				s.Post("/outside/@copy", `{"to": "`+storage+`"}`).Is(201),
				s.Post("/outside/@move", `{"to": "`+storage+`"}`).Is(200),
			} {
				id := added.Text("_id")
				added.Has(fmt.Sprintf(`{"_name": %q, "_path": %q}`, id, storage+"/"+id))
				s.Put(storage+"/"+id, `{"n": 1}`).Is(200).Has(`{"_id": "` + id + `"}`)
			}

			member := s.Get(storage + "/@items").Has(`{"total": 4}`).Text("items.0._path")
			s.Unchanged(func() {
				s.Post(storage, `{"_name": "chosen"}`).Faults("/_name")
				s.Put(storage+"/chosen", `{}`).Fails(422, "invalid_data")
				s.Put(storage+"/chosen/below?parents=true", `{}`).Fails(422, "invalid_data")
				s.Post(member+"/@move", `{"name": "chosen"}`).Fails(422, "invalid_data")
				s.Post(member+"/@copy", `{"name": "chosen"}`).Fails(422, "invalid_data")
			})
		}
	})
}

func TestCopiedStorageNamesItsChildrenByTheirNewIDs(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Put("/log", `{"_type": "Storage"}`).Is(201)
		s.Post("/log", `{"n": 1}`).Is(201)
		s.Post("/log/@copy", `{"name": "copy"}`).Is(201)
		copied := s.Get("/copy/@items").Has(`{"items": [{"n": 1}]}`)
		copied.Lists(copied.Text("items.0._id"))
	})
}
