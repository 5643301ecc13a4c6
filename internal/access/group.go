package access

import (
	"objserver/internal/object"
	"objserver/internal/store"
	"objserver/internal/txn"
)

const groupKind = "group"

// Group is a set of users, who each list it.
type Group struct {
	ID   object.ID
	Name string
}

// Principal returns what grants call the group.
func (g Group) Principal() Principal { return Principal(groupKind + ":" + g.ID.String()) }

// Save stores the group.
func (g Group) Save(tx *txn.Tx) {
	tx.PutSetting(store.SettingKey{Kind: groupKind, Name: g.Name}, object.D("id", g.ID))
}

// Delete deletes the group. Its id is never used again, so what refers to it counts for nothing.
func (g Group) Delete(tx *txn.Tx) {
	tx.PutSetting(store.SettingKey{Kind: groupKind, Name: g.Name}, nil)
}

// Groups is all the groups there are.
type Groups struct {
	ByName map[string]Group
	byID   map[object.ID]Group
}

// Of returns the groups that a user is in.
func (g *Groups) Of(user *User) (groups []Group) {
	for _, id := range user.GroupIDs {
		if group, exists := g.byID[id]; exists {
			groups = append(groups, group)
		}
	}
	return groups
}

func readGroups(settings map[string]object.Doc, _ *Groups) (*Groups, error) {
	groups := &Groups{ByName: map[string]Group{}, byID: map[object.ID]Group{}}
	for name, setting := range settings {
		group := Group{ID: object.At[object.ID](setting, "id"), Name: name}
		groups.ByName[name], groups.byID[group.ID] = group, group
	}
	return groups, nil
}
