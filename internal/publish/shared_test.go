package publish_test

import (
	"testing"

	"objserver/internal/apitest"
)

func TestSharedContainer(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		s.Define("Employee", `{"contains": ["*"], "indexes": [{"fields": ["age"], "scope": "tree"}]}`)
		roger := s.Put("/europe/pro/roger?parents=true", `{"_type": "Employee", "age": 50}`).Is(201).Text("_id")
		s.Put("/asia/cs/max?parents=true", `{"_type": "Employee", "age": 30}`).Is(201)
		s.Make("/europe/pro/roger/manual")
		s.Put("/views/staff?parents=true", `{"_type": "Shared", "of": "Employee"}`).Is(201)
		const staff = "/views/staff"

		listing := s.Get(staff + "/@items").Is(200).Has(
			`{"items": [{"_path": "/asia/cs/max"}, {"_path": "/europe/pro/roger"}], "total": 2}`)
		s.Get(staff+"?expand=items").Is(200).Equals("_items", listing.Body)
		s.Get(staff + "/@items?sort=-age&explain=true").Lists("roger max").Has(`{"explain": {"index": "Employee(age)@tree"}}`)
		s.Get(staff + "/@items?where.age:lt=40").Lists("max")
		s.Get(staff + "/@items?type=Object").Lists("")
		s.Get(s.Get(staff + "/@items?size=1").Text("next")).Lists("roger")

		s.Get(staff + "/max").Is(200).Has(`{"_path": "/asia/cs/max"}`)
		s.Get(staff + "/" + roger).Is(200).Has(`{"_path": "/europe/pro/roger"}`)
		s.Get(staff + "/roger/manual").Is(200).Has(`{"_path": "/europe/pro/roger/manual"}`)
		s.Get(staff + "/roger/@items").Lists("manual")
		s.Get(staff+"/europe").Fails(404, "not_found")
		s.Get(staff+"/"+s.Get("/europe").Text("_id")).Fails(404, "not_found")
		s.Patch(staff+"/max", `{"age": 31}`).Is(200)
		s.Get("/asia/cs/max").Is(200).Has(`{"age": 31}`)

		s.Put("/asia/cs/roger", `{"_type": "Employee"}`).Is(201)
		s.Get(staff+"/roger").Fails(409, "ambiguous_name").Contains("/asia/cs/roger", "/europe/pro/roger")
		s.Get(staff + "/" + roger).Is(200)

		s.Unchanged(func() {
			s.Post(staff, `{"_type": "Employee"}`).Fails(422, "invalid_data")
			s.Put(staff+"/new", `{"_type": "Employee"}`).Fails(422, "invalid_data")
			s.Post("/asia/cs/max/@move", `{"to": "`+staff+`"}`).Fails(422, "invalid_data")
			s.Delete(staff+"/@items?where={}&recursive=true").Fails(400, "invalid_request", "shared")
			s.Put("/vague", `{"_type": "Shared"}`).Faults("/of")
			s.Put("/vague", `{"_type": "Shared", "of": "Unheard"}`).Faults("/of")
		})

		s.Delete(staff).Is(204)
		s.Get("/@search?type=Employee").Lists("max roger roger")
	})
}
