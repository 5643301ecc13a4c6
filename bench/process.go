package main

import (
	"fmt"
	"os"
	"os/exec"
	"syscall"
	"time"

	"objserver/internal/mongotest"
)

// server is a process that answers HTTP on loopback.
type server struct {
	client
	cmd *exec.Cmd
}

func freeAddress() string { return fmt.Sprintf("127.0.0.1:%d", must(mongotest.FreePort())) }

// serve starts a command, and returns once a path on its address answers.
func (r *run) serve(address, ready string, command ...string) *server {
	output := must(os.CreateTemp(r.dir, "log-"))
	defer output.Close()
	s := &server{client: client{ctx: r.ctx, url: "http://" + address}, cmd: exec.CommandContext(r.ctx, command[0], command[1:]...)}
	s.cmd.Stdout, s.cmd.Stderr, s.cmd.Env = output, output, append(os.Environ(), "OBJSERVER_ADMIN_PASSWORD="+password)
	s.cmd.Cancel = func() error { return s.cmd.Process.Signal(syscall.SIGTERM) } // so that gunicorn stops its workers
	check(s.cmd.Start())
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(time.Millisecond) {
		if _, err := s.try(get(ready)); err == nil {
			return s
		} else if time.Now().After(deadline) || r.ctx.Err() != nil {
			s.stop()
			fail("%s did not start: %w\n%s", command[0], err, must(os.ReadFile(output.Name())))
		}
	}
}

func (s *server) stop() {
	_ = s.cmd.Cancel() // it may have ended already
	_ = s.cmd.Wait()
}

// output runs a command to its end.
func (r *run) output(command ...string) string {
	text, err := exec.CommandContext(r.ctx, command[0], command[1:]...).CombinedOutput()
	if err != nil {
		fail("%s: %w\n%s", command[0], err, text)
	}
	return string(text)
}
