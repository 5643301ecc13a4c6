package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"strings"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"objserver/internal/object"
)

const tokenVariable = "OBJSERVER_TOKEN"

// remote is an object on a running server, with the credentials to reach it.
type remote struct{ url *url.URL }

func parseRemote(text string) (remote, error) {
	parsed, err := url.Parse(text)
	if err != nil || parsed.Scheme != "http" && parsed.Scheme != "https" || parsed.Host == "" {
		// The text is not repeated, since it may hold a password.
		return remote{}, errors.New("the URL cannot be used; write it like http://user:password@127.0.0.1:8080/path")
	}
	return remote{parsed}, nil
}

// request returns a request for a view of the object. Its query is the URL's, with some parameters set.
func (r remote) request(ctx context.Context, method, view string, params url.Values, body io.Reader) (*http.Request, error) {
	target, query := *r.url, r.url.Query()
	for key, values := range params {
		query[key] = values
	}
	target.RawQuery, target.Fragment = query.Encode(), ""
	target.RawPath = strings.TrimSuffix(strings.TrimSuffix(target.EscapedPath(), "/"), "/"+view) + "/" + view
	target.Path, _ = url.PathUnescape(target.RawPath)
	request, err := http.NewRequestWithContext(ctx, method, target.String(), body)
	if token := os.Getenv(tokenVariable); err == nil && token != "" && target.User == nil {
		request.Header.Set("Authorization", "Bearer "+token)
	}
	return request, err
}

// problem is a server's refusal.
type problem struct {
	status int
	doc    object.Doc
}

func (p *problem) Error() string {
	message := fmt.Sprintf("the server answered %d: %s", p.status, cmp.Or(object.At[string](p.doc, "detail"), http.StatusText(p.status)))
	if p.status == http.StatusUnauthorized {
		message += " (give credentials in the URL, or a token in " + tokenVariable + ")"
	}
	return message
}

// exchange returns the answer to a request, for the caller to close, or else an error: a *problem if the server refused.
func exchange(request *http.Request) (*http.Response, error) {
	answer, err := http.DefaultClient.Do(request)
	if err != nil || answer.StatusCode < http.StatusMultipleChoices {
		return answer, err
	}
	defer answer.Body.Close()
	text, _ := io.ReadAll(io.LimitReader(answer.Body, 16<<20)) // the status says enough without it
	value, _ := object.ParseJSON(text)
	doc, _ := value.(object.Doc)
	return nil, &problem{answer.StatusCode, doc}
}

// progress returns a bar of bytes, which shows only on a terminal. A size of -1 is unknown.
func progress(size int64, what string) *progressbar.ProgressBar {
	if !term.IsTerminal(int(os.Stderr.Fd())) {
		return progressbar.DefaultBytesSilent(size, what)
	}
	return progressbar.DefaultBytes(size, what)
}
