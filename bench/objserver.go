package main

import (
	"crypto/rand"
	"encoding/base64"
	"fmt"
	"path/filepath"
	"strings"
)

// The names of objserver's two subjects.
const (
	onMongo  = "mongodb"
	embedded = "embedded"
)

// staff holds the people, who are thus four levels down.
const staff = "/europe/pro/staff"

const personType = `{"schema": {"type": "object", "required": ["name"], "properties": {
	"name": {"type": "string"}, "age": {"type": "integer", "minimum": 0}, "city": {"type": "string"},
	"text": {"type": "string"}, "location": {"format": "geo-point"}}},
	"indexes": [{"fields": ["city", "age"]}]}`

// stores returns those of objserver's subjects that are wanted.
func (r *run) stores() (names []string) {
	for _, name := range []string{onMongo, embedded} {
		if listed(r.subjects, name) {
			names = append(names, name)
		}
	}
	return names
}

// newStore returns the flags that name an empty store.
func (r *run) newStore(kind string) []string {
	if kind == onMongo {
		return []string{"--mongo-uri", r.mongo.URI(rand.Text())}
	}
	return []string{"--data", filepath.Join(r.dir, rand.Text())}
}

// serveObjects starts objserver with its request log off, as the peers have theirs.
func (r *run) serveObjects(flags ...string) *server {
	address := freeAddress()
	return r.serve(address, "/@ready", append([]string{r.binary, "serve", "--listen", address, "--log-level", "warn"}, flags...)...)
}

func (c client) as(user string) client {
	c.authorization = "Basic " + base64.StdEncoding.EncodeToString([]byte(user+":"+password))
	return c
}

// objserver starts a server on a new store, whose caller has a token and is an Editor from the top container down.
func (r *run) objserver(store []string) *subject {
	s := &subject{server: r.serveObjects(store...), api: container{path: staff}, caches: true}
	admin := s.as("admin")
	admin.send(put("/@types/Person", text(personType)))
	admin.send(put("/@types/Staff", text(`{"contains": ["Person"]}`)))
	admin.send(put("/@users/ann", map[string]string{"password": password}))
	s.addStaff(staff)
	s.authorization = "Bearer " + s.as("ann").ask(post("/@tokens", text(`{"name": "bench"}`))).Token
	return s
}

// addStaff makes a container for people, and shares the top of its path.
func (s *subject) addStaff(path string) {
	s.as("admin").send(put(path+"?parents=true", text(`{"_type": "Staff"}`)))
	s.as("admin").send(put("/"+strings.Split(path, "/")[1]+"/@sharing", text(`{"grants": {"user:ann": ["Editor"]}}`)))
}

// beside returns the same subject through another process on its store.
func (r *run) beside(s *subject, flags ...string) *subject {
	other := *s
	other.server = r.serveObjects(flags...)
	other.authorization = s.authorization
	return &other
}

// container is objserver's [api].
type container struct {
	itemKeys
	path string
}

func (c container) read(key string) request { return get(c.path + "/" + key) }

func (c container) page(city string, fromAge int) request {
	return get(c.path+"/@items", "where.city", city, "where.age:gte", fromAge, "sort", "age")
}

func (c container) near(at point) request {
	return get(c.path+"/@geo", "near", fmt.Sprint(at.lon, ",", at.lat), "radius", reachMetres, "count", false)
}

func (c container) create(p person) request { return post(c.path, p) }

func (c container) setAge(key string, age int) request {
	return patch(c.path+"/"+key, map[string]int{"age": age})
}

func (c container) load(people []person) request { return post(c.path, people) }
