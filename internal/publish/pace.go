package publish

import (
	"io"
	"net/http"
	"slices"
	"time"
)

// A client that holds a body or an answer in our memory must move each step of it in time.
// Errors in setting a deadline are ignored, since not every writer has a connection.
const (
	stepBytes    = 32 << 10
	stepPatience = 20 * time.Second
	bodyPatience = 5 * time.Minute
)

// boundUnreadBody covers a body that no view reads, which net/http waits for before it answers.
func boundUnreadBody(w http.ResponseWriter, r *http.Request) {
	if r.ContentLength != 0 {
		_ = http.NewResponseController(w).SetReadDeadline(time.Now().Add(idlePatience))
	}
}

// paced returns a body that ends in an error if its sender falls behind.
func paced(w http.ResponseWriter, body io.Reader) io.Reader {
	connection, began, left := http.NewResponseController(w), time.Now(), 0
	return readerFunc(func(into []byte) (int, error) {
		if left <= 0 {
			left = stepBytes
			_ = connection.SetReadDeadline(time.Now().Add(min(stepPatience, bodyPatience-time.Since(began))))
		}
		n, err := body.Read(into)
		if left -= n; err == io.EOF {
			_ = connection.SetReadDeadline(time.Time{})
		}
		return n, err
	})
}

// writePaced sends an answer's body, and drops a client that falls behind.
func writePaced(w http.ResponseWriter, body []byte) {
	connection := http.NewResponseController(w)
	for step := range slices.Chunk(body, stepBytes) {
		_ = connection.SetWriteDeadline(time.Now().Add(stepPatience))
		if _, err := w.Write(step); err != nil {
			return // a client that has gone cannot be told
		}
	}
}
