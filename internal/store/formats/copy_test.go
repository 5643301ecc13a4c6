package formats

import (
	"archive/zip"
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"

	"objserver/internal/mongotest"
	"objserver/internal/store/storetest"
)

// A fixture is a zip of the embedded store's folder or, for MongoDB, of a file for
// each collection. No code of the product takes part in saving or loading one.

// collection is one of those files, in canonical Extended JSON.
type collection struct{ Indexes, Documents []bson.D }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func save(t *testing.T, b storetest.Backend, fixture string) {
	folder := b.Location
	if b.Shared {
		folder = t.TempDir()
		dump(t, mongotest.Database(t, b.Location), folder)
	}
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	must(t, archive.AddFS(os.DirFS(folder)))
	must(t, archive.Close())
	must(t, os.MkdirAll(filepath.Dir(fixture), 0o755))
	must(t, os.WriteFile(fixture, packed.Bytes(), 0o644))
}

func load(t *testing.T, b storetest.Backend, fixture string) {
	archive, err := zip.OpenReader(fixture)
	must(t, err)
	defer archive.Close()
	if !b.Shared {
		must(t, os.CopyFS(b.Location, archive))
		return
	}
	folder := t.TempDir()
	must(t, os.CopyFS(folder, archive))
	restore(t, mongotest.Database(t, b.Location), folder)
}

func dump(t *testing.T, db *mongo.Database, folder string) {
	names, err := db.ListCollectionNames(t.Context(), bson.D{})
	must(t, err)
	for _, name := range names {
		var c collection
		indexes, err := db.Collection(name).Indexes().List(t.Context())
		must(t, err)
		must(t, indexes.All(t.Context(), &c.Indexes))
		documents, err := db.Collection(name).Find(t.Context(), bson.D{})
		must(t, err)
		must(t, documents.All(t.Context(), &c.Documents))
		text, err := bson.MarshalExtJSONIndent(c, true, false, "", " ")
		must(t, err)
		must(t, os.WriteFile(filepath.Join(folder, name), text, 0o644))
	}
}

func restore(t *testing.T, db *mongo.Database, folder string) {
	files, err := os.ReadDir(folder)
	must(t, err)
	for _, file := range files {
		text, err := os.ReadFile(filepath.Join(folder, file.Name()))
		must(t, err)
		var c collection
		must(t, bson.UnmarshalExtJSON(text, true, &c))
		must(t, db.RunCommand(t.Context(), bson.D{{Key: "createIndexes", Value: file.Name()}, {Key: "indexes", Value: c.Indexes}}).Err())
		_, err = db.Collection(file.Name()).InsertMany(t.Context(), c.Documents)
		must(t, err)
	}
}
