package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
)

// client calls one objserver. The paths it takes are percent-encoded, and lack the base path.
type client struct {
	origin, basePath string
	user, password   string
}

// newClient signs in as the address says, or else as admin.
func newClient(address, adminPassword string) (*client, error) {
	parsed, err := url.Parse(address)
	if err != nil || parsed.Host == "" || (parsed.Scheme != "http" && parsed.Scheme != "https") {
		// Neither the address nor the parser's error is repeated, since they may hold a password.
		return nil, errors.New("--url must look like http://127.0.0.1:8080 or http://admin:PASSWORD@127.0.0.1:8080")
	}
	c := &client{
		origin:   parsed.Scheme + "://" + parsed.Host,
		basePath: strings.TrimRight(parsed.EscapedPath(), "/"),
		user:     "admin",
		password: adminPassword,
	}
	if user := parsed.User.Username(); user != "" {
		c.user = user
	}
	if password, ok := parsed.User.Password(); ok {
		c.password = password
	}
	if c.password == "" {
		return nil, fmt.Errorf("no password: set %s to the one that the server printed at its first start", passwordVariable)
	}
	return c, nil
}

func (c *client) base() string { return c.origin + c.basePath }

func (c *client) anonymous() *client { return &client{origin: c.origin, basePath: c.basePath} }

func (c *client) get(ctx context.Context, path string, answer any) error {
	return c.call(ctx, http.MethodGet, path, nil, answer)
}

// call sends body and decodes the answer, where they are not nil. A refusal is a *problem.
func (c *client) call(ctx context.Context, method, path string, body, answer any) error {
	request, err := c.newRequest(ctx, method, path, body)
	if err != nil {
		return err
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return fmt.Errorf("no answer from %s (%w); start a server with `go run ./cmd/objserver serve`, or name one with --url",
			c.base(), errors.Unwrap(err))
	}
	defer response.Body.Close()

	switch {
	case response.StatusCode == http.StatusUnauthorized:
		return fmt.Errorf("%s refused the password of %s; give the right one in %s or in --url", c.base(), c.user, passwordVariable)
	case response.StatusCode >= http.StatusMultipleChoices:
		err = readProblem(response)
	case answer == nil:
		_, err = io.Copy(io.Discard, response.Body) // or the connection would not be reused
	default:
		err = json.NewDecoder(response.Body).Decode(answer)
	}
	if err != nil {
		return fmt.Errorf("%s %s: %w", method, request.URL.Path, err)
	}
	return nil
}

func (c *client) newRequest(ctx context.Context, method, path string, body any) (*http.Request, error) {
	var encoded bytes.Buffer
	if body != nil {
		if err := json.NewEncoder(&encoded).Encode(body); err != nil {
			return nil, err
		}
	}
	request, err := http.NewRequestWithContext(ctx, method, c.base()+path, &encoded)
	if err != nil {
		return nil, err
	}
	if body != nil {
		request.Header.Set("Content-Type", "application/json")
	}
	if c.user != "" {
		request.SetBasicAuth(c.user, c.password)
	}
	return request, nil
}

// page is one answer of @items, @search or @geo.
type page[Item any] struct {
	Items []Item `json:"items"`
	Total int    `json:"total"`
	Next  string `json:"next"`
}

// listAll follows a listing to its end.
func listAll[Item any](ctx context.Context, c *client, path string) ([]Item, error) {
	var items []Item
	for path != "" {
		var answer page[Item]
		if err := c.get(ctx, path, &answer); err != nil {
			return nil, err
		}
		items = append(items, answer.Items...)
		path = strings.TrimPrefix(answer.Next, c.basePath)
	}
	return items, nil
}
