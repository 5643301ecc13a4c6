package tree

import (
	"sync"

	"objserver/internal/access"
	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/store"
)

// sharingKind is the kind of a setting that changes whenever an anchor is made,
// changed, moved or deleted, so that every process knows when to load them anew.
const sharingKind = "sharing"

// anchor is an object that has grants or a cut of its own.
type anchor struct {
	id        object.ID
	ancestors []object.ID
	sharing   access.Sharing
}

// anchorCache holds the anchors under each key that was asked for: a principal, or [access.KeyCut].
type anchorCache struct{ byKey sync.Map }

func newAnchorCache(map[string]object.Doc, *anchorCache) (*anchorCache, error) {
	return &anchorCache{}, nil
}

func (s *Session) sharingChanged() {
	s.tx.PutSetting(store.SettingKey{Kind: sharingKind, Name: "revision"}, object.D("at", s.tx.Now()))
}

// anchors returns all the anchors under a key, in the whole tree.
func (s *Session) anchors(key string) ([]*anchor, error) {
	cache, err := s.tree.anchors.Get(s.tx)
	if err != nil {
		return nil, err
	}
	if known, ok := cache.byKey.Load(key); ok {
		return known.([]*anchor), nil
	}
	var found []*anchor
	q := &query.Query{Filter: query.And{query.Test{Path: query.Path{object.KeySharing, object.SharingKeys}, Condition: query.OneOf(key)}}}
	err = s.tx.Scan(q, func(o *object.Object) error {
		found = append(found, &anchor{id: o.ID, ancestors: o.Ancestors, sharing: access.SharingOf(o)})
		return nil
	})
	if err == nil && s.tx.Settled() {
		cache.byKey.Store(key, found)
	}
	return found, err
}
