package publish

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"regexp"
	"time"

	"github.com/go-chi/chi/v5/middleware"
)

const headerRequestID = "X-Request-Id"

// plainID is what a proxy's request id must look like to be kept.
var plainID = regexp.MustCompile(`^[A-Za-z0-9._:-]{1,64}$`)

// observation is what the log and the metrics learn of a request.
type observation struct {
	id   string
	view string
	err  error
	// status returns the status that was sent, or 0.
	status func() int
}

// isOwnFault is false of what fails because its caller hung up, or is turned away for load.
func (o *observation) isOwnFault(r *http.Request) bool {
	broke := o.err != nil && o.status() < http.StatusBadRequest
	return (broke || o.status() >= http.StatusInternalServerError) && r.Context().Err() == nil && !errors.Is(o.err, errShed)
}

type observationKey struct{}

func observationOf(ctx context.Context) *observation {
	return ctx.Value(observationKey{}).(*observation)
}

// observe gives each request an id, a line in the log and a place in the metrics.
func (p *publisher) observe(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		began := time.Now()
		seen := &observation{id: r.Header.Get(headerRequestID), view: "none"}
		if !plainID.MatchString(seen.id) {
			seen.id = fmt.Sprintf("%016x", rand.Uint64())
		}
		w.Header().Set(headerRequestID, seen.id)
		recorder := middleware.NewWrapResponseWriter(w, r.ProtoMajor)
		seen.status = recorder.Status
		next.ServeHTTP(recorder, r.WithContext(context.WithValue(r.Context(), observationKey{}, seen)))
		took, status := time.Since(began), recorder.Status()
		if p.Metrics.count(r.Method, seen.view, status, took); seen.err != nil {
			p.failures.note(r, seen)
		}

		line := p.Log.Info()
		if seen.isOwnFault(r) {
			line = p.Log.Error().Err(seen.err)
		}
		// The path stays encoded and the query is left out, since it holds users' data.
		line.Str("request_id", seen.id).Str("method", r.Method).Str("path", r.URL.EscapedPath()).Int("status", status).
			Float64("ms", float64(took.Microseconds())/1000).Msg("request")
	})
}
