package main

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"objserver/internal/mongotest"
)

const testPassword = "a-password-for-tests"

func TestMain(m *testing.M) { mongotest.Main(m) }

// store gives the flags that put a server on a new, empty store of one kind.
type store struct {
	name  string
	flags func(testing.TB) []string
}

var stores = []store{
	{"embedded", func(t testing.TB) []string { return []string{"--data", t.TempDir()} }},
	{"mongodb", func(t testing.TB) []string { return []string{"--mongo-uri", mongotest.URI(t)} }},
}

// programs is a folder that holds objserver and world.
type programs string

// build leaves out the race detector, under which the world would take many minutes to load.
func build(t testing.TB) programs {
	t.Helper()
	dir := t.TempDir()
	if output, err := exec.Command("go", "build", "-race=false", "-o", dir, "objserver/cmd/objserver", ".").CombinedOutput(); err != nil {
		t.Fatalf("go build: %v\n%s", err, output)
	}
	return programs(dir)
}

// command drops the developer's OBJSERVER_ variables, which could point it at data they care about.
func (p programs) command(t testing.TB, name string, arguments ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), filepath.Join(string(p), name), arguments...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "OBJSERVER_") })
	cmd.Env = append(cmd.Env, passwordVariable+"="+testPassword)
	dieWithTest(cmd)
	return cmd
}

// loadWorld runs the example to its end, and returns what it printed.
func (p programs) loadWorld(t testing.TB, s *server) string {
	t.Helper()
	output, err := p.command(t, "world", "--url", s.base()).CombinedOutput()
	if err != nil {
		t.Fatalf("world: %v\n%s", err, output)
	}
	return string(output)
}

// server is an objserver process, and its admin's client.
type server struct {
	*client
	cmd *exec.Cmd
}

func (p programs) serve(t testing.TB, flags ...string) *server {
	t.Helper()
	cmd := p.command(t, "objserver", append([]string{"serve", "--listen", "127.0.0.1:0"}, flags...)...)
	output, err := cmd.StdoutPipe()
	must(t, err)
	cmd.Stderr = cmd.Stdout
	must(t, cmd.Start())
	t.Cleanup(func() { _ = cmd.Wait() }) // the end of the test's context has killed it

	patience := time.AfterFunc(2*time.Minute, func() { _ = cmd.Process.Kill() })
	defer patience.Stop()
	admin, err := newClient(readAddress(t, output), testPassword)
	must(t, err)
	go func() { _, _ = io.Copy(io.Discard, output) }()
	return &server{admin, cmd}
}

func readAddress(t testing.TB, output io.Reader) string {
	t.Helper()
	address := regexp.MustCompile(`http://127\.0\.0\.1:\d+`)
	var said []string
	for lines := bufio.NewScanner(output); lines.Scan(); {
		if found := address.FindString(lines.Text()); found != "" {
			return found
		}
		said = append(said, lines.Text())
	}
	t.Fatalf("the server did not start:\n%s", strings.Join(said, "\n"))
	return ""
}

func (s *server) stop(t testing.TB) {
	t.Helper()
	must(t, s.cmd.Process.Signal(syscall.SIGTERM))
	must(t, s.cmd.Wait())
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
