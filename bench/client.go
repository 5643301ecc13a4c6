package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"time"
)

// password is that of every server's administrator, and of the benchmark's caller.
const password = "only-on-loopback"

// request is what wrk or a client sends.
type request struct {
	method, path string
	body         []byte
}

func get(path string, params ...any) request {
	query := url.Values{}
	for i := 0; i < len(params); i += 2 {
		query.Set(params[i].(string), fmt.Sprint(params[i+1]))
	}
	if len(query) > 0 {
		path += "?" + query.Encode()
	}
	return request{method: http.MethodGet, path: path}
}

func post(path string, body any) request  { return request{http.MethodPost, path, marshal(body)} }
func put(path string, body any) request   { return request{http.MethodPut, path, marshal(body)} }
func patch(path string, body any) request { return request{http.MethodPatch, path, marshal(body)} }

// text is JSON that is written out already.
type text string

func marshal(value any) []byte {
	if written, ok := value.(text); ok {
		return []byte(written)
	}
	return must(json.Marshal(value))
}

func unmarshal[T any](body []byte) (value T) {
	check(json.Unmarshal(body, &value))
	return value
}

type client struct {
	ctx           context.Context
	url           string
	authorization string
}

func (c client) try(r request) ([]byte, error) {
	asked := must(http.NewRequestWithContext(c.ctx, r.method, c.url+r.path, bytes.NewReader(r.body)))
	if asked.Header.Set("Content-Type", "application/json"); c.authorization != "" {
		asked.Header.Set("Authorization", c.authorization)
	}
	answer, err := http.DefaultClient.Do(asked)
	if err != nil {
		return nil, err
	}
	defer answer.Body.Close()
	body, err := io.ReadAll(answer.Body)
	if err == nil && answer.StatusCode >= http.StatusMultipleChoices {
		err = fmt.Errorf("%s %s: %s: %.500s", r.method, r.path, answer.Status, body)
	}
	return body, err
}

func (c client) send(r request) []byte { return must(c.try(r)) }

func (c client) ask(r request) answer { return unmarshal[answer](c.send(r)) }

func (c client) timed(r request) time.Duration {
	began := time.Now()
	c.send(r)
	return time.Since(began)
}

// answer is a person or a page of them, as any of the subjects gives it.
type answer struct {
	person
	ID         string   `json:"id"`
	MongoID    string   `json:"_id"`
	Items      []answer `json:"items"`
	EveItems   []answer `json:"_items"`
	Total      int      `json:"total"`
	TotalItems int      `json:"totalItems"`
	Meta       *answer  `json:"_meta"`
	Next       string   `json:"next"`
	Token      string   `json:"token"`
}

func (a answer) key() string { return a.ID + a.MongoID }

func (a answer) items() []answer { return append(a.Items, a.EveItems...) }

func (a answer) total() int {
	if a.Meta != nil {
		return a.Meta.Total
	}
	return a.Total + a.TotalItems
}
