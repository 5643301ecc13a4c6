package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
)

// problem is the server's account of why it refused a request.
type problem struct {
	Status int    `json:"status"`
	Detail string `json:"detail"`
}

func (p *problem) Error() string {
	return fmt.Sprintf("%d %s: %s", p.Status, http.StatusText(p.Status), p.Detail)
}

func readProblem(response *http.Response) error {
	var p problem
	if json.NewDecoder(response.Body).Decode(&p) != nil || p.Status != response.StatusCode {
		return fmt.Errorf("%s, and not in the words of an objserver; check --url", response.Status)
	}
	return &p
}

func hasStatus(err error, status int) bool {
	p, ok := errors.AsType[*problem](err)
	return ok && p.Status == status
}
