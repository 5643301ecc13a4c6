// Package access knows who callers are and what they may do.
//
// A grant gives roles to somebody on an object, and holds for all below it. A
// role is a set of permissions. Nothing is allowed until it is granted. Grants
// name users by id, so a new user never gets those of a deleted namesake.
package access

import (
	"slices"

	"objserver/internal/object"
)

// Permission is something that a caller may be allowed to do to an object.
type Permission string

// The permissions.
const (
	View   Permission = "view"
	Add    Permission = "add"
	Edit   Permission = "edit"
	Delete Permission = "delete"
	Manage Permission = "manage"
)

// The built-in roles.
const (
	Reader  = "Reader"
	Editor  = "Editor"
	Manager = "Manager"
)

func roleHas(role string, permission Permission) bool {
	switch role {
	case Manager:
		return true
	case Editor:
		return slices.Contains([]Permission{View, Add, Edit, Delete}, permission)
	}
	return role == Reader && permission == View
}

// Principal is somebody, or some class of callers, who can be granted roles.
type Principal string

// The classes of callers.
const (
	Everybody     Principal = "everybody"
	Authenticated Principal = "authenticated"
)

// Caller is who makes a request. The zero value is anonymous.
type Caller struct {
	User   *User
	System bool // the server itself, which needs no grant
}

// Anonymous reports whether the caller gave no credentials.
func (c Caller) Anonymous() bool { return c.User == nil && !c.System }

func (c Caller) is(principal Principal) bool {
	return principal == Everybody || c.User != nil && (principal == Authenticated || principal == c.User.Principal())
}

// Decision says whether something is allowed and, if so, by which grant.
type Decision struct {
	Allowed   bool
	On        object.ID
	Principal Principal
	Role      string
}

// Decide tells whether the caller has a permission on the last of a chain of
// objects that starts at the root.
func (c Caller) Decide(chain []*object.Object, permission Permission) Decision {
	if c.System {
		return Decision{Allowed: true}
	}
	for _, o := range slices.Backward(chain) {
		for _, grant := range SharingOf(o).Grants {
			if !c.is(grant.Principal) {
				continue
			}
			if i := slices.IndexFunc(grant.Roles, func(role string) bool { return roleHas(role, permission) }); i >= 0 {
				return Decision{Allowed: true, On: o.ID, Principal: grant.Principal, Role: grant.Roles[i]}
			}
		}
	}
	return Decision{}
}
