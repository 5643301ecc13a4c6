package mongotest

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"syscall"
)

// ErrPortTaken means that something else listens on the port.
var ErrPortTaken = errors.New("the port is taken")

// Options says how to run a mongod.
type Options struct {
	Dir        string // for its data and its log
	Port       int    // on loopback; a replica set remembers it, so keep it with Dir
	CacheGiB   int    // of its storage engine; 1 if not set
	Standalone bool   // if not, it is the only member of a replica set
	Member     bool   // of a replica set that its caller initiates
	Guarded    bool   // it asks for a password, once it has a user
}

// Server is a running mongod. On Linux it cannot outlive this process.
type Server struct {
	options Options
	process *os.Process
	exited  chan struct{}
	exit    *os.ProcessState // set before exited is closed
}

// Start runs a mongod, and returns once it takes writes.
func Start(ctx context.Context, options Options) (*Server, error) {
	binary, err := Binary(ctx)
	if err != nil {
		return nil, err
	}
	s := &Server{options: options, exited: make(chan struct{})}
	if err := s.launch(binary); err != nil {
		return nil, fmt.Errorf("start mongod: %w", err)
	}
	if err := s.awaitReady(ctx); err != nil {
		s.kill()
		return nil, fmt.Errorf("start mongod on %s: %w", s.address(), err)
	}
	return s, nil
}

// URI returns the URI of a database on the server.
func (s *Server) URI(database string) string {
	uri := "mongodb://" + s.address() + "/" + database
	if s.options.Standalone {
		return uri
	}
	return uri + "?replicaSet=" + replicaSet
}

// LogFile returns the path of the server's log.
func (s *Server) LogFile() string { return filepath.Join(s.options.Dir, "mongod.log") }

// Exited is closed when the server has ended, for whatever reason.
func (s *Server) Exited() <-chan struct{} { return s.exited }

// Stop shuts the server down in good order, and waits for it.
func (s *Server) Stop() {
	if err := s.process.Signal(syscall.SIGTERM); err != nil {
		s.kill()
	}
	<-s.exited
}

func (s *Server) kill() {
	_ = s.process.Kill() // fails only if it has ended already
	<-s.exited
}

func (s *Server) address() string { return "127.0.0.1:" + strconv.Itoa(s.options.Port) }

func (s *Server) arguments() []string {
	arguments := []string{
		"--dbpath", s.options.Dir,
		"--bind_ip", "127.0.0.1",
		"--port", strconv.Itoa(s.options.Port),
		"--wiredTigerCacheSizeGB", strconv.Itoa(max(1, s.options.CacheGiB)),
		"--setParameter", "diagnosticDataCollectionEnabled=false",
		"--setParameter", "enableTestCommands=1", // for fail points
		"--setParameter", "shutdownTimeoutMillisForSignaledShutdown=100", // nobody to hand over to
	}
	if runtime.GOOS != "windows" {
		arguments = append(arguments, "--nounixsocket")
	}
	if !s.options.Standalone {
		arguments = append(arguments, "--replSet", replicaSet, "--oplogSize", "1024")
	}
	if s.options.Guarded {
		arguments = append(arguments, "--keyFile", s.keyFile())
	}
	return arguments
}

func (s *Server) launch(binary string) error {
	if err := os.MkdirAll(s.options.Dir, 0o700); err != nil {
		return err
	}
	if s.options.Guarded {
		if err := os.WriteFile(s.keyFile(), []byte(rand.Text()), 0o600); err != nil {
			return err
		}
	}
	log, err := os.Create(s.LogFile())
	if err != nil {
		return err
	}
	defer log.Close()

	cmd := exec.Command(binary, s.arguments()...)
	cmd.Stdout, cmd.Stderr = log, log
	started := make(chan error)
	go s.supervise(cmd, started)
	return <-started
}

func (s *Server) supervise(cmd *exec.Cmd, started chan<- error) {
	// The parent whose death kills the child is a thread, not the process, and Go may end a
	// thread that it lends to another goroutine. So this one is kept until the child has gone.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()

	prepareChild(cmd)
	err := cmd.Start()
	s.process = cmd.Process
	started <- err
	if err != nil {
		return
	}
	_ = cmd.Wait() // the state says more
	s.exit = cmd.ProcessState
	close(s.exited)
}
