package publish_test

import (
	"maps"
	"slices"
	"strings"
)

// accessModel is a tree with its grants, and the rules of access in their plainest form.
// Objects are known by their names, which all differ. The root's is empty.
type accessModel struct {
	objects map[string]*modelled
	groups  map[string][]string // by user
}

type modelled struct {
	parent  string
	guarded bool // it has a field that needs hr.view
	cut     bool
	grants  map[string][]string
}

func roleGives(role, permission string) bool {
	return role == "Manager" || slices.Contains(map[string][]string{
		"Reader": {"view"}, "Editor": {"view", "add", "edit", "delete"}, "HR": {"hr.view"},
	}[role], permission)
}

func (m accessModel) names() []string { return slices.Sorted(maps.Keys(m.objects)) }

func (m accessModel) path(name string) string {
	if name == "" {
		return ""
	}
	return m.path(m.objects[name].parent) + "/" + name
}

func (m accessModel) isBelow(name, top string) bool {
	return strings.HasPrefix(m.path(name), m.path(top)+"/")
}

func (m accessModel) subtree(top string) []string {
	return slices.DeleteFunc(m.names(), func(name string) bool { return name != top && !m.isBelow(name, top) })
}

// roles returns those that a user, or the anonymous "", is granted on an object itself.
func (m accessModel) roles(user, name string) []string {
	grants := m.objects[name].grants
	roles := slices.Clone(grants["everybody"])
	if user != "" {
		roles = slices.Concat(roles, grants["authenticated"], grants["user:"+user])
	}
	for _, group := range m.groups[user] {
		roles = append(roles, grants["group:"+group]...)
	}
	return roles
}

func (m accessModel) may(user, permission, name string) bool {
	return slices.Contains(m.roles(user, ""), "Manager") ||
		slices.ContainsFunc(m.roles(user, name), func(role string) bool { return roleGives(role, permission) }) ||
		name != "" && !m.objects[name].cut && m.may(user, permission, m.objects[name].parent)
}

func (m accessModel) visible(user string, keep func(name string) bool) []string {
	return slices.DeleteFunc(m.names(), func(name string) bool { return !keep(name) || !m.may(user, "view", name) })
}

// readable returns the objects whose guarded field a user reads.
func (m accessModel) readable(user string) []string {
	return m.visible(user, func(name string) bool { return m.objects[name].guarded && m.may(user, "hr.view", name) })
}

// moveVerdict returns the status of a user's move of an object that they see, and words of its cause.
func (m accessModel) moveVerdict(user, name, to string) (status int, cause string) {
	switch {
	case !m.may(user, "add", to) && !m.may(user, "view", to):
		return 404, "no object"
	case !m.may(user, "add", to):
		return 403, "permission add"
	case !m.may(user, "delete", name):
		return 403, "needs the permission delete"
	case slices.ContainsFunc(m.subtree(name), func(below string) bool { return !m.may(user, "delete", below) }):
		return 403, "take along"
	}
	from, before := m.objects[name].parent, m.readable(user)
	m.objects[name].parent = to
	after := m.readable(user)
	m.objects[name].parent = from
	if slices.ContainsFunc(after, func(read string) bool { return !slices.Contains(before, read) }) {
		return 403, "hr.view"
	}
	return 200, ""
}
