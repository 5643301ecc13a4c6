package txn

import (
	"hash/fnv"

	"objserver/internal/object"
	"objserver/internal/store"
)

// key names something that a request can read and another can change.
type key struct {
	kind byte
	id   object.ID
	text string
}

func objectKey(id object.ID) key { return key{'o', id, ""} }

// nameKey stands for who has a name in a container, or that nobody has.
func nameKey(parent object.ID, name object.Name) key { return key{'n', parent, string(name)} }

// childrenKey stands for which children a container has.
func childrenKey(parent object.ID) key { return key{'c', parent, ""} }

// claimKey stands for who holds a unique value, or that nobody does.
func claimKey(claim object.Claim) key { return key{kind: 'u', text: string(claim)} }

func settingKey(setting store.SettingKey) key { return key{kind: 's', text: setting.String()} }

// kindKey stands for all the settings of a kind.
func kindKey(kind string) key { return key{kind: 'k', text: kind} }

// heldKeys returns the keys that only this object can hold.
func heldKeys(o *object.Object) []key {
	if o == nil || o.IsRoot() {
		return nil
	}
	keys := []key{nameKey(o.Parent(), o.Name)}
	for _, claim := range o.Claims() {
		keys = append(keys, claimKey(claim))
	}
	return keys
}

// digest is what the log keeps of a key, so it must never change. Two keys that
// share one cost a request a second run, no more.
func (k key) digest() uint64 {
	hash := fnv.New64a()
	_, _ = hash.Write(append(append(append(make([]byte, 0, 64), k.kind), k.id[:]...), k.text...))
	return hash.Sum64()
}
