package store

import "errors"

// FillingKey names the setting that marks a store while it is filled in many
// turns. A store that has it is not whole, and must not be served.
func FillingKey() SettingKey { return SettingKey{Kind: "filling", Name: "store"} }

// ErrFilling is the refusal of such a store.
var ErrFilling = errors.New("a restore or a migration into this store has not finished; wait for it, or run it again if it was stopped")
