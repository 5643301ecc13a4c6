package mongostore

import (
	"context"
	"slices"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/store"
)

// writer implements [store.Writer].
type writer struct {
	reader
	turns    int64         // that the head had counted before this one
	guessing bool          // it has yet to take the head
	held     []heldWrite   // until then
	set      *store.Head   // nil until it has set the head
	last     *store.Record // the last record appended
}

type heldWrite struct {
	collection string
	models     []mongo.WriteModel
}

// Apply frees names before it takes them, since MongoDB checks a unique index at
// each write rather than at the commit.
func (w *writer) Apply(ctx context.Context, changes []store.Change) error {
	var gone []any
	var parks, replaces, inserts []mongo.WriteModel
	for _, change := range changes {
		switch {
		case change.After == nil:
			gone = append(gone, change.Before.ID)
		case change.Before == nil:
			inserts = append(inserts, mongo.NewInsertOneModel().SetDocument(bson.Raw(change.After.BSON())))
		default:
			id := byID(bson.ObjectID(change.After.ID))
			replaces = append(replaces, revision(id, change))
			if !change.Before.SamePlace(change.After) {
				noName := "/" + change.After.ID.String()
				parks = append(parks, mongo.NewUpdateOneModel().SetFilter(id).SetUpdate(d("$set", d(object.KeyName, noName))))
			}
		}
	}
	models := deletions(gone)
	if len(parks) > 1 {
		models = append(models, parks...)
	}
	return w.write(ctx, collObjects, slices.Concat(models, replaces, inserts))
}

// revision returns the write that changes an object. Where it can, it sets only the fields that
// differ: if none of those is indexed, MongoDB leaves the indexes alone and is several times quicker.
func revision(id bson.D, change store.Change) mongo.WriteModel {
	after := change.After.BSON()
	differing, sameKeys := object.ElementsOf(after).Since(object.ElementsOf(change.Before.BSON()))
	if sameKeys && len(differing) > 0 && change.Before.SamePlace(change.After) {
		return mongo.NewUpdateOneModel().SetFilter(id).SetUpdate(d("$set", bson.Raw(differing.BSON())))
	}
	return mongo.NewReplaceOneModel().SetFilter(id).SetReplacement(bson.Raw(after))
}

func (w *writer) write(ctx context.Context, collection string, models []mongo.WriteModel) error {
	if len(models) == 0 {
		return nil
	} else if w.guessing {
		w.held = append(w.held, heldWrite{collection, models})
		return nil
	}
	_, err := w.db.Collection(collection).BulkWrite(w.in(ctx), models)
	return translate(err)
}

func (w *writer) Rebase(ctx context.Context, moved *object.Object) error {
	const ancestors = "$" + object.KeyAncestors
	fromMoved := d("$slice", bson.A{ancestors, d("$indexOfArray", bson.A{ancestors, value(moved.ID)}), object.MaxTreeDepth})
	update := bson.A{d("$set", d(object.KeyAncestors, d("$concatArrays", bson.A{value(object.List(moved.Ancestors)), fromMoved})))}
	_, err := w.db.Collection(collObjects).UpdateMany(w.in(ctx), d(object.KeyAncestors, value(moved.ID)), update,
		options.UpdateMany().SetHint(query.IndexTree))
	return translate(err)
}

func (w *writer) PutSetting(ctx context.Context, key store.SettingKey, setting object.Doc) error {
	var model mongo.WriteModel = mongo.NewDeleteOneModel().SetFilter(byID(key.String()))
	if setting != nil {
		model = mongo.NewReplaceOneModel().SetFilter(byID(key.String())).SetReplacement(raw(object.D("value", setting))).SetUpsert(true)
	}
	return w.write(ctx, collSettings, []mongo.WriteModel{model})
}
