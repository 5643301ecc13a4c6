package tree

import (
	"cmp"
	"fmt"
	"slices"

	"objserver/internal/access"
	"objserver/internal/object"
	"objserver/internal/schema"
)

// Role is a named set of permissions.
type Role struct {
	Name        string
	Permissions []string
	BuiltIn     bool
}

func (s *Session) describeRole(name string) Role {
	role, permissions := Role{Name: name, BuiltIn: access.IsBuiltInRole(name)}, s.caller.Roles.Permissions(name)
	if name == access.Manager {
		permissions = s.knownPermissions()
	}
	for _, permission := range permissions {
		role.Permissions = append(role.Permissions, string(permission))
	}
	return role
}

// Roles returns all the roles, to a manager.
func (s *Session) Roles() (roles []Role, err error) {
	if err := s.RequireManager(); err != nil {
		return nil, err
	}
	for _, name := range s.caller.Roles.Names() {
		roles = append(roles, s.describeRole(name))
	}
	return roles, nil
}

// Role returns one role, to a manager.
func (s *Session) Role(text string) (Role, error) {
	name, _ := accountName(text)
	if err := s.RequireManager(); err != nil {
		return Role{}, err
	} else if s.caller.Roles.Permissions(name) == nil {
		return Role{}, errNoSuch("role", text)
	}
	return s.describeRole(name), nil
}

// PutRole creates or replaces a role. Its permissions need not be in any type yet.
func (s *Session) PutRole(text string, permissions []string) (role Role, created bool, err error) {
	name, invalid := accountName(text)
	if err := cmp.Or(s.RequireManager(), invalid, checkOwnRole(name)); err != nil {
		return role, false, err
	}
	role.Name = name
	var faults object.Faults
	for i, permission := range permissions {
		if !schema.IsPermissionName(permission) {
			faults.Add(fmt.Sprintf("/permissions/%d", i), "a permission's name is a letter and up to 63 more letters, digits or _.:-")
		} else if !slices.Contains(role.Permissions, permission) {
			role.Permissions = append(role.Permissions, permission)
		}
	}
	if err := faults.Err(); err != nil {
		return role, false, err
	}
	created = s.caller.Roles.Permissions(name) == nil
	if created || !slices.Equal(role.Permissions, s.describeRole(name).Permissions) {
		access.SaveRole(s.tx, name, role.Permissions)
	}
	return role, created, nil
}

// DeleteRole deletes a role. Grants of it count for nothing, unless it is made again.
func (s *Session) DeleteRole(name string) error {
	role, err := s.Role(name)
	if err = cmp.Or(err, checkOwnRole(role.Name)); err == nil {
		access.DeleteRole(s.tx, role.Name)
	}
	return err
}

func checkOwnRole(name string) error {
	if access.IsBuiltInRole(name) {
		return object.Errorf(object.Conflict, "built_in_role", "%s is a built-in role, which cannot be changed", name)
	}
	return nil
}
