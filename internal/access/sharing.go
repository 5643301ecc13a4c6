package access

import "objserver/internal/object"

// Sharing is the grants made on one object.
type Sharing struct{ Grants []Grant }

// Grant gives roles to a principal.
type Grant struct {
	Principal Principal
	Roles     []string
}

// SharingOf returns the grants made on an object.
func SharingOf(o *object.Object) (sharing Sharing) {
	for _, grant := range object.ListAt[object.Doc](o.Sharing, "grants") {
		sharing.Grants = append(sharing.Grants, Grant{Principal(object.At[string](grant, "to")), object.ListAt[string](grant, "roles")})
	}
	return sharing
}

// Encode returns the sharing as an object keeps it.
func (s Sharing) Encode() object.Elements {
	var grants []any
	for _, grant := range s.Grants {
		grants = append(grants, object.D("to", string(grant.Principal), "roles", object.List(grant.Roles)))
	}
	return object.Encode(object.D("grants", grants))
}
