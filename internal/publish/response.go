package publish

import (
	"context"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"sync"

	"objserver/internal/object"
)

// response is a whole answer.
type response struct {
	status int
	header http.Header
	body   []byte
	// afterCommit, if set, finishes what a write cannot do inside its transaction.
	afterCommit func(context.Context) error
	// stream, if set, writes the whole answer itself, once the transaction has ended.
	stream func(http.ResponseWriter, *http.Request) error
}

func empty(status int) *response { return &response{status: status, header: http.Header{}} }

// scratch holds buffers to write JSON in, which spares each answer the growing of its own.
var scratch = sync.Pool{New: func() any { return new([]byte) }}

const maxScratch = 1 << 20

func jsonResponse(status int, value any) *response {
	r := empty(status).with("Content-Type", mediaJSON)
	buffer := scratch.Get().(*[]byte)
	*buffer = append(object.AppendJSON((*buffer)[:0], value), '\n')
	if r.body = *buffer; cap(*buffer) <= maxScratch {
		r.body = slices.Clone(*buffer)
		scratch.Put(buffer)
	}
	return r
}

func (r *response) with(header, value string) *response {
	r.header.Set(header, value)
	return r
}

func (r *response) writeHeaders(w http.ResponseWriter) {
	header := w.Header()
	varied := header["Vary"]
	maps.Copy(header, r.header)
	if len(varied) > 0 {
		header["Vary"] = slices.Concat(varied, r.header["Vary"])
	}
	header["X-Content-Type-Options"] = []string{"nosniff"}
	if r.header["Cache-Control"] == nil {
		// Private, since a shared cache would not tell a caller with a cookie from one without.
		header["Cache-Control"] = []string{"private, no-cache"}
	}
}

func (r *response) write(w http.ResponseWriter) {
	if r.writeHeaders(w); r.body != nil {
		w.Header()["Content-Length"] = []string{strconv.Itoa(len(r.body))}
	}
	w.WriteHeader(r.status)
	writePaced(w, r.body)
}
