package mongostore

import (
	"cmp"
	"context"
	"slices"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"

	"objserver/internal/object"
	"objserver/internal/store"
)

// The log's indexes.
const (
	byScope     = "scope"
	byObject    = "object"
	byDeparture = "departure"
	byBlob      = "blob"
)

// logIndexes returns the indexes of the log, by collection.
func logIndexes() map[string][]mongo.IndexModel {
	having := func(name, key string, keys bson.D) mongo.IndexModel {
		return mongo.IndexModel{Keys: keys, Options: options.Index().SetName(name).SetPartialFilterExpression(d(key, d("$exists", true)))}
	}
	return map[string][]mongo.IndexModel{
		collLog: {having(byScope, "scope", d("scope", 1, "_id", 1))},
		collChanges: {
			{Keys: d("id", 1, "version", 1, "_id", 1), Options: options.Index().SetName(byObject)},
			having(byDeparture, "left", d("left", 1, "_id", 1)), having(byBlob, "blob", d("blob", 1)),
		},
	}
}

func (s *Store) indexLog(ctx context.Context) error {
	for collection, models := range logIndexes() {
		if _, err := s.db.Collection(collection).Indexes().CreateMany(ctx, models); err != nil {
			return err
		}
	}
	return nil
}

func (w *writer) Append(ctx context.Context, head store.Head, records []store.Record) error {
	var headers []mongo.WriteModel
	var rows []store.Row
	for i, record := range records {
		w.last, headers = &records[i], append(headers, mongo.NewInsertOneModel().SetDocument(bson.Raw(record.BSON())))
		rows = append(rows, record.Numbered()...)
	}
	if err := w.PutRows(ctx, rows); err != nil {
		return err
	}
	if err := w.write(ctx, collLog, headers); err != nil {
		return err
	}
	return w.setHead(ctx, head)
}

func (w *writer) PutRows(ctx context.Context, rows []store.Row) error {
	models := make([]mongo.WriteModel, len(rows))
	for i, row := range rows {
		models[i] = mongo.NewInsertOneModel().SetDocument(bson.Raw(row.BSON()))
	}
	return w.write(ctx, collChanges, models)
}

// deletions returns the writes that delete the documents with some ids.
func deletions(ids []any) (models []mongo.WriteModel) {
	for part := range slices.Chunk(ids, lookupStep) {
		models = append(models, mongo.NewDeleteManyModel().SetFilter(byID(d("$in", value(part)))))
	}
	return models
}

func (w *writer) EraseRows(ctx context.Context, rows []store.Row) error {
	ids := make([]any, len(rows))
	for i, row := range rows {
		ids[i] = store.RowID(row.Seq, row.Nth)
	}
	return w.write(ctx, collChanges, deletions(ids))
}

func (w *writer) AmendRecords(ctx context.Context, records []store.Record) error {
	models := make([]mongo.WriteModel, len(records))
	for i, record := range records {
		amended := d("count", record.Count, "user", record.User, "purged", record.Purged)
		models[i] = mongo.NewUpdateOneModel().SetFilter(byID(record.Seq)).SetUpdate(d("$set", amended))
	}
	return w.write(ctx, collLog, models)
}

func (w *writer) DropRecords(ctx context.Context, records []store.Record) error {
	seqs := make([]any, len(records))
	for i, record := range records {
		seqs[i] = record.Seq
	}
	return w.write(ctx, collLog, deletions(seqs))
}

func (r *reader) records(ctx context.Context, test bson.D, limit int) (records []store.Record, err error) {
	err = r.run(ctx, d("find", collLog, "filter", byID(test), "sort", d("_id", 1), "limit", limit, "batchSize", limit+1), func(document bson.Raw) error {
		records = append(records, store.DecodeRecord(document))
		return nil
	})
	return records, err
}

func (r *reader) Records(ctx context.Context, after int64, limit int) ([]store.Record, error) {
	return r.records(ctx, d("$gt", after), limit)
}

func (r *reader) RecordsAt(ctx context.Context, seqs []int64) ([]store.Record, error) {
	return r.records(ctx, d("$in", value(object.List(seqs))), len(seqs))
}

func (r *reader) Scoped(ctx context.Context, id object.ID, below int64, limit int) (seqs []int64, err error) {
	command := d("find", collLog, "filter", d("scope", value(id), "_id", d("$lt", below)), "hint", byScope,
		"sort", d("_id", -1), "projection", d("_id", 1), "limit", limit, "batchSize", limit+1)
	err = r.run(ctx, command, func(document bson.Raw) error {
		seqs = append(seqs, object.At[int64](object.ElementsOf(document), "_id"))
		return nil
	})
	return seqs, err
}

func (r *reader) Rows(ctx context.Context, q store.RowQuery, yield func(store.Row) error) error {
	from, to := q.Bounds()
	filter, hint, sort := byID(d("$gte", value(from), "$lt", value(to))), "_id_", d("_id", 1)
	switch {
	case q.Objects != nil:
		filter = append(filter, d("id", d("$in", value(object.List(q.Objects))), "version", d("$lte", cmp.Or(q.UpToVersion, 1<<62)))...)
		hint, sort = byObject, d("id", -1, "version", -1, "_id", -1)
	case q.Left != "":
		filter, hint, sort = append(filter, d("left", q.Left)...), byDeparture, d("_id", -1)
	case q.Blobs != nil:
		filter, hint, sort = append(filter, d("blob", d("$in", value(object.List(q.Blobs))))...), byBlob, d("blob", 1)
	}
	if q.Deletions {
		filter = append(filter, d("action", string(store.Deleted))...)
	}
	command := d("find", collChanges, "filter", filter, "hint", hint, "sort", sort, "limit", q.Limit, "batchSize", lookupStep)
	if !q.WithBefore {
		command = append(command, d("projection", d("before", 0))...)
	}
	return r.run(ctx, command, func(document bson.Raw) error {
		row, err := store.DecodeRow(document, q.WithBefore)
		if err != nil {
			return err
		}
		return yield(row)
	})
}
