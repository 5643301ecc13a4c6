package tree

import (
	"cmp"
	"maps"
	"slices"

	"objserver/internal/access"
	"objserver/internal/object"
)

// findGroup returns the group of that name, or nil.
func (s *Session) findGroup(text string) (*access.Group, error) {
	groups, err := s.tree.auth.Groups(s.tx)
	if err != nil {
		return nil, err
	}
	name, _ := accountName(text)
	if group, exists := groups.ByName[name]; exists {
		return &group, nil
	}
	return nil, nil
}

// Groups returns the names of all the groups, to a manager.
func (s *Session) Groups() ([]string, error) {
	groups, err := s.tree.auth.Groups(s.tx)
	if err := cmp.Or(err, s.RequireManager()); err != nil {
		return nil, err
	}
	return slices.Sorted(maps.Keys(groups.ByName)), nil
}

func (s *Session) managedGroup(name string) (*access.Group, error) {
	group, err := s.findGroup(name)
	if err = cmp.Or(err, s.RequireManager()); err == nil && group == nil {
		err = errNoSuch("group", name)
	}
	return group, err
}

// Group returns a group's name, to a manager.
func (s *Session) Group(name string) (string, error) {
	group, err := s.managedGroup(name)
	if err != nil {
		return "", err
	}
	return group.Name, nil
}

// PutGroup creates a group, unless it is there.
func (s *Session) PutGroup(text string) (name string, created bool, err error) {
	name, invalid := accountName(text)
	group, err := s.findGroup(name)
	if err := cmp.Or(err, s.RequireManager(), invalid); err != nil || group != nil {
		return name, false, err
	}
	access.Group{ID: object.NewID(), Name: name}.Save(s.tx)
	return name, true, nil
}

// DeleteGroup deletes a group. Grants to it count for nothing from then on.
func (s *Session) DeleteGroup(name string) error {
	group, err := s.managedGroup(name)
	if err != nil {
		return err
	}
	group.Delete(s.tx)
	return s.checkManagerRemains()
}
