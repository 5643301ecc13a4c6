package main

import (
	"fmt"
	"net/http"
	"path/filepath"
)

const (
	records = "/api/collections/people/records"

	pocketCollection = `{"name": "people", "type": "base", "listRule": "", "viewRule": "", "createRule": "", "updateRule": "",
		"fields": [{"name": "name", "type": "text", "required": true}, {"name": "age", "type": "number", "onlyInt": true, "min": 0},
			{"name": "city", "type": "text"}, {"name": "text", "type": "text"}, {"name": "location", "type": "geoPoint"}],
		"indexes": ["CREATE INDEX by_city ON people (city, age)"]}`
	pocketSettings = `{"logs": {"maxDays": 0}, "batch": {"enabled": true, "maxRequests": 1000, "timeout": 60}}`
)

// pocketBase has no index of places, and cannot sort by distance.
func (r *run) pocketBase() *subject {
	const email = "admin@example.com"
	program, address, dir := r.peerProgram("pocketbase"), freeAddress(), "--dir="+filepath.Join(r.dir, "pocketbase", "data")
	r.output(program, "superuser", "upsert", email, password, dir)
	s := &subject{server: r.serve(address, "/api/health", program, "serve", "--http", address, "--dev=false", "--automigrate=false", dir), api: pocketAPI{}, unordered: true}
	admin := s.client
	admin.authorization = s.ask(post("/api/collections/_superusers/auth-with-password", map[string]string{"identity": email, "password": password})).Token
	admin.send(post("/api/collections", text(pocketCollection)))
	admin.send(patch("/api/settings", text(pocketSettings)))
	return s
}

type pocketAPI struct{}

func (pocketAPI) read(key string) request { return get(records + "/" + key) }

func (pocketAPI) page(city string, fromAge int) request {
	return get(records, "filter", fmt.Sprintf("city = %q && age >= %d", city, fromAge), "sort", "age", "perPage", pageSize)
}

func (pocketAPI) near(at point) request {
	within := fmt.Sprintf("geoDistance(location.lon, location.lat, %v, %v) <= %d", at.lon, at.lat, reachMetres/1000)
	return get(records, "filter", within, "perPage", pageSize, "skipTotal", true)
}

// sortingPocketAPI cannot stop at the first 25 places that it meets, and neither could a search for the nearest.
type sortingPocketAPI struct{ pocketAPI }

func (p sortingPocketAPI) near(at point) request {
	return get(p.pocketAPI.near(at).path + "&sort=name")
}

func pocketPerson(p person) person {
	p.Location = map[string]float64{"lon": p.at.lon, "lat": p.at.lat}
	return p
}

func (pocketAPI) create(p person) request { return post(records, pocketPerson(p)) }

func (pocketAPI) setAge(key string, age int) request {
	return patch(records+"/"+key, map[string]int{"age": age})
}

func (pocketAPI) load(people []person) request {
	requests := make([]any, len(people))
	for i, p := range people {
		requests[i] = map[string]any{"method": http.MethodPost, "url": records, "body": pocketPerson(p)}
	}
	return post("/api/batch", map[string]any{"requests": requests})
}

func (pocketAPI) loaded(body []byte) (keys []string) {
	for _, done := range unmarshal[[]struct{ Body answer }](body) {
		keys = append(keys, done.Body.key())
	}
	return keys
}
