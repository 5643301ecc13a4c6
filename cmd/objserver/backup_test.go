package main

import (
	"errors"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"objserver/internal/store/storetest"
)

// shell runs commands of the binary in one folder.
type shell struct {
	t   *testing.T
	dir string
}

func (s shell) command(args ...string) *exec.Cmd {
	s.t.Helper()
	path, err := binary()
	if err != nil {
		s.t.Fatal(err)
	}
	cmd := exec.CommandContext(s.t.Context(), path, args...)
	cmd.Dir, cmd.Env = s.dir, []string{}
	return cmd
}

// run returns all that a command says.
func (s shell) run(code int, args ...string) string {
	s.t.Helper()
	return s.finish(code, s.command(args...))
}

func (s shell) finish(code int, cmd *exec.Cmd) string {
	s.t.Helper()
	said, err := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() != code {
		s.t.Fatalf("%v: %v, want the code %d: %.500s", cmd.Args[1:], err, code, said)
	}
	return string(said)
}

func (s shell) read(name string) string {
	s.t.Helper()
	content, err := os.ReadFile(filepath.Join(s.dir, name))
	if err != nil {
		s.t.Fatal(err)
	}
	return string(content)
}

func (s shell) write(name, content string) {
	s.t.Helper()
	if err := os.WriteFile(filepath.Join(s.dir, name), []byte(content), 0o600); err != nil {
		s.t.Fatal(err)
	}
}

func (s shell) wantFiles(want string) {
	s.t.Helper()
	entries, _ := os.ReadDir(s.dir)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	if got := strings.Join(names, " "); got != want {
		s.t.Errorf("the folder holds %q, want %q", got, want)
	}
}

func (p *process) signedURL() string { return strings.Replace(p.url, "//", "//admin:"+password+"@", 1) }

func TestBackupAndRestoreCommands(t *testing.T) {
	t.Parallel()
	sh, source := shell{t, t.TempDir()}, start(t, chosen, "--demo")
	noise, _ := io.ReadAll(io.LimitReader(rand.NewChaCha8([32]byte{}), 1<<20))
	source.expect(201, password, "PUT", "/noise/@file", string(noise))
	wantText(t, sh.run(0, "backup", source.signedURL(), "whole"), "Saved transaction", "files: 2")
	wantText(t, sh.run(1, "backup", source.url, "whole"), "401", tokenVariable)
	if info, err := os.Stat(filepath.Join(sh.dir, "whole")); err != nil || info.Mode() != 0o600 && runtime.GOOS != "windows" {
		t.Errorf("the archive is not private: %v, %v", info, err)
	}
	whole, exported := sh.read("whole"), sh.run(0, "export", source.signedURL())
	sh.write("short", whole[:len(whole)-20])
	sh.write("altered", whole[:len(whole)/2]+"altered"+whole[len(whole)/2+7:])
	wantText(t, sh.run(1, "restore", "short"), "cut short")
	wantText(t, sh.run(1, "restore", "altered"), "altered")
	wantText(t, sh.run(1, "restore", "whole", "--data=a", "--mongo-uri=b"), "data", "mongo-uri")
	sh.wantFiles("altered short whole")

	storetest.Each(t, func(t *testing.T, b storetest.Backend) {
		sh, store := shell{t, sh.dir}, storeFlag(b)
		killHalfway(t, sh.command("restore", "-", store), whole)
		refused := launch(t, store, chosen)
		refused.wantExit(1)
		wantText(t, refused.output("stderr"), "has not finished")
		wantText(t, passwd(t, 1, "new\n", "admin", store), "has not finished")

		wantText(t, sh.run(0, "restore", "whole", store), "Restored transaction")
		wantText(t, sh.run(1, "restore", "whole", store), "not empty")
		if got := sh.run(0, "export", start(t, store).signedURL()); got != exported {
			t.Errorf("the exports differ:\n%.500s\n%.500s", got, exported)
		}
	})
}

// killHalfway kills a restore that has read most of a file's bytes, and so has stored all the documents.
func killHalfway(t *testing.T, restore *exec.Cmd, archive string) {
	t.Helper()
	input, err := restore.StdinPipe()
	if err = errors.Join(err, restore.Start()); err != nil {
		t.Fatal(err)
	}
	_, err = io.WriteString(input, archive[:len(archive)-100])
	if err = errors.Join(err, restore.Process.Kill()); err != nil || restore.Wait() == nil {
		t.Fatalf("the restore was not killed under way: %v", err)
	}
}

func TestExportCommand(t *testing.T) {
	t.Parallel()
	sh, p := shell{t, t.TempDir()}, start(t, chosen, "--demo", "--base-path=/api")
	served := func(target string) string { return p.expect(200, password, "GET", target, "").body }
	for got, target := range map[string]string{
		sh.run(0, "export", p.url+"/europe"):                                       "/europe/@export",
		sh.run(0, "export", p.url+"/?where.age:gte=30", "--format=json"):           "/@export?where.age:gte=30&format=json",
		sh.run(0, "export", p.url+"/asia/@export?format=geojson"):                  "/asia/@export?format=geojson",
		sh.run(0, "export", p.url+"/asia", "-o", "Asia.CSV") + sh.read("Asia.CSV"): "/asia/@export?format=csv",
	} {
		if want := served(target); got != want {
			t.Errorf("for %s got %s, want %s", target, got, want)
		}
	}
	wantText(t, sh.run(1, "export", p.url, "--format=xml", "-o", "none"), "400", "expected one of")
	wantText(t, sh.run(1, "export", p.signedURL()+"/nowhere"), "404", "nowhere")
	withToken := sh.command("export", p.url)
	withToken.Env = []string{tokenVariable + "=wrong"}
	wantText(t, sh.finish(1, withToken), "401")
	sh.wantFiles("Asia.CSV")
}

func TestBrokenDownloadLeavesTheOldFile(t *testing.T) {
	t.Parallel()
	sh := shell{t, t.TempDir()}
	breaking := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Length", "1000")
		_, _ = io.WriteString(w, "{}\n")
	}))
	defer breaking.Close()
	sh.write("old", "as it was")
	wantText(t, sh.run(1, "export", breaking.URL, "-o", "old"), "did not finish")
	wantText(t, sh.run(1, "backup", breaking.URL, "old"), "did not finish")
	wantText(t, sh.read("old"), "as it was")
	sh.wantFiles("old")
}
