package txn

import (
	"objserver/internal/object"
	"objserver/internal/store"
)

// setting is one setting in the identity map. A nil value is absence.
type setting struct {
	value   object.Doc
	changed bool
	stamped bool // it is to be stored with the number of its record
}

// Setting returns a setting's value, or nil.
func (tx *Tx) Setting(key store.SettingKey) (value object.Doc, err error) {
	tx.read(settingKey(key))
	if known, ok := tx.settings[key]; ok {
		return known.value, nil
	}
	if tx.under != nil {
		value, err = tx.under.Setting(key)
	} else {
		value, err = tx.reader.Setting(tx.ctx, key)
	}
	if err == nil && (value == nil || tx.shortcut() == nil) {
		tx.settings[key] = setting{value: value}
	}
	return value, tx.failed(err)
}

// Settings returns all the settings of a kind, by name.
func (tx *Tx) Settings(kind string) (all map[string]object.Doc, err error) {
	tx.read(kindKey(kind))
	if tx.under != nil {
		all, err = tx.under.Settings(kind)
	} else {
		all, err = tx.reader.Settings(tx.ctx, kind)
	}
	if err != nil {
		return nil, tx.failed(err)
	}
	for key, known := range tx.settings {
		if key.Kind == kind && known.value == nil {
			delete(all, key.Name)
		} else if key.Kind == kind {
			all[key.Name] = known.value
		}
	}
	return all, nil
}

// PutSetting stores a setting, or deletes it if the value is nil.
func (tx *Tx) PutSetting(key store.SettingKey, value object.Doc) {
	tx.settings[key] = setting{value: value, changed: true}
}

// PutStamped stores a setting with the number of the request's record under [KeySeq].
func (tx *Tx) PutStamped(key store.SettingKey, value object.Doc) {
	tx.settings[key] = setting{value: value, changed: true, stamped: true}
}

// KeySeq is the key that [Tx.PutStamped] adds.
const KeySeq = "seq"

// changes reports whether the request, or one ahead of it, changed a setting of the kind.
func (tx *Tx) changes(kind string) bool {
	for key, known := range tx.settings {
		if known.changed && key.Kind == kind {
			return true
		}
	}
	return tx.under != nil && tx.under.changes(kind)
}
