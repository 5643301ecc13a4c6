package main

import (
	"bufio"
	"context"
	"errors"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"

	"objserver/internal/mongotest"
	"objserver/internal/store/mongostore"
	"objserver/internal/store/storetest"
)

// m01Database puts documents into a database, and checks when the test ends that it has not changed.
func m01Database(t *testing.T, uri string, documents ...any) {
	client, err := mongo.Connect(options.Client().ApplyURI(uri))
	if err != nil {
		t.Fatal(err)
	}
	db := client.Database(mongostore.DatabaseOf(uri))
	hash := func() string {
		answer, err := db.RunCommand(context.Background(), bson.M{"dbHash": 1}).Raw()
		if err != nil {
			t.Fatal(err)
		}
		return answer.Lookup("md5").StringValue()
	}
	if _, err := db.Collection("items").InsertMany(t.Context(), documents); err != nil {
		t.Fatal(err)
	}
	before := hash()
	t.Cleanup(func() {
		if changed := hash() != before; client.Disconnect(context.Background()) != nil || changed {
			t.Error("the source was written to")
		}
	})
}

func migration(t *testing.T, args ...string) *exec.Cmd {
	t.Helper()
	program, err := binary()
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), program, append([]string{"migrate"}, args...)...)
	cmd.Dir, cmd.Env = t.TempDir(), []string{}
	return cmd
}

// outputOf runs a command, which must exit with a code and leave nothing in its folder.
func outputOf(t *testing.T, code int, cmd *exec.Cmd) string {
	t.Helper()
	said, err := cmd.CombinedOutput()
	if left, _ := os.ReadDir(cmd.Dir); cmd.ProcessState.ExitCode() != code || len(left) > 0 {
		t.Fatalf("%v: %v, and it left %v; want the code %d: %s", cmd.Args, err, left, code, said)
	}
	return string(said)
}

func TestMigrateFromAStandaloneServer(t *testing.T) {
	t.Parallel()
	source, types := mongotest.Standalone(t), t.TempDir()
	m01Database(t, source,
		bson.M{"_pid": bson.NilObjectID, "_type": "Event", "__name__": "launch", "day": 719163},
		bson.M{"_pid": bson.NewObjectID(), "_type": "Event", "__name__": "stray"})
	if err := os.WriteFile(filepath.Join(types, "Event.json"), []byte(`{"schema": {"properties": {"day": {"format": "date"}}}}`), 0o600); err != nil {
		t.Fatal(err)
	}
	dry := migration(t, "m01", "--dry-run", "--types", types)
	dry.Env = []string{m01SourceVariable + "=" + source}
	wantText(t, outputOf(t, 0, dry), "-> /lost+found/stray\nReported: orphan 1.\nDry run: 2 documents")
	address, options, _ := strings.Cut(source, "?")
	for cause, args := range map[string][]string{
		"unknown command":  {"zodb"},
		"name the source":  {"m01"},
		"cannot be used":   {"m01", strings.TrimSuffix(address, path.Base(address))},
		"no collections":   {"m01", address + "_misspelt?" + options},
		"--root is":        {"m01", source, "--root=top"},
		"is not a folder":  {"m01", source, "--types=missing"},
		"names the source": {"m01", source, "--mongo-uri=" + address + "?appName=other"},
	} {
		wantText(t, outputOf(t, 1, migration(t, args...)), cause)
	}
	storetest.Each(t, func(t *testing.T, b storetest.Backend) {
		said := outputOf(t, 0, migration(t, "m01", source, "--types", types, storeFlag(b)))
		wantText(t, said, "-> /lost+found/stray\n", "Migrated 2 documents")
		wantText(t, outputOf(t, 1, migration(t, "m01", source, storeFlag(b))), "not empty")
		p := start(t, storeFlag(b), "--types", types, chosen)
		wantText(t, p.expect(200, password, "GET", "/launch", "").body, `"day":"1970-01-01"`)
		p.expect(401, "", "GET", "/launch", "")
		p.stop()
		start(t, storeFlag(b), adminPasswordVariable+"=too-late").expect(200, password, "GET", "/launch", "")
	})
}

func TestAKilledMigrationIsNotServedAndCanBeRunAgain(t *testing.T) {
	t.Parallel()
	// Nobody reads the report to its end, so the migration is held up after its first turn.
	source, orphans := mongotest.URI(t), make([]any, 400)
	for i := range orphans {
		orphans[i] = bson.M{"_pid": "gone", "_" + strings.Repeat("k", 1500): 1}
	}
	orphans[0] = bson.M{"_pid": bson.NilObjectID, "__name__": "a", "text": strings.Repeat("x", 5<<18)}
	orphans[1] = bson.M{"_pid": bson.NilObjectID, "__name__": "b", "text": strings.Repeat("x", 5<<18)}
	m01Database(t, source, orphans...)
	storetest.Each(t, func(t *testing.T, b storetest.Backend) {
		cmd := migration(t, "m01", source, storeFlag(b))
		report, err := cmd.StdoutPipe()
		if err = errors.Join(err, cmd.Start()); err != nil {
			t.Fatal(err)
		}
		_, err = bufio.NewReader(report).ReadString('\n')
		if err = errors.Join(err, cmd.Process.Kill()); cmd.Wait() == nil || err != nil {
			t.Fatalf("the migration was not killed under way: %v", err)
		}
		launch(t, storeFlag(b)).wantRefusal("migration")
		wantText(t, outputOf(t, 0, migration(t, "m01", source, storeFlag(b))), "Migrated 400 documents")
		wantText(t, start(t, storeFlag(b), chosen).expect(200, password, "GET", "/@search?size=1&fields=_name", "").body, `"total":401`)
	})
}
