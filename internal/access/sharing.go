package access

import (
	"slices"

	"objserver/internal/object"
)

// KeyCut is what the index of sharings lists a cut under, beside the principals.
const KeyCut = "cut"

// Sharing is the grants made on one object.
type Sharing struct {
	Grants []Grant
	// Cut ends the grants from above, but for those of the root's Managers.
	Cut bool
}

// Grant gives roles to a principal.
type Grant struct {
	Principal Principal
	Name      string // of the user or group, to find it by
	Roles     []string
}

// SharingOf returns the grants made on an object.
func SharingOf(o *object.Object) Sharing { return sharingOf(o, func([]byte) bool { return true }) }

// sharingAmong is [SharingOf] without the grants to others than some principals, which are not decoded.
func sharingAmong(o *object.Object, principals []Principal) Sharing {
	return sharingOf(o, func(to []byte) bool {
		return slices.ContainsFunc(principals, func(principal Principal) bool { return string(principal) == string(to) })
	})
}

func sharingOf(o *object.Object, wanted func(principal []byte) bool) (sharing Sharing) {
	for grant := range o.Sharing.Items("grants") {
		if to := grant.Text("to"); wanted(to) {
			sharing.Grants = append(sharing.Grants, Grant{Principal(to), string(grant.Text("name")), object.ListAt[string](grant, "roles")})
		}
	}
	sharing.Cut = object.At[bool](o.Sharing, KeyCut)
	return sharing
}

// Encode returns the sharing as an object keeps it.
func (s Sharing) Encode() object.Elements {
	var grants, keys []any
	for _, grant := range s.Grants {
		grants = append(grants, object.D("to", string(grant.Principal), "name", grant.Name, "roles", object.List(grant.Roles)))
		keys = append(keys, string(grant.Principal))
	}
	if s.Cut {
		keys = append(keys, KeyCut)
	}
	if len(keys) == 0 {
		return nil
	}
	return object.Encode(object.D(KeyCut, s.Cut, "grants", grants, object.SharingKeys, keys))
}

// Decide tells whether these grants alone give one of the principals a permission.
func (s Sharing) Decide(principals []Principal, roles Roles, permission Permission) Decision {
	for _, grant := range s.Grants {
		if !slices.Contains(principals, grant.Principal) {
			continue
		}
		if i := slices.IndexFunc(grant.Roles, func(role string) bool { return roles.Gives(role, permission) }); i >= 0 {
			return Decision{Allowed: true, Principal: grant.Principal, Role: grant.Roles[i]}
		}
	}
	return Decision{}
}

// Has reports whether a principal is granted a role here.
func (s Sharing) Has(principal Principal, role string) bool {
	return slices.ContainsFunc(s.Grants, func(grant Grant) bool { return grant.Principal == principal && slices.Contains(grant.Roles, role) })
}
