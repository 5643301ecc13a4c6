package publish_test

import (
	"strings"
	"testing"

	"objserver/internal/apitest"
)

func TestHealthAndReadiness(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		guest := s.Anonymous()
		guest.Get("/@health").Is(200).Equals("", `{"status": "ok"}`)
		guest.Get("/@ready").Is(200).Equals("", `{"status": "ok"}`)

		s.LoseStore()
		guest.Get("/@health").Is(200)
		guest.Get("/@ready").Fails(503, "unavailable")
		s.Get("/").Fails(503, "unavailable")
		s.Put("/a", `{}`).Fails(503, "unavailable")

		s.Restart()
		guest.Get("/@ready").Is(200)
		s.Get("/@items").Lists("")
	})
}

func TestMetrics(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		s.Make("/private")
		s.Get("/private/@items").Is(200)
		s.Get("/private/@privateview").Is(404)
		s.Get("/@types/PrivateType").Is(404)
		s.Do("PRIVATE", "/private", "").Is(405)

		metrics := s.Get("/@metrics").Is(200).Contains("requests_total", "seconds_bucket", "commits_total", "retries_total", `"201"`)
		for line := range strings.Lines(metrics.Body) {
			if strings.Contains(strings.ToLower(line), "private") {
				t.Errorf("a label holds what a caller chose: %s", line)
			}
		}
	})
}
