package tree

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"objserver/internal/access"
	"objserver/internal/object"
)

const maxPasswordBytes = 1024

// User is a user as callers see one: without the password's hash.
type User struct {
	Name   string
	Groups []string
}

// UserChange is what to set of a user. What is nil stays as it is.
type UserChange struct {
	Password *string
	Groups   *[]string
}

// accountName checks the name of a user, a group or a role.
func accountName(text string) (string, error) {
	name, err := object.ParseName(text)
	if err == nil && strings.Contains(text, ":") { // Basic credentials could not hold it
		err = object.Errorf(object.Malformed, "invalid_name", "the name %s holds a colon", object.Quote(text))
	}
	return string(name), err
}

func errNoSuch(what, name string) error {
	return object.Errorf(object.NotFound, "not_found", "there is no %s %s", what, object.Quote(name))
}

func (s *Session) findUser(name string) (*access.User, error) {
	user, err := access.LoadUser(s.tx, name)
	if user == nil && err == nil {
		err = errNoSuch("user", name)
	}
	return user, err
}

func (s *Session) describeUser(user *access.User) (User, error) {
	caller, err := s.tree.auth.CallerOf(s.tx, user)
	described := User{Name: user.Name}
	for _, group := range caller.Groups {
		described.Groups = append(described.Groups, group.Name)
	}
	return described, err
}

// Users returns all the users, to a manager.
func (s *Session) Users() ([]User, error) {
	if err := s.RequireManager(); err != nil {
		return nil, err
	}
	stored, err := access.LoadUsers(s.tx)
	users := make([]User, len(stored))
	for i := 0; i < len(stored) && err == nil; i++ {
		users[i], err = s.describeUser(stored[i])
	}
	return users, err
}

// User returns one user, to a manager.
func (s *Session) User(name string) (User, error) {
	if err := s.RequireManager(); err != nil {
		return User{}, err
	}
	user, err := s.findUser(name)
	if err != nil {
		return User{}, err
	}
	return s.describeUser(user)
}

// PutUser creates or changes a user. A new password ends the user's sign-ins.
func (s *Session) PutUser(text string, change UserChange) (described User, created bool, err error) {
	name, invalid := accountName(text)
	if err := cmp.Or(s.RequireManager(), invalid); err != nil {
		return described, false, err
	}
	user, err := access.LoadUser(s.tx, name)
	if err != nil {
		return described, false, err
	}
	if created = user == nil; created {
		user = &access.User{ID: object.NewID(), Name: name}
	}
	if err := s.changeUser(user, change, created); err != nil {
		return described, false, err
	}
	described, err = s.describeUser(user)
	return described, created, err
}

func (s *Session) changeUser(user *access.User, change UserChange, isNew bool) (err error) {
	var faults object.Faults
	if change.Password != nil {
		checkPassword(*change.Password, "/password", &faults)
	} else if isNew {
		faults.Add("/password", "is required for a new user")
	}
	before := user.GroupIDs
	if change.Groups != nil {
		user.GroupIDs, err = s.groupIDs(*change.Groups, &faults)
	}
	if err = cmp.Or(err, faults.Err()); err == nil && change.Password != nil {
		err = s.setPassword(user, *change.Password, nil)
	}
	regrouped := !slices.Equal(before, user.GroupIDs)
	if err != nil || !regrouped && change.Password == nil {
		return err
	}
	if user.Save(s.tx); regrouped && !isNew {
		return s.checkManagerRemains()
	}
	return nil
}

func (s *Session) groupIDs(names []string, faults *object.Faults) (ids []object.ID, err error) {
	for i, name := range names {
		switch group, err := s.findGroup(name); {
		case err != nil:
			return nil, err
		case group == nil:
			faults.Add(fmt.Sprintf("/groups/%d", i), "there is no group %s", object.Quote(name))
		case !slices.Contains(ids, group.ID):
			ids = append(ids, group.ID)
		}
	}
	return ids, nil
}

func checkPassword(password, pointer string, faults *object.Faults) {
	if password == "" || len(password) > maxPasswordBytes {
		faults.Add(pointer, "a password is a string of 1 to %d bytes", maxPasswordBytes)
	}
}

// setPassword gives a user, whom the caller then saves, a password, and ends all their sign-ins but one.
func (s *Session) setPassword(user *access.User, password string, spared *access.Token) (err error) {
	key := user.Name + ":" + password // hashed once, so that a second run, inside a turn, is quick
	if s.hashes[key] == "" {
		if s.hashes[key], err = s.tree.auth.Hash(s.Context(), password); err != nil {
			return err
		}
	}
	user.PasswordHash = s.hashes[key]
	return user.Revoke(s.tx, access.SignIn, spared)
}

// DeleteUser deletes a user. Grants to them count for nothing from then on.
func (s *Session) DeleteUser(name string) error {
	if err := s.RequireManager(); err != nil {
		return err
	}
	user, err := s.findUser(name)
	if err == nil {
		err = user.Delete(s.tx)
	}
	if err != nil {
		return err
	}
	return s.checkManagerRemains()
}
