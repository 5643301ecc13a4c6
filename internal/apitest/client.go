package apitest

import (
	"encoding/base64"
	"fmt"
	"io"
	"net/http"
	"strings"
)

// Reporter is told of failed checks. The T of testing and of rapid are both one.
type Reporter interface {
	Helper()
	Errorf(format string, args ...any)
}

// Client sends requests with a fixed set of headers. It follows no redirect and
// is safe for concurrent use.
type Client struct {
	t      Reporter
	server *Server
	header http.Header
}

// With returns a client that also sends a header, or drops it if value is empty.
func (c *Client) With(name, value string) *Client {
	next := *c
	next.header = c.header.Clone()
	next.header.Del(name)
	if value != "" {
		next.header.Set(name, value)
	}
	return &next
}

// As returns a client that signs in with Basic.
func (c *Client) As(user, password string) *Client {
	return c.With("Authorization", "Basic "+base64.StdEncoding.EncodeToString([]byte(user+":"+password)))
}

// Anonymous returns a client that sends no credentials.
func (c *Client) Anonymous() *Client { return c.With("Authorization", "") }

// For returns a client that reports to t.
func (c *Client) For(t Reporter) *Client {
	next := *c
	next.t = t
	return &next
}

// Get sends a GET.
func (c *Client) Get(target string) *Answer {
	c.t.Helper()
	return c.Do(http.MethodGet, target, "")
}

// Put sends a PUT.
func (c *Client) Put(target, body string) *Answer {
	c.t.Helper()
	return c.Do(http.MethodPut, target, body)
}

// Post sends a POST.
func (c *Client) Post(target, body string) *Answer {
	c.t.Helper()
	return c.Do(http.MethodPost, target, body)
}

// Patch sends a PATCH.
func (c *Client) Patch(target, body string) *Answer {
	c.t.Helper()
	return c.Do(http.MethodPatch, target, body)
}

// Delete sends a DELETE.
func (c *Client) Delete(target string) *Answer {
	c.t.Helper()
	return c.Do(http.MethodDelete, target, "")
}

// Do sends a request and checks the answer against the OpenAPI description.
//
// The target is a path, base path included, and perhaps a query. It is sent as
// written but for the bytes that no URL may hold, so a filter can be plain JSON.
// A stream of events is read up to its first heartbeat.
func (c *Client) Do(method, target, body string) *Answer {
	c.t.Helper()
	answer := &Answer{t: c.t, request: strings.TrimSpace(method + " " + shorten(target) + " " + shorten(body))}
	if err := c.exchange(method, escapeUnsafe(target), body, answer); err != nil {
		answer.abandon("%v", err)
		return answer
	}
	return c.checked(method, target, body, answer)
}

func (c *Client) checked(method, target, body string, answer *Answer) *Answer {
	c.t.Helper()
	described := contract{basePath: c.server.options.BasePath}
	if err := described.check(method, target, body, answer); err != nil {
		reason, _, _ := strings.Cut(err.Error(), "\nSchema:")
		answer.failf("the answer breaks openapi.yaml: %s", reason)
	}
	return answer
}

func (c *Client) send(method, target, body string) (*http.Response, error) {
	web := c.server.web
	request, err := http.NewRequest(method, web.URL, strings.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.URL.Opaque, request.URL.RawQuery, _ = strings.Cut(target, "?")
	request.Header = c.header.Clone()
	return web.Client().Transport.RoundTrip(request)
}

func (c *Client) exchange(method, target, body string, answer *Answer) error {
	response, err := c.send(method, target, body)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	read := io.ReadAll
	if response.Header.Get("Content-Type") == mediaEvents {
		read = readUntilQuiet
	}
	text, err := read(response.Body)
	answer.Status, answer.Header, answer.Body = response.StatusCode, response.Header, string(text)
	return err
}

func escapeUnsafe(target string) string {
	var escaped strings.Builder
	for _, b := range []byte(target) {
		if b <= ' ' || b > '~' || strings.IndexByte("\"#;<>\\^`{|}", b) >= 0 {
			fmt.Fprintf(&escaped, "%%%02X", b)
		} else {
			escaped.WriteByte(b)
		}
	}
	return escaped.String()
}
