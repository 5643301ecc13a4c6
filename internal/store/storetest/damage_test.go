package storetest_test

import (
	"context"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	bolt "go.etcd.io/bbolt"
	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"

	"objserver/internal/check"
	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/schema"
	"objserver/internal/store"
	"objserver/internal/store/boltstore"
)

// file returns a file that describes one text, having stored another for it.
func (f fixture) file(name, described, stored string) *object.Object {
	o := child(f.root, name, "size", int64(len(described)), "sha256", fmt.Sprintf("%x", sha256.Sum256([]byte(described))))
	o.Blob = blobFixture{f.Blobs(), f.t}.put([]byte(stored))
	return o
}

func (f fixture) sweep(file *object.Object) {
	must(f.t, f.Blobs().Delete(f.t.Context(), file.Blob, time.Now().Add(time.Hour)))
}

func attachedTo(owner object.ID, field string) *object.Object {
	return &object.Object{ID: object.NewID(), Ancestors: []object.ID{owner.Slot()}, Name: object.Name(field)}
}

// wantFaults checks that there is one fault for each text, and no other.
func wantFaults(t *testing.T, st store.Store, texts ...string) check.Totals {
	t.Helper()
	var faults []string
	totals, err := check.Store(t.Context(), st, func(fault string) { faults = append(faults, fault) })
	must(t, err)
	unseen := slices.DeleteFunc(slices.Clone(texts), func(text string) bool { return strings.Contains(strings.Join(faults, "\n"), text) })
	if len(unseen) > 0 || len(faults) != len(texts) || totals.Faults != len(texts) {
		t.Errorf("got %d faults, want %d; %q are not among them:\n%s", totals.Faults, len(texts), unseen, strings.Join(faults, "\n"))
	}
	return totals
}

func TestTheCheckListsEveryFault(t *testing.T) {
	onEachDoomedStore(t, func(f fixture) {
		early := child(f.root, "early")
		f.apply(creating(append(numbered(early, 1000), early)...)...) // so that the rest is in a later step
		late, lost, trashed := child(f.root, "late"), f.file("lost", "a", "a"), f.file("trashed", "a", "b")
		late.Derived = object.Encode(object.D(object.KeyClaims, []any{"digest"}))
		claiming := early.Clone()
		claiming.Derived = late.Derived
		first := attachedTo(f.root.ID, "first")
		second := attachedTo(first.ID, "second")
		first.Ancestors[0] = second.ID.Slot()
		f.apply(store.Change{Before: early, After: claiming})
		f.apply(creating(late, lost, first, second, attachedTo(object.NewID(), "ownerless"), attachedTo(late.ID, "@any key"),
			&object.Object{ID: object.NewID(), Name: "rootlike"}, child(f.root, "@view"), child(f.root, "e\u0301"),
			f.file("whole", "abc", "abc"), f.file("short", "abc", "ab"), f.file("flipped", "abc", "abd"))...)
		f.sweep(lost)
		must(f.t, f.Turn(f.t.Context(), func(w store.Writer) error {
			seq := w.Head().Seq + 1
			row := store.Row{Action: store.Deleted, ID: trashed.ID, Before: trashed}
			return w.Append(f.t.Context(), store.Head{Seq: seq + 1}, []store.Record{{Seq: seq, Count: 1, Rows: []store.Row{row}}})
		}))
		bytesOf := func(name string) string { return `("` + name + `") at version 1, in the blob ` }
		totals := wantFaults(f.t, f.Store, `("late") both hold "digest"`,
			`("first") is attached to a cycle`, `("second") is attached to a cycle`, `("ownerless") is an orphan`,
			`("rootlike") has no parent`, `("@view") has a name that`, "(\"e\u0301\") has a name that",
			bytesOf("lost")+lost.Blob.String()+", cannot be opened", "have the size 2, not 3", bytesOf("flipped"),
			bytesOf("trashed")+trashed.Blob.String()+", do not have its hash", "the log ends at 5, and the head says 6")
		if want := (check.Totals{Objects: 1014, Blobs: 5, Records: 5, Faults: 12}); totals != want {
			f.t.Errorf("got %+v, want %+v", totals, want)
		}

		indexed := object.D("indexes", []any{object.D("fields", []any{"n"})})
		must(f.t, f.commit(func(ctx context.Context, w store.Writer) error {
			return w.PutSetting(ctx, store.SettingKey{Kind: schema.SettingKind, Name: "Item"}, object.D("live", indexed))
		}))
		wantFault(f.t, f.Store, "Item(n) is missing")
	})
}

