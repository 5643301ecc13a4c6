package main

import (
	"fmt"
	"runtime"
	"strconv"
)

// eveApp is what gunicorn runs. The resource "nearby" is the same collection without totals, since MongoDB cannot count by $nearSphere.
const eveApp = `eve:Eve(settings={
	"MONGO_URI": %q, "MONGO_WRITE_CONCERN": {"w": "majority"},
	"IF_MATCH": False, "HATEOAS": False, "RENDERERS": ["eve.render.JSONRenderer"],
	"RESOURCE_METHODS": ["GET", "POST"], "ITEM_METHODS": ["GET", "PATCH"],
	"DOMAIN": {
		"people": {"schema": %[2]s},
		"nearby": {"schema": %[2]s, "datasource": {"source": "people"}, "optimize_pagination_for_speed": True}}})`

const eveSchema = `{"name": {"type": "string", "required": True}, "age": {"type": "integer", "min": 0},
	"city": {"type": "string"}, "text": {"type": "string"}, "location": {"type": "point"}}`

// eve runs as many workers as gunicorn's manual advises.
func (r *run) eve() *subject {
	address := freeAddress()
	server := r.serve(address, "/people", r.peerProgram("gunicorn"), "--bind", address, "--workers", strconv.Itoa(2*runtime.NumCPU()+1),
		fmt.Sprintf(eveApp, r.flatDatabase(), eveSchema))
	return &subject{server: server, api: eveAPI{}}
}

// eveAPI reads, creates and patches as the floor does.
type eveAPI struct{ floorAPI }

func (eveAPI) page(city string, fromAge int) request {
	return get("/people", "where", fmt.Sprintf(`{"city": %q, "age": {"$gte": %d}}`, city, fromAge), "sort", "age")
}

func (eveAPI) near(at point) request { return get("/nearby", "where", string(marshal(nearFilter(at)))) }

func (eveAPI) load(people []person) request { return post("/people", people) }
