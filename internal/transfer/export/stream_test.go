package export_test

import (
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"objserver/internal/apitest"
)

func TestSlowClientHoldsNothingAndSeesOneMoment(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		s.Put("/a/big/@file?parents=true", strings.Repeat("x", 6<<20)).Is(201) // more than the connection's buffers hold
		s.Put("/a/last", `{"n": 1}`).Is(201)
		slow, err := http.Get("http://admin:" + strings.ReplaceAll(apitest.Password, " ", "%20") + "@" + s.Address() + "/a/@export")
		if err != nil || slow.StatusCode != 200 || slow.ContentLength < 8<<20 {
			t.Fatalf("got %v, %v, want a length by which a break shows", slow, err)
		}
		defer slow.Body.Close()
		s.Patch("/a/last", `{"n": 2}`).Is(200)
		s.LoseStore() // which would wait for an open snapshot
		if text, err := io.ReadAll(slow.Body); err != nil || !strings.HasSuffix(string(text), `"n":1}`+"\n") {
			t.Errorf("got %d bytes and %v, want all as it was", len(text), err)
		}
		s.Get("/a/@export").Fails(503, "unavailable")
	})
}

func TestMissingBytesFailTheExport(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		s.Put("/a/@file", "bytes").Is(201)
		blobs, id := s.Transactions().Store().Blobs(), s.Blobs()[0]
		if err := blobs.Delete(t.Context(), id, time.Now().Add(time.Hour)); err != nil {
			t.Fatal(err)
		}
		s.Get("/@export").Fails(500, "internal")
		s.Get("/@backup").Fails(500, "internal")
		if err := blobs.Put(t.Context(), id, strings.NewReader("bytes")); err != nil {
			t.Fatal(err)
		}
	})
}
