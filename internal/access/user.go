package access

import (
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
}

// Principal returns what grants call the user.
func (u *User) Principal() Principal { return Principal("user:" + u.ID.String()) }

// Save stores the user.
func (u *User) Save(tx *txn.Tx) {
	tx.PutSetting(store.SettingKey{Kind: userKind, Name: u.Name}, object.D("id", u.ID, "password", u.PasswordHash))
}

// loadUser returns the user of that name, or nil.
func loadUser(tx *txn.Tx, text string) (*User, error) {
	name, invalid := object.ParseName(text)
	if invalid != nil {
		return nil, nil
	}
	setting, err := tx.Setting(store.SettingKey{Kind: userKind, Name: string(name)})
	if setting == nil {
		return nil, err
	}
	return &User{ID: object.At[object.ID](setting, "id"), Name: string(name), PasswordHash: object.At[string](setting, "password")}, nil
}
