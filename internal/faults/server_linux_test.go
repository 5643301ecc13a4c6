package faults

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"objserver/internal/store"
	"objserver/internal/store/boltstore"
	"objserver/internal/store/mongostore"
	"objserver/internal/store/storetest"
)

const password = "correct-horse"

// build makes a binary without the race detector. It stays in bin, which spares the next run the linking.
func build(name string, flags ...string) (string, error) {
	path, err := filepath.Abs(filepath.Join("..", "..", "bin", "test", "faults", name))
	arguments := slices.Concat([]string{"build", "-race=false", "-o", path}, flags, []string{"objserver/cmd/objserver"})
	if output, errBuild := exec.Command("go", arguments...).CombinedOutput(); errBuild != nil {
		err = fmt.Errorf("%w: %s", errBuild, output)
	}
	return path, err
}

var product = sync.OnceValues(func() (string, error) { return build("objserver") })

func isURI(location string) bool { return strings.HasPrefix(location, "mongodb") }

// server is objserver serve on a store, through any number of restarts.
type server struct {
	t        *testing.T
	binary   string
	location string // a folder or a URI
	env      []string
	dir      string // for its output
	token    string

	cmd     *exec.Cmd
	exited  chan struct{}
	address atomic.Pointer[string] // nil while it is down
}

func startServer(t *testing.T, location string) *server {
	t.Helper()
	binary, err := product()
	must(t, err)
	return startBinary(t, binary, location)
}

func startBinary(t *testing.T, binary, location string, env ...string) *server {
	t.Helper()
	s := &server{t: t, binary: binary, location: location, env: env, dir: t.TempDir()}
	t.Cleanup(func() {
		if s.kill(); t.Failed() {
			log := s.output("stderr")
			t.Logf("the end of the server's log:\n%s", log[max(0, len(log)-3000):])
		}
	})
	s.start()
	var signedIn struct{ Token string }
	s.expect(200, request{method: "POST", path: "/@login", body: `{"user": "admin", "password": "` + password + `"}`}).decode(t, &signedIn)
	s.token = signedIn.Token
	return s
}

var listening = regexp.MustCompile(`listening on http://(\S+), `)

// start returns once the server listens.
func (s *server) start() {
	s.t.Helper()
	flag := "--data="
	if isURI(s.location) {
		flag = "--mongo-uri="
	}
	cmd, exited := exec.Command(s.binary, "serve", "--listen=127.0.0.1:0", "--log-level=warn", flag+s.location), make(chan struct{})
	inherited := slices.DeleteFunc(os.Environ(), func(setting string) bool { return strings.HasPrefix(setting, "OBJSERVER_") })
	cmd.Env = slices.Concat(inherited, s.env, []string{"OBJSERVER_ADMIN_PASSWORD=" + password})
	stdout, errOut := os.Create(filepath.Join(s.dir, "stdout"))
	stderr, errErr := os.OpenFile(filepath.Join(s.dir, "stderr"), os.O_CREATE|os.O_WRONLY|os.O_APPEND, 0o600)
	cmd.Stdout, cmd.Stderr, cmd.SysProcAttr = stdout, stderr, &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	must(s.t, errors.Join(errOut, errErr, cmd.Start(), stdout.Close(), stderr.Close()))
	s.cmd, s.exited = cmd, exited
	go func() {
		_ = cmd.Wait() // it is killed
		close(exited)
	}()
	eventually(s.t, "the server to listen", func() bool {
		s.wantAlive()
		return listening.MatchString(s.output("stdout"))
	})
	s.address.Store(&listening.FindStringSubmatch(s.output("stdout"))[1])
}

func (s *server) wantAlive() {
	s.t.Helper()
	select {
	case <-s.exited:
		s.t.Fatalf("the server has ended: %v", s.cmd.ProcessState)
	default:
	}
}

func (s *server) output(stream string) string {
	text, _ := os.ReadFile(filepath.Join(s.dir, stream))
	return string(text)
}

// kill is kill -9.
func (s *server) kill() {
	if s.address.Store(nil); s.cmd != nil {
		_ = s.cmd.Process.Kill() // fails only if it has ended already
		<-s.exited
	}
}

func (s *server) signal(signal os.Signal) {
	s.t.Helper()
	must(s.t, s.cmd.Process.Signal(signal))
}

var anonymousMemory = regexp.MustCompile(`RssAnon:\s*(\d+) kB`)

// memory returns the MiB that the process holds, without the embedded store's map.
func (s *server) memory() (mebibytes int) {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", s.cmd.Process.Pid))
	if match := anonymousMemory.FindSubmatch(status); match != nil {
		mebibytes, _ = strconv.Atoi(string(match[1]))
	}
	return mebibytes >> 10
}

// integrity checks the tree in a store. No server may have an embedded one open.
func integrity(location string) (err error) {
	var st store.Store
	if isURI(location) {
		st, err = mongostore.Open(context.Background(), location)
	} else {
		st, err = boltstore.Open(location)
	}
	if err != nil {
		return err
	}
	return errors.Join(storetest.Integrity(context.Background(), st), st.Close())
}
