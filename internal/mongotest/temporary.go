package mongotest

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"time"
)

// A temporary folder is named for the process that owns it.
const temporaryPrefix = "objserver-mongod-%d-"

// startTemporary runs a mongod on a free port and in a new folder, within options.Dir if that is set.
func startTemporary(ctx context.Context, options Options) (server *Server, err error) {
	removeAbandoned(os.TempDir())
	removeAbandoned(options.Dir)
	if options.Dir, err = os.MkdirTemp(options.Dir, fmt.Sprintf(temporaryPrefix, os.Getpid())); err != nil {
		return nil, err
	}
	// Another process can take the port between our finding it and mongod's binding it.
	for range 5 {
		if options.Port, err = FreePort(); err != nil {
			break
		}
		if server, err = Start(ctx, options); !errors.Is(err, ErrPortTaken) {
			break
		}
	}
	if err != nil {
		os.RemoveAll(options.Dir)
	}
	return server, err
}

// discard ends a temporary server and removes its data.
func (s *Server) discard() {
	s.kill()
	os.RemoveAll(s.options.Dir)
}

// FreePort finds a port on loopback. It lies below those that the kernel hands out
// unasked, so it stays free while its server is down.
func FreePort() (port int, err error) {
	for range 100 {
		port = 10_000 + rand.N(16_000)
		var listener net.Listener
		if listener, err = net.Listen("tcp", "127.0.0.1:"+strconv.Itoa(port)); err == nil {
			return port, listener.Close()
		}
	}
	return 0, err
}

// removeAbandoned clears up after test processes that panicked or were killed, each of which
// leaves some hundred megabytes of journal. A folder still being written to is spared, since its
// owner may be out of our sight, in a container.
func removeAbandoned(parent string) {
	entries, _ := os.ReadDir(parent)
	for _, entry := range entries {
		var owner int
		if _, err := fmt.Sscanf(entry.Name(), temporaryPrefix, &owner); err != nil || !hasEnded(owner) {
			continue
		}
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > 5*time.Minute {
			os.RemoveAll(filepath.Join(parent, entry.Name()))
		}
	}
}
