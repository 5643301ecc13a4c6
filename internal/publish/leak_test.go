package publish_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"objserver/internal/apitest"
	"objserver/internal/publish"
	"objserver/internal/store/storetest"
)

// TestNoViewBetraysASecret calls every view on twin servers, and wants the same
// answers from both. A new view joins by itself; if it takes an argument, a
// parameter or a body, the test fails until the tables below have some to try.
func TestNoViewBetraysASecret(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, backend storetest.Backend) {
		marked, plain := newTwin(t, backend, true), newTwin(t, storetest.New(t, backend.Name), false)
		marked.Get("/@search?q=rare").Contains(mark).Has(`{"total": 6}`)
		// The past does hold secrets, and the probes do reach it.
		for _, view := range []string{"/open/sam/@history/2", "/open/rover/@transactions", "/open/@trash", "/open/@changes?after=0"} {
			marked.Get(view).Is(200).Contains(mark)
			marked.callers["ann"].Get(view).Is(200).Contains("/open/")
		}
		// So do an export and a backup, for those who may see them.
		for _, view := range []string{"/open/@export", "/open/@export?format=csv", "/open/@export?format=xlsx", "/@backup"} {
			if !strings.Contains(told(marked.Get(view).Is(200)), mark) {
				t.Errorf("no secret would be noticed in %s", view)
			}
		}
		for _, route := range publish.Routes() {
			served := false
			for _, p := range probesOf(t, route) {
				for _, caller := range p.callers {
					if p.mayTellNameIsTaken(caller) {
						continue
					}
					served = compareTwins(t, marked, plain, caller, p, p.alone) || served
					if p.batched {
						compareTwins(t, marked, plain, caller, p, p.inBatch)
					}
				}
			}
			if !served && !route.RootOnly {
				t.Errorf("%s %s refused every probe, so none reached what it could betray", route.Method, route.View)
			}
		}
	})
}

// compareTwins reports whether the request succeeded.
func compareTwins(t *testing.T, marked, plain twin, caller string, p probe, ask func(twin, string) *apitest.Answer) bool {
	t.Helper()
	answer := ask(marked, caller)
	if got, want := told(answer), told(ask(plain, caller)); got != want || strings.Contains(got, mark) {
		t.Errorf("%s is told a secret by %s %s %s\nwith the secrets: %.1500s\nwithout: %.1500s", caller, p.route.Method, p.target(marked), p.body, got, want)
	}
	return answer.Status < 400
}

// probe is one call of a view.
type probe struct {
	route                   publish.Route
	path, view, query, body string
	callers                 []string
	batched                 bool // it is tried in a batch as well
}

// probesOf tries each path as both callers. Inside /open they have the same roles,
// so one will do for the other arguments, bodies and parameters there.
func probesOf(t *testing.T, route publish.Route) (probes []probe) {
	views, bodies := viewsToTry(t, route), bodiesToTry(t, route)
	both, one := []string{"ann", "anonymous"}, []string{"ann"}
	subject, container, queriers := "/open/pat", "/open", one
	switch {
	case route.RootOnly:
		subject, container, one, queriers = "", "", both, both
	case slices.Contains(route.Params, "cursor") && route.Method == "POST": // GET tries the same in a plain container
		subject, container, queriers = "/open", "/open/staff", both
	case slices.Contains(route.Params, "where"):
		subject = "/open"
	}
	for i, path := range pathsToTry(route) {
		probes = append(probes, probe{route, path, views[0], "", bodies[0], both, i == 0 || path == "/open/ghost" || path == subject})
	}
	for _, view := range views[1:] {
		probes = append(probes, probe{route, subject, view, "", bodies[0], one, false})
	}
	for _, body := range bodies[1:] {
		probes = append(probes, probe{route, subject, views[0], "", body, one, false})
	}
	for _, query := range queriesToTry(t, route) {
		probes = append(probes, probe{route, container, views[0], query, bodies[0], queriers, false})
	}
	if route.View == "@import" {
		for _, body := range upsertsToTry() {
			probes = append(probes, probe{route, "/open", views[0], "mode=upsert", body, both, false})
		}
	}
	return probes
}

// upsertsToTry meet hidden fields, attached objects and objects, whose stored values a preview or a count could betray.
func upsertsToTry() []string {
	return []string{
		`[{"_name": "pat", "age": 23}]`, `[{"_name": "pat", "age": 22}]`, `[{"_name": "pat", "age": "old"}]`,
		`[{"_name": "pat", "salary": 10}]`, `[{"_name": "sam", "salary": 1}]`, `[{"_name": "pat", "notes": null}]`, "_name,salary\npat,10\n",
		`[{"_name": "pat", "profile": {"motto": "new"}}]`, `[{"_name": "pat", "profile": {"grade": null}}]`, `[{"_name": "pat", "review": {"motto": "new"}}]`,
		`[{"_name": "vault", "age": 2}]`, `[{"_name": "vault", "_type": "Person"}]`, `[{"_name": "vault", "age": "old"}]`,
		`[{"_id": "1", "_name": "vault"}, {"_pid": "1", "_name": "pat", "age": 21}]`,
	}
}

