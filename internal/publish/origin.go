package publish

import (
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/go-chi/cors"

	"objserver/internal/object"
)

const anyOrigin = "*"

// allowOrigins lets the pages of the configured origins use the API. With "*",
// any page can, but only with credentials that it sets itself.
func (p *publisher) allowOrigins() error {
	p.origins = http.NewCrossOriginProtection()
	var origins []string
	for _, origin := range p.CORSOrigins {
		origin = strings.TrimSuffix(origin, "/")
		if origins = append(origins, origin); origin == anyOrigin {
			continue
		}
		if err := p.origins.AddTrustedOrigin(origin); err != nil {
			return fmt.Errorf("the CORS origin cannot be used: %w; write it like https://app.example.com", err)
		}
	}
	if len(origins) > 0 {
		p.cors = cors.New(cors.Options{
			AllowedOrigins: origins, AllowedMethods: knownMethods(), AllowedHeaders: []string{"*"},
			ExposedHeaders: []string{"ETag", "Location", "Transaction-Id", "Retry-After", "Allow",
				"Accept-Ranges", "Content-Range", "Content-Disposition", headerRequestID, headerReplayed},
			AllowCredentials: !slices.Contains(origins, anyOrigin), MaxAge: 600,
		})
	}
	return nil
}

// checkOrigin refuses a write that a page of another origin has a browser send,
// as it would with the Basic credentials that it remembers.
func (p *publisher) checkOrigin(r *http.Request) error {
	// A JSON body or any method but POST needs a preflight, which under "*" allows no remembered credentials.
	preflighted := r.Method != http.MethodPost || strings.HasPrefix(r.Header.Get("Content-Type"), mediaJSON)
	if host := p.forwarded(r, "X-Forwarded-Host"); host != "" {
		r = r.Clone(r.Context())
		r.Host = host
	}
	if p.origins.Check(r) == nil || preflighted && slices.Contains(p.CORSOrigins, anyOrigin) {
		return nil
	}
	return object.Errorf(object.Forbidden, "forbidden", "pages of the origin %s may not write here; see --cors-origin", object.Quote(r.Header.Get("Origin")))
}
