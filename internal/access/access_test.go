package access_test

import (
	"testing"

	"objserver/internal/access"
	"objserver/internal/object"
)

func granting(to access.Principal, roles ...string) *object.Object {
	return &object.Object{ID: object.NewID(), Sharing: access.Sharing{Grants: []access.Grant{{Principal: to, Roles: roles}}}.Encode()}
}

func TestGrantsDecide(t *testing.T) {
	ann := access.Caller{User: &access.User{ID: object.NewID(), Name: "ann"}}
	namesake := access.Caller{User: &access.User{ID: object.NewID(), Name: "ann"}}
	chain := []*object.Object{{}, granting(access.Authenticated, access.Reader),
		granting(ann.User.Principal(), "Unknown", access.Editor), granting(access.Everybody, access.Reader)}
	by := func(level int, principal access.Principal, role string) access.Decision {
		return access.Decision{Allowed: true, On: chain[level].ID, Principal: principal, Role: role}
	}
	for name, c := range map[string]struct {
		caller     access.Caller
		level      int
		permission access.Permission
		want       access.Decision
	}{
		"nothing by default":        {ann, 0, access.View, access.Decision{}},
		"the server needs no grant": {access.Caller{System: true}, 0, access.Manage, access.Decision{Allowed: true}},
		"anyone signed in":          {namesake, 2, access.View, by(1, access.Authenticated, access.Reader)},
		"but not the anonymous":     {access.Caller{}, 2, access.View, access.Decision{}},
		"everybody":                 {access.Caller{}, 3, access.View, by(3, access.Everybody, access.Reader)},
		"the nearest grant":         {ann, 3, access.View, by(3, access.Everybody, access.Reader)},
		"inherited":                 {ann, 3, access.Delete, by(2, ann.User.Principal(), access.Editor)},
		"not upwards":               {ann, 1, access.Edit, access.Decision{}},
		"not by a namesake":         {namesake, 3, access.Edit, access.Decision{}},
		"an editor does not manage": {ann, 3, access.Manage, access.Decision{}},
	} {
		if got := c.caller.Decide(chain[:c.level+1], c.permission); got != c.want {
			t.Errorf("%s: got %+v, want %+v", name, got, c.want)
		}
	}
}