// mayTellNameIsTaken reports whether the probe is one to which a name in a visible container is no secret.
func (p probe) mayTellNameIsTaken(caller string) bool {
	creates := p.route.Method == "PUT" && (p.view == "" || p.view == "@file")
	return p.path == "/open/ghost" && (creates || caller == "anonymous")
}

func (p probe) target(w twin, more ...string) string {
	if slices.Contains(p.route.Params, "where") && !slices.Contains(p.route.Params, "sort") { // a bulk change needs a filter
		more = append(more, "where._name:in=pat,sam,ghost")
	}
	if slices.Contains(p.route.Params, "after") && p.query == "" { // or a stream would hold nothing
		more = append(more, "after=0")
	}
	query := strings.Trim(strings.Join(append(more, p.query), "&"), "&")
	return w.blanks.Replace(strings.TrimSuffix(p.path+"/"+p.view+"?"+query, "?"))
}

// alone sends a write as a dry run if it can, so that each probe meets the same tree.
func (p probe) alone(w twin, caller string) *apitest.Answer {
	c, target := w.callers[caller], p.target(w)
	if slices.Contains(p.route.Params, "dry_run") {
		target = p.target(w, "dry_run=true")
	}
	if strings.HasPrefix(p.body, `[{"op"`) {
		c = c.With("Content-Type", "application/json-patch+json")
	}
	return c.Do(p.route.Method, target, p.body)
}

// inBatch follows a write, so that the view runs on changes that are not committed.
func (p probe) inBatch(w twin, caller string) *apitest.Answer {
	return w.callers[caller].Batch("/@batch?dry_run=true", `PATCH /open/sam {"age": 31}`, strings.TrimSpace(p.route.Method+" "+p.target(w)+" "+p.body))
}

// pathsToTry starts with what is hidden in both twins, and what one lacks in a hidden and in a visible container.
func pathsToTry(route publish.Route) []string {
	paths := []string{"/open/vault", "/open/vault/inner", "/open/ghost", "/open", "/open/pat"}
	switch {
	case route.RootOnly:
		return []string{""}
	case strings.HasPrefix(route.View, "@history") || route.View == "@transactions" || route.View == "@changes":
		return append(paths, "", "/open/left", "/open/staff/{ghost}", "/open/sam", "/open/former", "/open/rover", "/open/vault/new/isle")
	case route.Method == "GET":
		return append(paths, "", "/open/file", "/open/left", "/open/staff/pat", "/open/staff/ghost", "/open/staff/{ghost}", "/open/vault/island")
	case route.View == "@file":
		return append(paths, "/open/file")
	}
	return paths
}

// viewsToTry returns a view with its arguments filled in. The first is one that works.
func viewsToTry(t *testing.T, route publish.Route) []string {
	if !strings.Contains(route.View, "{") {
		return []string{route.View}
	}
	fields := []string{"@fields/tags", "@fields/salary", "@fields/notes/0", "@fields/profile", "@fields/profile/grade", "@fields/review", "@fields/review/motto"}
	if route.Method == "PATCH" {
		fields[0], fields[3] = fields[3], fields[0]
	}
	views := map[string][]string{
		"@fields/{field}": fields,
		"@{view}":         {"@card", "@none"},
		"@id/{id}":        {"@id/{ghost}"},
		"@types/{name}":   {"@types/Site"},
		"@tokens/{name}":  {"@tokens/none"},
		"@users/{name}":   {"@users/admin"},
		"@groups/{name}":  {"@groups/staff"},
		"@roles/{name}":   {"@roles/Keeper"},

		"@history/{version}":      {"@history/1", "@history/2", "@history/3", "@history/4"},
		"@transactions/{id}/undo": forEachCommit("@transactions/{%d}/undo"),
		"@trash/{transaction}":    forEachCommit("@trash/{%d}"),
	}[route.View]
	if views == nil {
		t.Fatalf("there are no arguments to try %s with", route.View)
	}
	return views
}

// forEachCommit fills in each of twinCommits, the last first.
func forEachCommit(format string) (views []string) {
	for i := range slices.Backward(twinCommits()) {
		views = append(views, fmt.Sprintf(format, i))
	}
	return views
}

