package access

import (
	"maps"
	"slices"

	"objserver/internal/object"
	"objserver/internal/store"
	"objserver/internal/txn"
)

const userKind = "user"

// User is somebody who can sign in.
type User struct {
	ID           object.ID
	Name         string
	PasswordHash string
	GroupIDs     []object.ID
}

// Principal returns what grants call the user.
func (u *User) Principal() Principal { return Principal(userKind + ":" + u.ID.String()) }

// Save stores the user.
func (u *User) Save(tx *txn.Tx) {
	tx.PutSetting(store.SettingKey{Kind: userKind, Name: u.Name}, object.D("id", u.ID, "password", u.PasswordHash, "groups", object.List(u.GroupIDs)))
}

// Delete deletes the user, with their tokens and sign-ins.
func (u *User) Delete(tx *txn.Tx) error {
	tx.PutSetting(store.SettingKey{Kind: userKind, Name: u.Name}, nil)
	for _, kind := range []TokenKind{SignIn, Script} {
		if err := u.Revoke(tx, kind, nil); err != nil {
			return err
		}
	}
	return nil
}

func readUser(name string, setting object.Doc) *User {
	return &User{
		ID: object.At[object.ID](setting, "id"), Name: name,
		PasswordHash: object.At[string](setting, "password"), GroupIDs: object.ListAt[object.ID](setting, "groups"),
	}
}

// LoadUser returns the user of that name, or nil.
func LoadUser(tx *txn.Tx, text string) (*User, error) {
	name, invalid := object.ParseName(text)
	if invalid != nil {
		return nil, nil
	}
	setting, err := tx.Setting(store.SettingKey{Kind: userKind, Name: string(name)})
	if setting == nil {
		return nil, err
	}
	return readUser(string(name), setting), nil
}

// LoadUsers returns all the users, by name.
func LoadUsers(tx *txn.Tx) (users []*User, err error) {
	settings, err := tx.Settings(userKind)
	for _, name := range slices.Sorted(maps.Keys(settings)) {
		users = append(users, readUser(name, settings[name]))
	}
	return users, err
}