// watched is a store that is written to between two of its snapshots.
type watched struct {
	store.Store
	afterView func()
}

func (w watched) View(ctx context.Context, fn func(store.Reader) error) error {
	defer w.afterView()
	return w.Store.View(ctx, fn)
}

func TestWritesDuringTheCheckAreNoFaults(t *testing.T) {
	onEachStore(t, func(t *testing.T, f fixture) {
		giver, file, parent := child(f.root, "name"), f.file("file", "a", "a"), child(f.root, "parent")
		filling, taker, moved := numbered(f.root, 1000), child(f.root, "taker"), child(parent, "moved")
		f.apply(creating(append(filling, giver, file, parent, taker, moved)...)...)
		views := 0
		totals := wantFaults(t, watched{f.Store, func() {
			if views++; views == 3 { // two for the types, and the first step
				f.apply(moving(giver, f.root, "other"), moving(taker, f.root, "name"), moving(moved, f.root, "moved"),
					store.Change{Before: parent}, store.Change{Before: file})
				f.sweep(file)
			}
		}})
		if totals.Objects != 1006 || totals.Blobs != 1 {
			t.Errorf("got %+v, want the check to have met the objects that were then deleted", totals)
		}
	})
}

func TestTheCheckFindsWhatWasDoneInMongoDB(t *testing.T) {
	t.Parallel()
	onDoomedMongoDB(t, func(f fixture) {
		ctx, db := f.t.Context(), database(f.t, f.backend.Location)
		strayed, holed := child(f.root, "strayed"), f.file("holed", "abc", "abc")
		f.apply(creating(strayed, holed)...)
		_, err := db.Collection("objects").UpdateByID(ctx, bson.ObjectID(strayed.ID), bson.M{"$set": bson.M{"_pid": bson.NewObjectID()}})
		must(f.t, err)
		must(f.t, db.Collection("fs.chunks").FindOneAndDelete(ctx, bson.M{}).Err())
		wantFaults(f.t, f.Store, `("strayed") is not found by its name`, "lacks its chunk 0")

		must(f.t, db.Collection("changes").Indexes().DropOne(ctx, "blob"))
		must(f.t, db.Collection("objects").Indexes().DropOne(ctx, query.IndexNames))
		_, err = db.Collection("objects").Indexes().CreateOne(ctx, mongo.IndexModel{
			Keys: bson.D{{Key: "_pid", Value: 1}, {Key: "_name", Value: 1}}, Options: options.Index().SetName(query.IndexNames),
		})
		must(f.t, err)
		wantFaults(f.t, f.Store, "in changes, the index blob is missing", "the index names is not as objserver makes it", "lacks its chunk 0")
	})
}

func TestTheCheckFindsWhatWasDoneToTheFile(t *testing.T) {
	t.Parallel()
	inBucket := func(name string, damage func(*bolt.Bucket) error) func(string) {
		return func(dir string) {
			inBoltFile(t, dir, func(tx *bolt.Tx) error { return damage(tx.Bucket([]byte(name))) })
		}
	}
	stray := func(b *bolt.Bucket) error { return b.Put([]byte("stray"), []byte{}) }
	for want, damage := range map[string]func(dir string){
		"the index types holds 102 entries": inBucket("index:"+query.IndexTypes, stray),
		"the log's index holds 1 entries":   inBucket("log index", stray),
		"the log's index lacks an entry": inBucket("log", func(b *bolt.Bucket) error {
			key, _ := b.Cursor().First()
			return b.Put(key, (&store.Record{Seq: 1, Scope: []object.ID{{}}}).BSON())
		}),
	} {
		dir, root := t.TempDir(), &object.Object{ID: object.RootID()}
		st, err := boltstore.Open(dir)
		must(t, err)
		fixture{Store: st, t: t}.apply(creating(append(numbered(root, 100), root)...)...)
		must(t, st.Close())
		damage(dir)
		st, err = boltstore.OpenReadOnly(dir)
		must(t, err)
		wantFault(t, st, want)
		must(t, st.Close())
	}
}
