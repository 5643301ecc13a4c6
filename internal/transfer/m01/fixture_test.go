package m01_test

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"
	"go.mongodb.org/mongo-driver/v2/x/mongo/driver/connstring"

	"objserver/internal/apitest"
	"objserver/internal/mongotest"
	"objserver/internal/object"
	"objserver/internal/store/storetest"
	"objserver/internal/transfer/m01"
	"objserver/internal/tree"
)

func TestMain(m *testing.M) { mongotest.Main(m) }

var shortID = regexp.MustCompile(`#[0-9a-f]+`)

// ids writes out each #1f as an id. All but #0 were made at 2012-05-01T00:00:00Z.
func ids(text string) string {
	return shortID.ReplaceAllStringFunc(text, func(short string) string {
		if short == "#0" {
			return object.RootID().String()
		}
		return fmt.Sprintf("4f9f2780%016s", short[1:])
	})
}

var bareID = regexp.MustCompile(`: ?(#[0-9a-f]+)`)

// legacy is an m01.mongo database.
type legacy struct {
	t       testing.TB
	uri     string
	db      *mongo.Database
	types   fstest.MapFS
	options m01.Options
}

func newLegacy(t testing.TB) *legacy {
	l := &legacy{t: t, uri: mongotest.URI(t), types: fstest.MapFS{}}
	parsed, err := connstring.Parse(l.uri)
	check(t, err)
	client, err := mongo.Connect(options.Client().ApplyURI(l.uri))
	check(t, err)
	t.Cleanup(func() { check(t, client.Disconnect(context.Background())) })
	l.db = client.Database(parsed.Database)
	return l
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// insert takes Extended JSON, in which a bare #1f is an ObjectId.
func (l *legacy) insert(collection string, texts ...string) {
	l.t.Helper()
	documents := make([]any, len(texts))
	for i, text := range texts {
		var document bson.Raw
		check(l.t, bson.UnmarshalExtJSON([]byte(ids(bareID.ReplaceAllString(text, `: {"$$oid": "$1"}`))), false, &document))
		documents[i] = document
	}
	l.insertRaw(collection, documents...)
}

func (l *legacy) insertRaw(collection string, documents ...any) {
	l.t.Helper()
	_, err := l.db.Collection(collection).InsertMany(l.t.Context(), documents)
	check(l.t, err)
}

func (l *legacy) define(name, definition string) {
	l.types[name+".json"] = &fstest.MapFile{Data: []byte(definition)}
}

// report is the lines of a migration's notes.
type report []string

func (l *legacy) read(t testing.TB, lines *report) *m01.Migration {
	t.Helper()
	source, err := m01.Connect(t.Context(), l.uri)
	check(t, err)
	defer source.Close()
	o := l.options
	o.Types, err = tree.ReadTypes(l.types)
	check(t, err)
	if o.Report = func(note m01.Note) { *lines = append(*lines, note.String()) }; o.Progress == nil {
		o.Progress = func() {}
	}
	migration, err := m01.Read(t.Context(), source, o)
	check(t, err)
	t.Cleanup(func() { check(t, migration.Close()) })
	return migration
}

func write(ctx context.Context, t testing.TB, migration *m01.Migration, b storetest.Backend) error {
	st := b.Open(t)
	defer st.Close()
	return migration.Write(ctx, st)
}

// migrate runs a test on a server over each kind of store, once the database is in it.
func (l *legacy) migrate(t *testing.T, test func(t *testing.T, s *apitest.Server, lines report)) {
	storetest.Each(t, func(t *testing.T, b storetest.Backend) {
		var lines report
		check(t, write(t.Context(), t, l.read(t, &lines), b))
		test(t, apitest.Start(t, b, apitest.Options{}), lines)
	})
}

// is checks for just these lines, in any order. An … stands for any text.
func (r report) is(t *testing.T, want ...string) {
	t.Helper()
	rest := slices.Clone(r)
	for _, line := range want {
		pattern := regexp.MustCompile("^" + strings.ReplaceAll(regexp.QuoteMeta(ids(line)), "…", ".*") + "$")
		if at := slices.IndexFunc(rest, pattern.MatchString); at >= 0 {
			rest = slices.Delete(rest, at, at+1)
		} else {
			t.Errorf("the report lacks: %s", ids(line))
		}
	}
	for _, line := range rest {
		t.Errorf("the report also has: %s", line)
	}
}
