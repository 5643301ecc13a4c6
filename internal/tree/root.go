package tree

import (
	"objserver/internal/object"
	"objserver/internal/schema"
	"objserver/internal/store"
	"objserver/internal/txn"
)

// unownedKey names the setting that marks a tree which has a root, but has never had a user.
func unownedKey() store.SettingKey { return store.SettingKey{Kind: "setup", Name: "unowned"} }

// PlantRoot gives a new store its root, and leaves the first user to [Tree.Init].
func PlantRoot(tx *txn.Tx) error {
	tx.PutSetting(unownedKey(), object.D("since", tx.Now()))
	_, err := tx.Create(&object.Object{ID: object.RootID(), Type: schema.Object})
	return err
}

// needsOwner reports whether the tree has never had a user.
func (s *Session) needsOwner() (bool, error) {
	if root, err := s.tx.Object(object.RootID()); root == nil {
		return err == nil, err
	}
	mark, err := s.tx.Setting(unownedKey())
	return mark != nil, err
}

// ownRoot gives the root its first grants, and creates it unless it was planted.
func (s *Session) ownRoot(sharing object.Elements) error {
	root, err := s.tx.Object(object.RootID())
	if err != nil {
		return err
	} else if root == nil {
		_, err = s.tx.Create(&object.Object{ID: object.RootID(), Type: schema.Object, Sharing: sharing})
		return err
	}
	root = root.Clone()
	root.Sharing = sharing
	s.tx.Restate(root) // with no row in the log, so that it cannot be undone
	s.tx.PutSetting(unownedKey(), nil)
	return nil
}
