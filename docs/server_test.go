package docs

import (
	"net/http/httptest"
	"testing"

	"github.com/rs/zerolog"

	"objserver/internal/demo"
	"objserver/internal/publish"
	"objserver/internal/store/storetest"
	"objserver/internal/tree"
	"objserver/internal/txn"
)

// password needs no quotes in a shell.
const password = "correct-horse-battery"

// serveDemo starts a server as --demo does, and returns its URL.
func serveDemo(t *testing.T, backend storetest.Backend) string {
	manager := txn.NewManager(backend.Open(t))
	t.Cleanup(manager.Close)
	objects := tree.New(manager)
	if _, err := objects.Init(t.Context(), password); err != nil {
		t.Fatal(err)
	}
	if _, err := demo.Fill(t.Context(), objects); err != nil {
		t.Fatal(err)
	}
	log := zerolog.New(zerolog.NewTestWriter(t)).Level(zerolog.ErrorLevel)
	handler, err := publish.New(publish.Config{Tree: objects, Log: log, Metrics: publish.NewMetrics(manager)})
	if err != nil {
		t.Fatal(err)
	}
	web := httptest.NewServer(handler)
	t.Cleanup(web.Close)
	return web.URL
}
