package faults

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"
)

var web = &http.Client{
	Timeout:       patience,
	Transport:     &http.Transport{MaxIdleConnsPerHost: 4096, IdleConnTimeout: 10 * time.Second},
	CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
}

var errDown = errors.New("the server is down, so nothing was sent")

type request struct{ method, path, body, key string }

func get(path string) request       { return request{method: "GET", path: path} }
func put(path, body string) request { return request{method: "PUT", path: path, body: body} }

// answer is what a client was told. Without a status, the error says why it was told nothing.
type answer struct {
	status int
	header http.Header
	body   string
	err    error
}

func (a answer) String() string {
	if a.err != nil {
		return a.err.Error()
	}
	return fmt.Sprintf("%d %.300s", a.status, a.body)
}

func (a answer) ok() bool { return a.status/100 == 2 }

// unavailable reports a 503 that says when to come back.
func (a answer) unavailable() bool { return a.status == 503 && a.header.Get("Retry-After") != "" }

// inDoubt reports whether a write may have happened though it was not acknowledged.
func (a answer) inDoubt() bool {
	return a.err != nil && !errors.Is(a.err, errDown) || a.unavailable() && strings.Contains(a.body, `"outcome_unknown"`)
}

func (a answer) overloaded() bool { return a.unavailable() && strings.Contains(a.body, "overloaded") }

func (a answer) decode(t *testing.T, into any) {
	t.Helper()
	must(t, json.Unmarshal([]byte(a.body), into))
}

// send may be called from any goroutine.
func (s *server) send(r request) answer {
	address := s.address.Load()
	if address == nil {
		return answer{err: errDown}
	}
	out, err := http.NewRequestWithContext(s.t.Context(), r.method, "http://"+*address+r.path, strings.NewReader(r.body))
	if err != nil {
		return answer{err: err}
	}
	if out.GetBody = nil; s.token != "" { // with GetBody, Go would repeat a request that has a key, unseen
		out.Header.Set("Authorization", "Bearer "+s.token)
	}
	if r.key != "" {
		out.Header.Set("Idempotency-Key", r.key)
	}
	return answerOf(web.Do(out))
}

func answerOf(response *http.Response, err error) answer {
	if err != nil {
		return answer{err: err}
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err != nil {
		return answer{err: err}
	}
	return answer{status: response.StatusCode, header: response.Header, body: string(body)}
}

func (s *server) expect(status int, r request) answer {
	s.t.Helper()
	got := s.send(r)
	if got.status != status {
		s.t.Fatalf("%s %s: got %v, want %d", r.method, r.path, got, status)
	}
	return got
}

// insist repeats a request for as long as it is a 503, and wants it to succeed.
func (s *server) insist(r request) (got answer) {
	s.t.Helper()
	eventually(s.t, "an answer to "+r.path, func() bool {
		got = s.send(r)
		return !got.unavailable()
	})
	if !got.ok() {
		s.t.Fatalf("%s %s: got %v", r.method, r.path, got)
	}
	return got
}
