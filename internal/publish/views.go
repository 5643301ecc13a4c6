package publish

import (
	"net/http"
	"slices"
	"strings"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/schema"
)

// mode is how a view is run.
type mode int

const (
	reads   mode = iota // on a snapshot
	writes              // in a transaction that is committed
	apart               // it makes its own transactions
	streams             // like apart, and it reads the body itself
	open                // like apart, and credentials are not looked at
)

// view is one method of one route.
type view struct {
	name     string // such as @items or @types/{name}; empty for the object itself
	method   string
	mode     mode
	rootOnly bool
	signsIn  bool // it takes or gives a secret, so it is neither batched nor replayed
	params   []string
	handle   func(*call) (*response, error)
}

const (
	paramDryRun = "dry_run"
	viewLogin   = "@login"
	viewPage    = "@{view}"                      // any that a type defines
	viewFields  = object.FieldsView + "/{field}" // with any number of segments
)

func views() []view {
	const get, put, post, patch, del = http.MethodGet, http.MethodPut, http.MethodPost, http.MethodPatch, http.MethodDelete
	writing := func(params ...string) []string { return append(params, paramDryRun) }
	return []view{
		{method: get, params: []string{"fields", "expand"}, handle: (*call).get},
		{method: put, mode: writes, params: writing("parents"), handle: (*call).put},
		{method: post, mode: writes, params: writing(), handle: (*call).post},
		{method: patch, mode: writes, params: writing(), handle: (*call).patch},
		{method: del, mode: writes, params: writing("recursive"), handle: (*call).delete},
		{name: "@json", method: get, params: []string{"fields", "expand"}, handle: (*call).getJSON},
		{name: "@update", method: post, mode: writes, params: writing(), handle: (*call).update},
		{name: "@move", method: post, mode: writes, params: writing(), handle: (*call).move},
		{name: "@copy", method: post, mode: writes, params: writing(), handle: (*call).copy},
		{name: viewBatch, method: post, mode: writes, params: writing(), handle: (*call).batch},

		{name: viewFields, method: get, handle: (*call).getField},
		{name: viewFields, method: put, mode: writes, params: writing(), handle: (*call).putField},
		{name: viewFields, method: post, mode: writes, params: writing(), handle: (*call).appendField},
		{name: viewFields, method: patch, mode: writes, params: writing(), handle: (*call).patchField},
		{name: viewFields, method: del, mode: writes, params: writing(), handle: (*call).deleteField},
		{name: "@file", method: get, handle: (*call).getFile},
		{name: "@file", method: put, mode: streams, params: writing("parents"), handle: (*call).putFile},
		{name: viewPage, method: get, params: pageParams(), handle: (*call).pageView},

		{name: "@items", method: get, params: query.ListParams(), handle: (*call).items},
		{name: "@items", method: post, params: query.ListParams(), handle: (*call).items},
		{name: "@items", method: patch, mode: writes, params: writing(query.FilterParams()...), handle: (*call).patchItems},
		{name: "@items", method: del, mode: writes, params: writing(append(query.FilterParams(), "recursive")...), handle: (*call).deleteItems},
		{name: "@search", method: get, params: query.ListParams(), handle: (*call).search},
		{name: "@search", method: post, params: query.ListParams(), handle: (*call).search},
		{name: "@geo", method: get, params: query.GeoParams(), handle: (*call).geo},
		{name: "@geo", method: post, params: query.GeoParams(), handle: (*call).geo},

		{name: "@addable", method: get, handle: (*call).addable},
		{name: "@types", method: get, rootOnly: true, handle: (*call).types},
		{name: "@types/{name}", method: get, rootOnly: true, handle: (*call).getType},
		{name: "@types/{name}", method: put, mode: apart, rootOnly: true, params: writing(), handle: (*call).putType},
		{name: "@types/{name}", method: del, mode: apart, rootOnly: true, params: writing(), handle: (*call).deleteType},

		{name: "@sharing", method: get, handle: (*call).getSharing},
		{name: "@sharing", method: put, mode: writes, params: writing(), handle: (*call).putSharing},
		{name: "@permissions", method: get, params: []string{"user"}, handle: (*call).permissions},
		{name: viewLogin, method: post, mode: writes, rootOnly: true, signsIn: true, handle: (*call).login},
		{name: "@logout", method: post, mode: writes, rootOnly: true, signsIn: true, handle: (*call).logout},
		{name: "@password", method: post, mode: writes, rootOnly: true, signsIn: true, params: writing(), handle: (*call).changePassword},
		{name: "@me", method: get, rootOnly: true, handle: (*call).me},
		{name: "@tokens", method: get, rootOnly: true, handle: (*call).tokens},
		{name: "@tokens", method: post, mode: writes, rootOnly: true, signsIn: true, params: writing(), handle: (*call).addToken},
		{name: "@tokens/{name}", method: del, mode: writes, rootOnly: true, params: writing(), handle: (*call).deleteToken},
		{name: "@users", method: get, rootOnly: true, handle: (*call).users},
		{name: "@users/{name}", method: get, rootOnly: true, handle: (*call).getUser},
		{name: "@users/{name}", method: put, mode: writes, rootOnly: true, params: writing(), handle: (*call).putUser},
		{name: "@users/{name}", method: del, mode: writes, rootOnly: true, params: writing(), handle: (*call).deleteUser},
		{name: "@groups", method: get, rootOnly: true, handle: (*call).groups},
		{name: "@groups/{name}", method: get, rootOnly: true, handle: (*call).getGroup},
		{name: "@groups/{name}", method: put, mode: writes, rootOnly: true, params: writing(), handle: (*call).putGroup},
		{name: "@groups/{name}", method: del, mode: writes, rootOnly: true, params: writing(), handle: (*call).deleteGroup},
		{name: "@roles", method: get, rootOnly: true, handle: (*call).roles},
		{name: "@roles/{name}", method: get, rootOnly: true, handle: (*call).getRole},
		{name: "@roles/{name}", method: put, mode: writes, rootOnly: true, params: writing(), handle: (*call).putRole},
		{name: "@roles/{name}", method: del, mode: writes, rootOnly: true, params: writing(), handle: (*call).deleteRole},

		{name: "@history", method: get, params: windowParams(), handle: (*call).history},
		{name: "@history/{version}", method: get, handle: (*call).version},
		{name: "@transactions", method: get, params: windowParams(), handle: (*call).transactions},
		{name: "@transactions/{id}/undo", method: post, mode: writes, rootOnly: true, params: writing(), handle: (*call).undo},
		{name: "@trash", method: get, params: windowParams(), handle: (*call).trash},
		{name: "@trash/{transaction}", method: del, mode: writes, rootOnly: true, params: writing(), handle: (*call).purge},
		{name: "@changes", method: get, params: []string{"after"}, handle: (*call).changes},

		{name: "@import", method: post, mode: streams, params: importParams(), handle: (*call).importObjects},
		{name: "@export", method: get, mode: apart, params: exportParams(), handle: (*call).export},
		{name: "@backup", method: get, mode: apart, rootOnly: true, handle: (*call).backup},

		{name: "@errors", method: get, rootOnly: true, params: []string{"requestId"}, handle: (*call).recentFailures},
		{name: "@id/{id}", method: get, rootOnly: true, handle: (*call).byID},
		{name: "@health", method: get, mode: open, rootOnly: true, handle: (*call).health},
		{name: "@ready", method: get, mode: open, rootOnly: true, handle: (*call).ready},
		{name: "@metrics", method: get, mode: apart, rootOnly: true, handle: (*call).metrics},
		{name: "@openapi.json", method: get, rootOnly: true, handle: (*call).openAPI},
	}
}

