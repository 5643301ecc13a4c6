package publish_test

import (
	"context"
	"errors"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"objserver/internal/apitest"
	"objserver/internal/publish"
	"objserver/internal/store"
	"objserver/internal/store/storetest"
	"objserver/internal/tree"
	"objserver/internal/txn"
)

func (s site) recentFailures() {
	first := s.Get("/gone?fields=private").Is(404).Text("requestId")
	s.With("X-Request-Id", "second").Put("/new", `{`).Is(400)
	s.Get("/").Is(200)
	s.Get("/@errors").Is(200).Equals("items.0.requestId", `"second"`).Equals("items.1.requestId", `"`+first+`"`)
	s.Get("/@errors?requestId=" + first).Lacks("items.0.cause").
		Has(`{"items": [{"method": "GET", "path": "/gone", "status": 404, "code": "not_found"}]}`)
	s.Get("/@errors?requestId=none").Equals("items", `[]`)
}

// brokenStore fails its next read once it is given a fault.
type brokenStore struct {
	store.Store
	fault error
}

func (b *brokenStore) View(ctx context.Context, fn func(store.Reader) error) error {
	if fault := b.fault; fault != nil {
		b.fault = nil
		return fault
	}
	return b.Store.View(ctx, fn)
}

func TestAFloodOfFailuresKeepsTheServersOwnFault(t *testing.T) {
	t.Parallel()
	broken := &brokenStore{Store: storetest.New(t, "bolt").Open(t)}
	txns := txn.NewManager(broken)
	defer txns.Close()
	objects := tree.New(txns)
	_, errInit := objects.Init(t.Context(), apitest.Password)
	handler, err := publish.New(publish.Config{Tree: objects, Log: zerolog.Nop(), Metrics: publish.NewMetrics(txns)})
	if err != nil || errInit != nil {
		t.Fatal(err, errInit)
	}
	get := func(ctx context.Context, target string, fault error) string {
		broken.fault = fault
		request, answer := httptest.NewRequestWithContext(ctx, http.MethodGet, target, nil), httptest.NewRecorder()
		request.SetBasicAuth("admin", apitest.Password)
		handler.ServeHTTP(answer, request)
		return answer.Body.String()
	}
	if told := get(t.Context(), "/", errors.New("the disk is on fire")); strings.Contains(told, "fire") {
		t.Errorf("the caller was told %s", told)
	}
	hungUp, hangUp := context.WithCancel(t.Context())
	hangUp()
	for range 120 {
		get(t.Context(), "/missing", nil)
		get(hungUp, "/", context.Canceled)
	}
	listed := get(t.Context(), "/@errors", nil)
	for text, want := range map[string]int{`"cause":"the disk is on fire"`: 1, `"code":"internal"`: 1, `"code":"not_found"`: 50, `"code":"unavailable"`: 50} {
		if got := strings.Count(listed, text); got != want {
			t.Errorf("%s is listed %d times, want %d", text, got, want)
		}
	}
}
