package schema

import (
	"slices"

	"objserver/internal/object"
)

// Refilled moves each default that a write filled in to where the old fields had
// its key. So removing a field that is at its default changes nothing.
func Refilled(shaped, sent, old object.Doc) object.Doc {
	if len(old) == 0 || len(shaped) < len(sent) {
		return shaped
	}
	oldPlace := make(map[string]int, len(old))
	for i, field := range old {
		oldPlace[field.Key] = i
	}
	placed := slices.Clone(shaped[:len(sent)]) // shaping appends defaults, and keeps the rest in order
	for i, field := range placed {
		doc, isDoc := field.Value.(object.Doc)
		sentDoc, sentAsDoc := sent[i].Value.(object.Doc)
		if at, had := oldPlace[field.Key]; had && isDoc && sentAsDoc {
			oldDoc, _ := old[at].Value.(object.Doc)
			placed[i].Value = Refilled(doc, sentDoc, oldDoc)
		}
	}
	for _, filled := range shaped[len(sent):] {
		at := len(placed)
		if was, had := oldPlace[filled.Key]; had {
			if follower := slices.IndexFunc(placed, func(f object.Field) bool { return oldPlace[f.Key] > was }); follower >= 0 {
				at = follower
			}
		}
		placed = slices.Insert(placed, at, filled)
	}
	return placed
}
