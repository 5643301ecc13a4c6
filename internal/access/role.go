package access

import (
	"maps"
	"slices"

	"objserver/internal/object"
	"objserver/internal/store"
	"objserver/internal/txn"
)

const roleKind = "role"

// The built-in roles.
const (
	Reader  = "Reader"
	Editor  = "Editor"
	Manager = "Manager"
)

// Everything is the permission that only a Manager has, and that stands for all others, even those not named yet.
const Everything Permission = "*"

var builtInRoles = Roles{Reader: {View}, Editor: {View, Add, Edit, Delete}, Manager: {Everything}}

// Roles holds the permissions of the roles that managers have defined. Its methods know the built-in ones too.
type Roles map[string][]Permission

// IsBuiltInRole reports whether a role is one that cannot be changed.
func IsBuiltInRole(name string) bool { return builtInRoles[name] != nil }

// Permissions returns what a role gives, or nil if there is no such role.
func (r Roles) Permissions(role string) []Permission {
	if builtIn := builtInRoles[role]; builtIn != nil {
		return builtIn
	}
	return r[role]
}

// Gives reports whether a role has a permission.
func (r Roles) Gives(role string, permission Permission) bool {
	return role == Manager || slices.Contains(r.Permissions(role), permission)
}

// Names returns the names of all the roles, sorted.
func (r Roles) Names() []string {
	return slices.Sorted(slices.Values(slices.AppendSeq(slices.Collect(maps.Keys(r)), maps.Keys(builtInRoles))))
}

func readRoles(settings map[string]object.Doc, _ *Roles) (*Roles, error) {
	roles := Roles{}
	for name, setting := range settings {
		roles[name] = []Permission{}
		for _, permission := range object.ListAt[string](setting, "permissions") {
			roles[name] = append(roles[name], Permission(permission))
		}
	}
	return &roles, nil
}

// SaveRole stores a role.
func SaveRole(tx *txn.Tx, name string, permissions []string) {
	tx.PutSetting(store.SettingKey{Kind: roleKind, Name: name}, object.D("permissions", object.List(permissions)))
}

// DeleteRole deletes a role.
func DeleteRole(tx *txn.Tx, name string) {
	tx.PutSetting(store.SettingKey{Kind: roleKind, Name: name}, nil)
}
