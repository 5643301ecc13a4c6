package m01_test

import (
	"flag"
	"testing"
	"time"

	"go.mongodb.org/mongo-driver/v2/bson"

	"objserver/internal/store/storetest"
)

var benchDocuments = flag.Int("m01.documents", 200_000, "how many documents BenchmarkMigrate moves")

// BenchmarkMigrate compares a migration into each store with inserting the same documents into the source.
func BenchmarkMigrate(b *testing.B) {
	l := newLegacy(b)
	l.define("Item", `{"contains": ["Item"], "indexes": [{"fields": ["day"]}], "schema": {"properties": {"day": {"format": "date"}, "at": {"format": "geo-point"}}}}`)
	documents, parents := make([]any, *benchDocuments), []bson.ObjectID{bson.NilObjectID}
	for i := range documents {
		parents = append(parents, bson.NewObjectID())
		documents[i] = bson.M{"_id": parents[i+1], "_pid": parents[i/100], "_type": "Item", "day": 700_000 + i%30_000, "at": bson.A{i % 180, i % 89}}
	}
	began := time.Now()
	l.insertRaw("items", documents...)
	inserting := time.Since(began)
	for _, name := range []string{"bolt", "mongo"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				check(b, write(b.Context(), b, l.read(b, new(report)), storetest.New(b, name)))
			}
			each := b.Elapsed().Seconds() / float64(b.N)
			b.ReportMetric(float64(len(documents))/each, "documents/s")
			b.ReportMetric(each/inserting.Seconds(), "x-insert")
		})
	}
}
