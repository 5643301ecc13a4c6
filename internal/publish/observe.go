package publish

import (
	"encoding/binary"
	"encoding/hex"
	"errors"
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
	id     string
	view   string
	err    error
	began  time.Time
	writer middleware.WrapResponseWriter
}

// status returns the status that was sent, or 0.
func (o *observation) status() int { return o.writer.Status() }

// isOwnFault is false of what fails because its caller hung up, or is turned away for load.
func (o *observation) isOwnFault(r *http.Request) bool {
	broke := o.err != nil && o.status() < http.StatusBadRequest
	return (broke || o.status() >= http.StatusInternalServerError) && r.Context().Err() == nil && !errors.Is(o.err, errShed)
}

// observe gives a request its id.
func observe(w http.ResponseWriter, r *http.Request) *observation {
	seen := &observation{id: r.Header.Get(headerRequestID), view: "none", began: time.Now(), writer: middleware.NewWrapResponseWriter(w, r.ProtoMajor)}
	if seen.id == "" || !plainID.MatchString(seen.id) {
		seen.id = hex.EncodeToString(binary.BigEndian.AppendUint64(make([]byte, 0, 8), rand.Uint64()))
	}
	w.Header()[headerRequestID] = []string{seen.id}
	return seen
}

// report gives an answered request a line in the log and a place in the metrics.
func (p *publisher) report(r *http.Request, seen *observation) {
	took, status := time.Since(seen.began), seen.status()
	if p.Metrics.count(r.Method, seen.view, status, took); seen.err != nil {
		p.failures.note(r, seen)
	}
	line := p.Log.Info()
	if seen.isOwnFault(r) {
		line = p.Log.Error().Err(seen.err)
	}
	if line.Enabled() {
		// The path stays encoded and the query is left out, since it holds users' data.
		line.Str("request_id", seen.id).Str("method", r.Method).Str("path", r.URL.EscapedPath()).Int("status", status).
			Float64("ms", float64(took.Microseconds())/1000).Msg("request")
	}
}