// Route describes a view, so that the API's description can be checked against the table.
type Route struct {
	View, Method string
	RootOnly     bool
	Params       []string
}

// Routes returns a route for each view.
func Routes() []Route {
	var routes []Route
	for _, v := range views() {
		routes = append(routes, Route{View: v.name, Method: v.method, RootOnly: v.rootOnly, Params: v.params})
	}
	return routes
}

// matches reports whether the view is the one that the last segments of a URL name.
func (v *view) matches(segments []string, atRoot bool) bool {
	if v.name == "" || len(segments) == 0 {
		return v.name == "" && len(segments) == 0
	}
	switch v.name {
	case viewPage:
		return len(segments) == 1 && schema.IsViewName(segments[0][1:])
	case viewFields:
		return len(segments) > 1 && segments[0] == object.FieldsView
	}
	fits := func(pattern, segment string) bool { return pattern == segment || pattern[0] == '{' }
	return strings.HasPrefix(v.name, segments[0]) && (atRoot || !v.rootOnly) && slices.EqualFunc(strings.Split(v.name, "/"), segments, fits)
}

// pick returns the view for a method and the last segments of a URL.
func (p *publisher) pick(method string, segments []string, atRoot bool) (*view, error) {
	var allowed []string
	name := ""
	for i := range p.views {
		v := &p.views[i]
		if !v.matches(segments, atRoot) {
			continue
		}
		// Whether there is such a page view, for any method, only the object's type can tell.
		if v.method == method || v.method == http.MethodGet && method == http.MethodHead || v.name == viewPage && method != http.MethodOptions {
			return v, nil
		}
		if name, allowed = v.name, append(allowed, v.method); v.method == http.MethodGet {
			allowed = append(allowed, http.MethodHead)
		}
	}
	if allowed == nil {
		return nil, p.errNoView(segments, atRoot)
	}
	allow := strings.Join(append(allowed, http.MethodOptions), ", ")
	if method != http.MethodOptions {
		return nil, errMethod(method, allow)
	}
	return &view{name: name, mode: open, handle: func(*call) (*response, error) {
		return empty(http.StatusNoContent).with("Allow", allow), nil
	}}, nil
}

func errMethod(method, allow string) error {
	return object.Errorf(object.NotAllowed, "method_not_allowed", "the method %s is not one of %s", object.Quote(method), allow).Because(allowedMethods(allow))
}

// allowedMethods is the Allow header of a 405, as the cause of its error.
type allowedMethods string

func (a allowedMethods) Error() string { return "allowed: " + string(a) }

func (p *publisher) errNoView(segments []string, atRoot bool) error {
	var names []string
	for _, v := range p.views {
		if v.name != "" && v.name != viewPage && (atRoot || !v.rootOnly) && !slices.Contains(names, v.name) {
			names = append(names, v.name)
		}
	}
	return object.Errorf(object.NotFound, "not_found", "there is no view %s here, only %s and those of the type; a name cannot start with @",
		object.Quote(strings.Join(segments, "/")), strings.Join(names, ", "))
}
