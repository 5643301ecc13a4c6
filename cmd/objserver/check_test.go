package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"objserver/internal/object"
	"objserver/internal/store/boltstore"
	"objserver/internal/store/storetest"
)

// runOnce runs a subcommand to its end, and returns all that it says.
func runOnce(t *testing.T, code int, args ...string) string {
	t.Helper()
	path, err := binary()
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), path, args...)
	cmd.Dir, cmd.Env = t.TempDir(), []string{}
	said, err := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() != code {
		t.Fatalf("%v: %v, want the code %d: %s", args, err, code, said)
	}
	return string(said)
}

func succeed(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestCheckTellsAWholeStoreFromADamagedOne(t *testing.T) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, b storetest.Backend) {
		store := storeFlag(b)
		for range 2 { // since the first made none
			wantText(t, runOnce(t, 1, "check", store), "there is no store")
		}
		p := start(t, store, chosen)
		p.expect(201, password, "PUT", "/a.txt/@file", "abc")
		if !b.Shared {
			wantText(t, runOnce(t, 1, "check", store), "in use")
			p.stop()
		}
		wantText(t, runOnce(t, 0, "check", store), "Objects: 2. Blobs: 1. Records: 2. Faults: 0.")

		replaceBytes := func(text string) {
			st, later := b.Open(t), time.Now().Add(time.Hour)
			var blob object.ID
			succeed(t, st.Blobs().Each(t.Context(), later, func(id object.ID) error {
				blob = id
				return st.Blobs().Delete(t.Context(), id, later)
			}))
			succeed(t, st.Blobs().Put(t.Context(), blob, strings.NewReader(text)))
			succeed(t, st.Close())
		}
		replaceBytes("abd")
		wantText(t, runOnce(t, 1, "check", store), `("a.txt") at version 1`, "do not have its hash", "Faults: 1.", "the store is damaged")
		replaceBytes("abc")
	})
}

func TestAFileThatWasCutShortIsRefused(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	start(t, "--data", dir).stop()
	succeed(t, os.Truncate(filepath.Join(dir, boltstore.FileName), int64(3*os.Getpagesize())))
	wantText(t, runOnce(t, 1, "check", "--data", dir), "is cut short")
	launch(t, "--data", dir).wantRefusal("is cut short", "restore it")
}
