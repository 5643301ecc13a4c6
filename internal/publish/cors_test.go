package publish_test

import (
	"strings"
	"testing"

	"objserver/internal/apitest"
)

const (
	friendlyOrigin = "https://app.example"
	allowOrigin    = "Access-Control-Allow-Origin"
)

func TestCORS(t *testing.T) {
	apitest.RunWith(t, apitest.Options{CORSOrigins: []string{friendlyOrigin}}, func(t *testing.T, s *apitest.Server) {
		friend := s.With("Origin", friendlyOrigin)
		created := friend.Put("/a", `{}`).Is(201).HasHeader(allowOrigin, friendlyOrigin)
		exposed := strings.ToLower(created.Header.Get("Access-Control-Expose-Headers"))
		for _, name := range []string{"etag", "location", "transaction-id", "x-request-id"} {
			if !strings.Contains(exposed, name) {
				t.Errorf("%s is not among the exposed headers: %s", name, exposed)
			}
		}
		friend.Anonymous().Get("/a").Is(401).HasHeader(allowOrigin, friendlyOrigin)

		preflight := friend.Anonymous().
			With("Access-Control-Request-Method", "PATCH").
			With("Access-Control-Request-Headers", "authorization,content-type,if-match,if-none-match,slug")
		preflight.Do("OPTIONS", "/a", "").Is(200).
			HasHeader(allowOrigin, friendlyOrigin).HasHeader("Access-Control-Allow-Methods", "PATCH")

		preflight.With("Origin", "https://other.example").Do("OPTIONS", "/a", "").HasHeader(allowOrigin, "")
		s.With("Origin", "https://other.example").Get("/a").HasHeader(allowOrigin, "")
	})
}

func TestNoCORSByDefault(t *testing.T) {
	apitest.Run(t, func(_ *testing.T, s *apitest.Server) {
		c := s.With("Origin", friendlyOrigin)
		c.Get("/").Is(200).HasHeader(allowOrigin, "")
		c.With("Access-Control-Request-Method", "PUT").Do("OPTIONS", "/", "").HasHeader(allowOrigin, "")
	})
}

func TestPagesOfOtherOriginsCannotWrite(t *testing.T) {
	apitest.RunWith(t, apitest.Options{CORSOrigins: []string{friendlyOrigin}}, func(_ *testing.T, s *apitest.Server) {
		form := s.With("Content-Type", "application/x-www-form-urlencoded").With("Sec-Fetch-Site", "cross-site")
		s.Unchanged(func() {
			form.With("Origin", "https://other.example").Post("/", `{}`).Fails(403, "forbidden", "other.example")
		})
		form.With("Origin", friendlyOrigin).Post("/", `{}`).Is(201)
	})
}

func TestAnyOrigin(t *testing.T) {
	apitest.RunWith(t, apitest.Options{CORSOrigins: []string{"*"}}, func(_ *testing.T, s *apitest.Server) {
		page := s.With("Origin", "https://other.example")
		page.With("Content-Type", "application/json").Post("/", `{}`).Is(201).
			HasHeader(allowOrigin, "*").HasHeader("Access-Control-Allow-Credentials", "")
		s.Unchanged(func() {
			page.Post("/", `{}`).Fails(403, "forbidden")
			page.With("Content-Type", "text/plain").Post("/", `{}`).Fails(403, "forbidden")
		})
	})
}
