package publish

import (
	"maps"
	"net/http"
	"strconv"

	"objserver/internal/object"
)

// response is a whole answer.
type response struct {
	status int
	header http.Header
	body   []byte
}

func empty(status int) *response { return &response{status: status, header: http.Header{}} }

func jsonResponse(status int, value any) *response {
	r := empty(status).with("Content-Type", mediaJSON)
	r.body = append(object.AppendJSON(make([]byte, 0, 512), value), '\n')
	return r
}

func (r *response) with(header, value string) *response {
	r.header.Set(header, value)
	return r
}

func (r *response) write(w http.ResponseWriter) {
	header := w.Header()
	maps.Copy(header, r.header)
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Cache-Control", "no-cache")
	if r.body != nil {
		header.Set("Content-Length", strconv.Itoa(len(r.body)))
	}
	w.WriteHeader(r.status)
	_, _ = w.Write(r.body) // a client that has gone cannot be told
}
