// Package access knows who callers are and what they may do.
//
// A grant gives roles to a principal on an object, and holds for all below it,
// down to any object that cuts it off. A role is a set of permissions. Nothing is
// allowed until it is granted. Grants name users and groups by id, so a new one
// never gets those of a deleted namesake.
package access

import (
	"slices"

	"objserver/internal/object"
)

// Permission is something that a caller may be allowed to do to an object. Types can name more.
type Permission string

// The built-in permissions.
const (
	View   Permission = "view"
	Add    Permission = "add"
	Edit   Permission = "edit"
	Delete Permission = "delete"
	Share  Permission = "share"
	Manage Permission = "manage"
)

// BuiltInPermissions returns them all.
func BuiltInPermissions() []Permission { return []Permission{View, Add, Edit, Delete, Share, Manage} }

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
	Token  *Token // that they signed in with, if any
	Groups []Group
	Roles  Roles
	System bool // the server itself, which needs no grant
}

// Anonymous reports whether the caller gave no credentials.
func (c *Caller) Anonymous() bool { return c.User == nil && !c.System }

// Principals returns all that the caller is.
func (c *Caller) Principals() []Principal {
	if c.User == nil {
		return []Principal{Everybody}
	}
	principals := []Principal{c.User.Principal(), Authenticated, Everybody}
	for _, group := range c.Groups {
		principals = append(principals, group.Principal())
	}
	return principals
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
	principals := c.Principals()
	for _, o := range slices.Backward(chain) {
		if len(o.Sharing) == 0 {
			continue
		}
		sharing := sharingAmong(o, principals)
		if decision := sharing.Decide(principals, c.Roles, permission); decision.Allowed {
			decision.On = o.ID
			return decision
		} else if sharing.Cut {
			return sharingAmong(chain[0], principals).Decide(principals, c.Roles, Everything)
		}
	}
	return Decision{}
}

// Holds reports whether the caller has all that a role gives, on the last of a chain.
func (c Caller) Holds(chain []*object.Object, role string) bool {
	return !slices.ContainsFunc(c.Roles.Permissions(role), func(p Permission) bool { return !c.Decide(chain, p).Allowed })
}

// Proof returns a text that is the same for callers who signed in with the same credentials.
func (c *Caller) Proof() string {
	switch {
	case c.Token != nil:
		return c.Token.hash
	case c.User != nil:
		return c.User.ID.String() + c.User.PasswordHash
	}
	return ""
}

// DependsOn reports whether the caller's credentials are among some settings, or have run out.
func (c *Caller) DependsOn(settings map[string]bool, now object.Instant) bool {
	return c.User != nil && settings[userKind+"/"+c.User.Name] || c.Token != nil && (settings[c.Token.key().String()] || c.Token.Expired(now))
}
