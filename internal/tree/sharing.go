package tree

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"objserver/internal/access"
	"objserver/internal/object"
)

const maxGrants = 1000 // on one object

// Sharing is the grants on an object as callers know them: by names, such as user:ann.
type Sharing struct {
	Inherit bool
	Grants  []Grant
}

// Grant gives roles to the principal of that name.
type Grant struct {
	To    string
	Roles []string
}

// Sharing returns the grants on the object at a path.
func (s *Session) Sharing(path object.Path) (*Node, Sharing, error) {
	node, err := s.resolve(path, access.Share, nil)
	if err != nil {
		return nil, Sharing{}, err
	}
	stored := access.SharingOf(node.object)
	sharing := Sharing{Inherit: !stored.Cut}
	for _, grant := range stored.Grants {
		to := principalName(grant)
		current, err := s.findPrincipal(to)
		if err != nil {
			return nil, Sharing{}, err
		}
		// What was deleted since is left out.
		roles := slices.DeleteFunc(grant.Roles, func(role string) bool { return s.caller.Roles.Permissions(role) == nil })
		if current.Principal == grant.Principal && len(roles) > 0 {
			sharing.Grants = append(sharing.Grants, Grant{to, roles})
		}
	}
	return node, sharing, nil
}

func principalName(grant access.Grant) string {
	if kind, _, named := strings.Cut(string(grant.Principal), ":"); named {
		return kind + ":" + grant.Name
	}
	return string(grant.Principal)
}

// findPrincipal returns a grant, of no roles yet, to the principal of that name. If there is none, it is to nobody.
func (s *Session) findPrincipal(text string) (access.Grant, error) {
	switch kind, name, _ := strings.Cut(text, ":"); {
	case text == string(access.Everybody) || text == string(access.Authenticated):
		return access.Grant{Principal: access.Principal(text)}, nil
	case kind == "user":
		if user, err := access.LoadUser(s.tx, name); user != nil || err != nil {
			return grantTo(user), err
		}
	case kind == "group":
		if group, err := s.findGroup(name); group != nil || err != nil {
			group = cmp.Or(group, &access.Group{})
			return access.Grant{Principal: group.Principal(), Name: group.Name}, err
		}
	}
	return access.Grant{}, nil
}

func grantTo(user *access.User) access.Grant {
	if user == nil {
		return access.Grant{}
	}
	return access.Grant{Principal: user.Principal(), Name: user.Name}
}

// Share replaces the grants on the object at a path. That writes one object, whatever lies below.
func (s *Session) Share(path object.Path, sharing Sharing, precondition Precondition) (*Node, Sharing, error) {
	node, err := s.resolve(path, access.Share, precondition)
	if err != nil {
		return nil, sharing, err
	}
	next, kept, err := s.resolveSharing(sharing)
	if err == nil {
		err = s.checkGranting(node, next)
	}
	if err != nil {
		return nil, sharing, err
	}
	shared := node.object.Clone()
	if shared.Sharing = next.Encode(); shared.SameContent(node.object) {
		return node, kept, nil
	}
	s.sharingChanged()
	if shared, err = s.tx.Update(shared); err == nil && shared.IsRoot() {
		err = s.checkManagerRemains()
	}
	return node.holding(shared), kept, err
}

// Grant adds a role to the grants on the object at a path.
func (s *Session) Grant(path object.Path, to, role string) error {
	_, sharing, err := s.Sharing(path)
	if err == nil {
		sharing.Grants = append(sharing.Grants, Grant{to, []string{role}})
		_, _, err = s.Share(path, sharing, nil)
	}
	return err
}

// resolveSharing returns a sharing as it is stored, and as it will be read.
func (s *Session) resolveSharing(sharing Sharing) (stored access.Sharing, kept Sharing, err error) {
	if len(sharing.Grants) > maxGrants {
		return stored, kept, object.Exceeds("there are more than the limit of %d grants on one object; use groups", maxGrants)
	}
	stored.Cut, kept.Inherit = !sharing.Inherit, sharing.Inherit
	var faults object.Faults
	for _, asked := range sharing.Grants {
		pointer := object.Pointer("/grants", asked.To)
		grant, err := s.findPrincipal(asked.To)
		if err != nil {
			return stored, kept, err
		} else if grant.Principal == "" {
			faults.Add(pointer, "expected everybody, authenticated, or user:NAME or group:NAME of one that exists")
		}
		for i, role := range asked.Roles {
			if s.caller.Roles.Permissions(role) == nil {
				faults.Add(fmt.Sprintf("%s/%d", pointer, i), "there is no role %s", object.Quote(role))
			} else if !slices.Contains(grant.Roles, role) && !stored.Has(grant.Principal, role) {
				grant.Roles = append(grant.Roles, role)
			}
		}
		if at := slices.IndexFunc(stored.Grants, func(g access.Grant) bool { return g.Principal == grant.Principal }); at >= 0 {
			stored.Grants[at].Roles = append(stored.Grants[at].Roles, grant.Roles...)
		} else if len(grant.Roles) > 0 {
			stored.Grants = append(stored.Grants, grant)
		}
	}
	for _, grant := range stored.Grants {
		kept.Grants = append(kept.Grants, Grant{principalName(grant), grant.Roles})
	}
	return stored, kept, faults.Err()
}

// checkGranting refuses to give anybody a role on a node that the caller does not
// hold there: by a new grant, or by letting in those from above.
func (s *Session) checkGranting(node *Node, next access.Sharing) error {
	old, grants := access.SharingOf(node.object), slices.Clip(next.Grants)
	for above := node.parent; old.Cut && !next.Cut && above != nil; above = above.parent {
		sharing := access.SharingOf(above.object)
		for _, grant := range sharing.Grants {
			if above.parent == nil { // the root's Managers were never cut off
				grant.Roles = slices.DeleteFunc(grant.Roles, func(role string) bool { return role == access.Manager })
			}
			grants = append(grants, grant)
		}
		if sharing.Cut {
			break
		}
	}
	for _, grant := range grants {
		for _, role := range grant.Roles {
			if !old.Has(grant.Principal, role) && !s.caller.Holds(node.chain(), role) {
				return s.forbidden("nobody grants more than they hold, and you lack some of the role %s on %s", role, node.Path())
			}
		}
	}
	return nil
}

// checkManagerRemains refuses a change after which no user is a Manager of the root.
func (s *Session) checkManagerRemains() error {
	root, err := s.root()
	if err != nil {
		return err
	}
	users, err := access.LoadUsers(s.tx)
	for i := 0; i < len(users) && err == nil; i++ {
		var caller access.Caller
		if caller, err = s.tree.auth.CallerOf(s.tx, users[i]); caller.Decide(root.chain(), access.Everything).Allowed {
			return nil
		}
	}
	return cmp.Or[error](err, object.Errorf(object.Conflict, "last_manager", "that would leave the root without a Manager; make another one first"))
}
