package schema

import (
	"slices"

	"objserver/internal/object"
)

// Refilled makes what a write filled in agree with the old fields: each default
// moves to where they had its key, and a sub-item that was sent again without its
// id keeps it. So removing a field that is at its default changes nothing, and
// neither does repeating a PUT.
func Refilled(shaped, sent, old object.Doc) object.Doc {
	if len(old) == 0 {
		return shaped
	}
	sentPlace, oldPlace := places(sent), places(old)
	placed, filled := make(object.Doc, 0, len(shaped)), object.Doc{}
	for _, field := range shaped {
		at, wasSent := sentPlace[field.Key]
		if was, had := oldPlace[field.Key]; had && wasSent {
			field.Value = refilledValue(field.Value, sent[at].Value, old[was].Value, nil)
		}
		if wasSent || field.Key == object.KeyID || field.Key == object.KeyType {
			placed = append(placed, field)
		} else {
			filled = append(filled, field)
		}
	}
	for _, field := range filled {
		at := len(placed)
		if was, had := oldPlace[field.Key]; had {
			if follower := slices.IndexFunc(placed, func(f object.Field) bool { return oldPlace[f.Key] > was }); follower >= 0 {
				at = follower
			}
		}
		placed = slices.Insert(placed, at, field)
	}
	return placed
}

func places(doc object.Doc) map[string]int {
	place := make(map[string]int, len(doc))
	for i, field := range doc {
		place[field.Key] = i
	}
	return place
}

// refilledValue is Refilled for any value. If it is in a list, taken holds the ids there.
func refilledValue(shaped, sent, old any, taken map[string]bool) any {
	if object.RankOf(sent) != object.RankOf(shaped) || object.RankOf(old) != object.RankOf(shaped) {
		return shaped
	}
	switch shaped := shaped.(type) {
	case []any:
		return refilledList(shaped, sent.([]any), old.([]any))
	case object.Doc:
		sent, old := sent.(object.Doc), old.(object.Doc)
		doc := Refilled(shaped, sent, old)
		if id := idOf(old); idOf(sent) == "" && idOf(doc) != "" && !taken[id] && doc.With(object.KeyID, id).Equal(old) {
			return old
		}
		return doc
	}
	return shaped
}

func refilledList(shaped, sent, old []any) []any {
	taken := map[string]bool{}
	for _, element := range shaped {
		taken[idOf(element)] = true
	}
	shaped = slices.Clone(shaped)
	for i := range min(len(shaped), len(sent), len(old)) {
		if id := idOf(sent[i]); id == "" || id == idOf(old[i]) {
			shaped[i] = refilledValue(shaped[i], sent[i], old[i], taken)
		}
	}
	return shaped
}

func idOf(value any) string {
	doc, _ := value.(object.Doc)
	return object.At[string](doc, object.KeyID)
}
