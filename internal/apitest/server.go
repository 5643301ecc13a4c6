// Package apitest runs a real server in the test's process, on each store, and
// checks every answer that it gives against api/openapi.yaml.
//
//	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
//		s.Put("/a", `{"n": 1}`).Is(201).Has(`{"_version": 1}`)
//		s.Anonymous().Get("/a").Fails(401, "unauthenticated")
//	})
//
// A failed check names the request and lets the test go on, so the rows of a
// table need no subtests and any goroutine may make checks. The package under
// test must call mongotest.Main from its TestMain.
package apitest

import (
	"context"
	"io"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"

	"github.com/rs/zerolog"

	"objserver/internal/demo"
	"objserver/internal/publish"
	"objserver/internal/store"
	"objserver/internal/store/storetest"
	"objserver/internal/tree"
	"objserver/internal/txn"
)

// Password is admin's.
const Password = "correct horse battery"

// Options say how a server is started.
type Options struct {
	Demo        bool
	Types       fs.FS // a folder of definitions, as for --types
	BasePath    string
	CORSOrigins []string
	// BehindProxy makes the test's own address a trusted proxy's, so that [Client.From] counts.
	BehindProxy bool
	// Log, if set, is given the server's whole log. It must be safe for concurrent use.
	Log io.Writer
	// Streams pace @changes. The heartbeat is quick unless set. With a patience, the
	// server's sockets hold little, so that a client who does not read soon fills one.
	Streams publish.StreamTimes
}

// Server is a running server, and a client of it that is signed in as admin.
type Server struct {
	*Client

	tb      testing.TB
	backend storetest.Backend
	options Options
	store   store.Store
	txns    *txn.Manager
	tree    *tree.Tree
	web     *httptest.Server
	stop    func()
}

// Run runs a test once for each store, on a tree that holds only the root. It
// marks t as parallel.
func Run(t *testing.T, test func(t *testing.T, s *Server)) {
	t.Helper()
	RunWith(t, Options{}, test)
}

// RunWith is [Run] with options.
func RunWith(t *testing.T, options Options, test func(t *testing.T, s *Server)) {
	t.Helper()
	t.Parallel()
	storetest.EachQuick(t, func(t *testing.T, backend storetest.Backend) {
		test(t, Start(t, backend, options))
	})
}

// Start starts a server, which stops when the test ends.
func Start(tb testing.TB, backend storetest.Backend, options Options) *Server {
	tb.Helper()
	s := &Server{tb: tb, backend: backend, options: options}
	s.Client = (&Client{t: tb, server: s, header: http.Header{}}).As("admin", Password)
	s.start()
	return s
}

// Peer returns a second server on the same data. On a store that only one
// process can open, that is s itself.
func (s *Server) Peer() *Server {
	s.tb.Helper()
	if !s.backend.Shared {
		return s
	}
	return Start(s.tb, s.backend, s.options)
}

// Restart stops the server and starts it on the same data. Its clients follow it.
func (s *Server) Restart() {
	s.tb.Helper()
	s.stop()
	s.start()
}

// RestartWith is [Server.Restart] with other options.
func (s *Server) RestartWith(options Options) {
	s.tb.Helper()
	s.stop()
	s.options = options
	s.start()
}

// LoseStore closes the store under the running server, until [Server.Restart].
func (s *Server) LoseStore() {
	s.tb.Helper()
	if err := s.store.Close(); err != nil {
		s.tb.Fatalf("closing the store: %v", err)
	}
}

func (s *Server) start() {
	s.tb.Helper()
	st := s.backend.Open(s.tb)
	manager := txn.NewCachingManager(st, 16<<20)
	web := httptest.NewUnstartedServer(nil)
	s.store, s.txns, s.web = st, manager, web
	stopping, endStreams := context.WithCancel(context.Background())
	s.stop = sync.OnceFunc(func() {
		endStreams()
		web.Close()
		manager.Close()
		if err := st.Close(); err != nil {
			s.tb.Errorf("closing the store: %v", err)
		}
	})
	s.tb.Cleanup(s.stop)

	handler, err := s.publish(stopping, manager)
	if err != nil {
		s.tb.Fatalf("starting the server: %v", err)
	}
	web.Config.Handler, web.Config.ConnState = handler, s.narrow
	web.Start()
}

func (s *Server) publish(stopping context.Context, manager *txn.Manager) (http.Handler, error) {
	objects := tree.New(manager)
	s.tree = objects
	if _, err := objects.InitHashed(s.tb.Context(), passwordHash); err != nil {
		return nil, err
	}
	if s.options.Demo {
		if _, err := demo.Fill(s.tb.Context(), objects); err != nil {
			return nil, err
		}
	}
	if err := s.applyTypes(); err != nil {
		return nil, err
	}
	return publish.New(publish.Config{
		Tree:        objects,
		BasePath:    s.options.BasePath,
		CORSOrigins: s.options.CORSOrigins,
		Log:         s.log(),
		Metrics:     publish.NewMetrics(manager),

		TrustedProxies: s.trustedProxies(),
		Stopping:       stopping,
		Streams:        s.streamTimes(),
	})
}

func (s *Server) log() zerolog.Logger {
	if s.options.Log != nil {
		return zerolog.New(s.options.Log)
	}
	return zerolog.New(zerolog.NewTestWriter(s.tb)).Level(zerolog.ErrorLevel)
}

func (s *Server) applyTypes() error {
	if s.options.Types == nil {
		return nil
	}
	types, err := tree.ReadTypes(s.options.Types)
	if err != nil {
		return err
	}
	return s.tree.ApplyTypes(s.tb.Context(), types)
}
