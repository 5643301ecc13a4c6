package tree

import (
	"slices"

	"objserver/internal/access"
	"objserver/internal/object"
)

// Reason is a permission that somebody has, with the grant that it comes from.
type Reason struct {
	Permission access.Permission
	Role, To   string
	On         object.Path
}

// Permissions returns what the caller may do to the object at a path or, for a
// caller who may share it, what a named user may.
func (s *Session) Permissions(path object.Path, userName string) ([]Reason, error) {
	needed, caller := access.View, s.caller
	if userName != "" {
		needed = access.Share
	}
	node, err := s.resolve(path, needed, nil)
	if err == nil && userName != "" {
		caller, err = s.callerNamed(userName)
	}
	if err != nil {
		return nil, err
	}
	var reasons []Reason
	chain := node.chain()
	for _, permission := range s.knownPermissions() {
		if decision := caller.Decide(chain, permission); decision.Allowed {
			at := slices.IndexFunc(chain, func(o *object.Object) bool { return o.ID == decision.On })
			grants := access.SharingOf(chain[at]).Grants
			grant := grants[slices.IndexFunc(grants, func(g access.Grant) bool { return g.Principal == decision.Principal })]
			reasons = append(reasons, Reason{Permission: permission, Role: decision.Role, To: principalName(grant), On: node.Path()[:at]})
		}
	}
	return reasons, nil
}

func (s *Session) callerNamed(name string) (access.Caller, error) {
	user, err := s.findUser(name)
	if err != nil {
		return access.Caller{}, err
	}
	return s.tree.auth.CallerOf(s.tx, user)
}

// knownPermissions returns the built-in permissions, then those that types and roles name.
func (s *Session) knownPermissions() []access.Permission {
	var named []access.Permission
	for _, name := range s.catalog.Types().Permissions() {
		named = append(named, access.Permission(name))
	}
	for _, permissions := range s.caller.Roles {
		named = append(named, permissions...)
	}
	known := access.BuiltInPermissions()
	for _, permission := range slices.Compact(slices.Sorted(slices.Values(named))) {
		if !slices.Contains(known, permission) {
			known = append(known, permission)
		}
	}
	return known
}
