package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"objserver/internal/mongotest"
	"objserver/internal/store/storetest"
)

const (
	password = "correct-horse"
	chosen   = adminPasswordVariable + "=" + password
	patience = time.Minute
)

// binary builds the product once, as users do, without the race detector.
// It stays in bin, which spares the next run the linking.
var binary = sync.OnceValues(func() (string, error) {
	path, err := filepath.Abs(filepath.Join("..", "..", "bin", "test", "objserver.exe"))
	build := exec.Command("go", "build", "-race=false", "-o", path, ".")
	if output, errBuild := build.CombinedOutput(); errBuild != nil {
		err = fmt.Errorf("%w: %s", errBuild, output)
	}
	return path, err
})

func TestMain(m *testing.M) { mongotest.Main(m) }

// onEachStore gives a test the flag that names an empty store.
func onEachStore(t *testing.T, test func(t *testing.T, store string)) {
	t.Parallel()
	storetest.Each(t, func(t *testing.T, b storetest.Backend) { test(t, storeFlag(b)) })
}

func storeFlag(b storetest.Backend) string {
	if b.Shared {
		return "--mongo-uri=" + b.Location
	}
	return "--data=" + b.Location
}

// process is a run of objserver serve, in a folder of its own.
type process struct {
	t      testing.TB
	cmd    *exec.Cmd
	exited chan struct{}
	url    string
}

// launch takes flags and, written as OBJSERVER_NAME=value, variables.
func launch(t testing.TB, settings ...string) *process {
	t.Helper()
	path, err := binary()
	if err != nil {
		t.Fatal(err)
	}
	isVariable := func(setting string) bool { return strings.HasPrefix(setting, "OBJSERVER_") }
	cmd := exec.Command(path, "serve")
	cmd.Dir, cmd.Env = t.TempDir(), append(slices.DeleteFunc(os.Environ(), isVariable), "OBJSERVER_LISTEN=127.0.0.1:0")
	for _, setting := range settings {
		if isVariable(setting) {
			cmd.Env = append(cmd.Env, setting)
		} else {
			cmd.Args = append(cmd.Args, setting)
		}
	}
	stdout, errOut := os.Create(filepath.Join(cmd.Dir, "stdout"))
	stderr, errErr := os.Create(filepath.Join(cmd.Dir, "stderr"))
	cmd.Stdout, cmd.Stderr = stdout, stderr
	dieWithTest(cmd)
	if err := errors.Join(errOut, errErr, cmd.Start(), stdout.Close(), stderr.Close()); err != nil {
		t.Fatal(err)
	}
	p := &process{t: t, cmd: cmd, exited: make(chan struct{})}
	go func() {
		_ = cmd.Wait() // its state says more
		close(p.exited)
	}()
	t.Cleanup(p.kill)
	return p
}

var listening = regexp.MustCompile(`listening on (\S+), .*\nTry: .*\n`)

// start launches a server, and waits until it listens.
func start(t testing.TB, settings ...string) *process {
	t.Helper()
	p := launch(t, settings...)
	eventually(t, func() bool { return p.hasExited() || listening.MatchString(p.output("stdout")) })
	p.url = p.printed(listening)
	return p
}

func eventually(t testing.TB, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("still waiting after %v", patience)
		}
	}
}

func (p *process) output(stream string) string {
	text, _ := os.ReadFile(filepath.Join(p.cmd.Dir, stream))
	return string(text)
}

// printed returns what a pattern's group matches in standard output.
func (p *process) printed(pattern *regexp.Regexp) string {
	p.t.Helper()
	match := pattern.FindStringSubmatch(p.output("stdout"))
	if match == nil {
		p.t.Fatalf("nothing like %s in:\n%s%s", pattern, p.output("stdout"), p.output("stderr"))
	}
	return match[1]
}

func (p *process) hasExited() bool {
	select {
	case <-p.exited:
		return true
	default:
		return false
	}
}

func (p *process) wantExit(code int) {
	p.t.Helper()
	eventually(p.t, p.hasExited)
	if got := p.cmd.ProcessState.ExitCode(); got != code {
		p.t.Fatalf("exited with %d, want %d: %s", got, code, p.output("stderr"))
	}
}

func (p *process) terminate() {
	p.t.Helper()
	if err := p.cmd.Process.Signal(syscall.SIGTERM); err != nil {
		p.t.Fatal(err)
	}
}

func (p *process) stop() {
	p.t.Helper()
	p.terminate()
	p.wantExit(0)
}

func (p *process) kill() {
	_ = p.cmd.Process.Kill() // fails only if it has ended already
	<-p.exited
}

type answer struct {
	status int
	header http.Header
	body   string
}

// send makes a request as admin or, with no password, anonymously. Headers are names and values in turn.
func send(secret, method, url, body string, headers ...string) (answer, error) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, method, url, strings.NewReader(body))
	if err != nil {
		return answer{}, err
	}
	if request.Close = true; secret != "" {
		request.SetBasicAuth("admin", secret)
	}
	for pair := range slices.Chunk(headers, 2) {
		request.Header.Set(pair[0], pair[1])
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return answer{}, err
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	return answer{response.StatusCode, response.Header, string(text)}, err
}

func (p *process) expect(status int, secret, method, path, body string, headers ...string) answer {
	p.t.Helper()
	got, err := send(secret, method, p.url+path, body, headers...)
	if err != nil || got.status != status {
		p.t.Fatalf("%s %s: got %d %s, %v, want %d", method, path, got.status, got.body, err, status)
	}
	return got
}

func wantText(t testing.TB, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in:\n%s", part, text)
		}
	}
}

func wantNoText(t testing.TB, text, part string) {
	t.Helper()
	if strings.Contains(text, part) {
		t.Errorf("%q is in:\n%s", part, text)
	}
}
