package txn_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"testing"

	bolt "go.etcd.io/bbolt"
	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo/options"

	"objserver/internal/mongotest"
	"objserver/internal/object"
	"objserver/internal/store"
	"objserver/internal/store/boltstore"
	"objserver/internal/store/storetest"
	"objserver/internal/txn"
)

func TestTheLogTellsWhatARequestDid(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, b storetest.Backend) {
		f := newFixture(t, b.Open(t))
		fresh := child(f.a, "é x")
		fresh.Ancestors = append(f.b.Lineage(), f.a.ID)
		seq := f.commit(all(move(f.a, f.b), remove(f.kid), create(fresh), add(f.b, 1), paint("red"),
			func(tx *txn.Tx) error { tx.SetUser("ann"); return nil }))
		want(t, "reading the log", f.Store().View(t.Context(), func(r store.Reader) error {
			records, err := r.Records(t.Context(), seq-1, 10)
			for _, record := range records {
				want(t, "the record", fmt.Sprint(record.Seq, record.User, record.Count, record.Settings), fmt.Sprint(2, "ann", 4, []string{"paint/colour"}))
			}
			want(t, "records", len(records), 1)
			want(t, "the settings' revision", r.Head().Revisions[colour.Kind], seq)
			return err
		}), nil)
		want(t, "closing", f.Store().Close(), nil)
		var got []string
		for _, row := range storedRows(t, b)[4:] {
			got = append(got, fmt.Sprintf("%s %s>%s v%d>%d below %d", object.At[string](row, "action"), object.At[string](row, "fromPath"),
				object.At[string](row, "path"), object.At[int64](object.At[object.Doc](row, "before"), object.KeyVersion),
				object.At[int64](row, "version"), len(object.At[[]any](row, "anc"))))
		}
		rows := []string{"update >/b v1>2 below 1", "move /a>/b/a v1>2 below 2", "delete >/a/kid v1>1 below 2", "create >/b/a/%C3%A9%20x v0>1 below 3"}
		if !slices.Equal(got, rows) {
			t.Errorf("got the rows %q, want %q", got, rows)
		}
	})
}

// storedRows goes behind the store, whose interface does not read rows.
func storedRows(t *testing.T, b storetest.Backend) (rows []object.Doc) {
	if b.Shared {
		cursor, err := mongotest.Database(t, b.Location).Collection("changes").Find(t.Context(), bson.D{}, options.Find().SetSort(bson.M{"_id": 1}))
		if err != nil {
			t.Fatal(err)
		}
		for cursor.Next(t.Context()) {
			rows = append(rows, object.ElementsOf(cursor.Current).Doc())
		}
		return rows
	}
	db, err := bolt.Open(filepath.Join(b.Location, boltstore.FileName), 0o600, nil)
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	want(t, "reading the rows", db.View(func(tx *bolt.Tx) error {
		return tx.Bucket([]byte("changes")).ForEach(func(_, row []byte) error {
			rows = append(rows, object.ElementsOf(row).Doc())
			return nil
		})
	}), nil)
	return rows
}