// bodiesToTry returns the bodies to send. The first is one that works.
func bodiesToTry(t *testing.T, route publish.Route) []string {
	if route.Method == "GET" || route.Method == "DELETE" {
		return []string{""}
	}
	objects := []string{`{"age": 3}`, `{"age": "old"}`, `{"salary": 10}`, `{"salary": null}`}
	landings := []string{`{"to": "/open/tray"}`, `{"name": "new"}`, `{"to": "/open/vault"}`, `{"to": "/open/vault/pat"}`, `{"to": "/open/vault/island"}`}
	bodies := map[string][]string{
		"PUT ":  objects,
		"POST ": {`{"_name": "new"}`, `[{"_name": "new", "_type": "Person", "salary": 1}]`},
		"PATCH ": append(objects, `[{"op": "test", "path": "/salary", "value": 10}]`, `[{"op": "remove", "path": "/notes/0"}]`,
			`[{"op": "copy", "from": "/salary", "path": "/n"}]`, `[{"op": "copy", "from": "", "path": "/all"}]`),
		"POST @update": {`{"$inc": {"age": 1}}`, `{"$max": {"salary": 5}}`, `{"$rename": {"salary": "n"}}`, `{"$unset": {"notes.0": 1}}`, `{"$inc": {"notes": 1}}`},
		"POST @move":   landings,
		"POST @copy":   landings,
		"POST @import": {`[{"_name": "new"}]`, "_name,_type,salary\nnew,Person,1\n", `[{"_name": "new", "_type": "Person", "review": {}}]`},
		"POST @batch":  {`{"requests": [{"method": "GET", "path": "@items"}]}`},

		"PUT @fields/{field}":   {`{"motto": "new"}`},
		"POST @fields/{field}":  {`"new"`},
		"PATCH @fields/{field}": {`{"motto": "new"}`, `{"grade": null}`, `[{"op": "remove", "path": "/grade"}]`},
		"PUT @file":             {`"new bytes"`},
		"PATCH @items":          objects,
		"POST @items":           {`{}`},
		"POST @search":          {`{}`},
		"POST @geo":             {`{}`},
		"PUT @sharing":          {`{"grants": {"everybody": ["Editor"]}}`, `{"grants": {"everybody": ["Manager"]}}`},

		"PUT @types/{name}":  {`{"schema": {"required": ["n"]}}`},
		"POST @login":        {`{}`},
		"POST @logout":       {""},
		"POST @password":     {`{}`},
		"POST @tokens":       {`{"name": "script"}`},
		"PUT @users/{name}":  {`{}`},
		"PUT @groups/{name}": {`{}`},
		"PUT @roles/{name}":  {`{"permissions": ["hr.view"]}`},

		"POST @transactions/{id}/undo": {""},
	}[route.Method+" "+route.View]
	if bodies == nil {
		t.Fatalf("there are no bodies to try %s %s with", route.Method, route.View)
	}
	return bodies
}

func queriesToTry(t *testing.T, route publish.Route) (queries []string) {
	byParam := map[string][]string{
		"where":     {`where={"$nor":[{"salary":{"$gt":5}}]}`, `where={"notes":{"$exists":true}}`},
		"where.*":   {"where.age=22", "where.notes.0:prefix=rare"},
		"type":      {"type=Site"},
		"q":         {"q=rare", "q=common"},
		"depth":     {"depth=2"},
		"page":      {"page=2&size=1"},
		"size":      {"size=1", "size=1&sort=age"},
		"sort":      {"sort=-salary"},
		"fields":    {"fields=salary,notes,age", "fields=_name"},
		"count":     {"count=false&size=2"},
		"facets":    {"facets=age,_type", "facets=salary"},
		"explain":   {"explain=true&type=Person&where.age=22"},
		"field":     {"field=home", "field=site"},
		"near":      {"near=2,2&size=2"},
		"radius":    {"near=2,1&radius=10"},
		"bbox":      {"bbox=0,0,21,3"},
		"circle":    {"circle=2,1,0.5"},
		"within":    {`within={"type":"Polygon","coordinates":[[[0,0],[26,0],[26,3],[0,3],[0,0]]]}`},
		"format":    {"format=geojson"},
		"expand":    {"expand=items,parents"},
		"recursive": {"recursive=true"},
		"parents":   {"parents=true"},
		"user":      {"user=ann"},
		"requestId": {"requestId=1"},
		"before":    {"before=2", "before={3}&size=1", "before={6}&size=1"},
		"after":     {"after={1}", "after={4}"},
		"cursor":    {}, // it holds only the others
		"dry_run":   {},
	}
	maps.Copy(byParam, map[string]map[string][]string{
		"@export": {
			"format": {"format=json", "format=csv", "format=geojson", "format=xlsx", "format=csv&fields=salary,review,profile.grade"},
			"field":  {"format=geojson&field=home", "format=geojson&field=site"},
		},
		"@import": {
			"name": {"name=_name"}, "mode": {"mode=upsert"}, "format": {"format=json"}, "encoding": {"encoding=utf-8"}, "separator": {"separator=tab"},
			"decimal": {"decimal=comma"}, "dates": {"dates=dmy"}, "timezone": {"timezone=UTC"}, "header": {"header=1"}, "sheet": {"sheet=a"},
			"text": {"text=salary"},
		},
	}[route.View])
	for _, param := range route.Params {
		more, known := byParam[param]
		if !known {
			t.Fatalf("there are no values to try the parameter %s of %s with", param, route.View)
		}
		queries = append(queries, more...)
	}
	return queries
}
