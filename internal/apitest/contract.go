package apitest

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"

	"objserver/api"
	"objserver/internal/schema"
)

var description = sync.OnceValues(func() (*openapi3.T, error) {
	openapi3filter.RegisterBodyDecoder("application/geo+json", openapi3filter.JSONBodyDecoder)
	openapi3filter.RegisterBodyDecoder("text/html", openapi3filter.PlainBodyDecoder)
	for _, saved := range []string{"application/x-ndjson", "text/csv", "application/gzip", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"} {
		openapi3filter.RegisterBodyDecoder(saved, openapi3filter.FileBodyDecoder)
	}
	openapi3filter.RegisterBodyDecoder(mediaEvents, openapi3filter.PlainBodyDecoder)
	return openapi3.NewLoader().LoadFromData(api.OpenAPI)
})

// Description returns api/openapi.yaml, parsed. Callers must not change it.
func Description() (*openapi3.T, error) { return description() }

// contract checks answers against the description. It finds operations by
// itself, because no OpenAPI router lets a parameter span segments.
type contract struct {
	basePath string
}

func (c contract) check(method, target, body string, answer *Answer) error {
	doc, err := description()
	if err != nil {
		return err
	}
	route := c.route(target)
	responses := responsesOf(doc, method, route)
	if err := checkResponse(doc, responses, method, answer); err != nil {
		return fmt.Errorf("%s %s: %w", method, route, err)
	}
	if strings.HasSuffix(route, "/@batch") && answer.Status == http.StatusOK {
		return c.checkBatch(target, body, answer)
	}
	return nil
}

// route returns the path template that a target falls under.
func (c contract) route(target string) string {
	path, _, _ := strings.Cut(strings.TrimPrefix(target, c.basePath), "?")
	segments := strings.FieldsFunc(path, func(r rune) bool { return r == '/' })
	for i, segment := range segments {
		segments[i], _ = url.PathUnescape(segment)
	}
	names := slices.IndexFunc(segments, func(segment string) bool { return strings.HasPrefix(segment, "@") })
	if names < 0 {
		names = len(segments)
	}
	route := segments[names:]
	switch {
	case len(route) > 1 && route[0] == "@fields":
		route = []string{"@fields", "{field}"}
	case len(route) == 1 && schema.IsViewName(route[0][1:]):
		route[0] = "@{view}"
	case len(route) == 2 && slices.Contains([]string{"@users", "@groups", "@roles", "@tokens"}, route[0]):
		route[1] = "{name}"
	case len(route) == 2:
		route[1] = map[string]string{"@types": "{name}", "@id": "{id}", "@history": "{version}", "@trash": "{transaction}"}[route[0]]
	case len(route) == 3 && route[0] == "@transactions":
		route[1] = "{id}"
	}
	if names > 0 {
		route = append([]string{"{path}"}, route...)
	}
	return "/" + strings.Join(route, "/")
}

// responsesOf returns what a route may answer. Those that the description does
// not list follow the rules in its introduction.
func responsesOf(doc *openapi3.T, method, route string) *openapi3.Responses {
	if method == http.MethodHead {
		method = http.MethodGet
	}
	responses := openapi3.NewResponsesWithCapacity(4)
	if item := doc.Paths.Value(route); item != nil {
		if operation := item.GetOperation(method); operation != nil {
			return operation.Responses
		}
		if method == http.MethodOptions {
			return doc.Paths.Value("/").Options.Responses
		}
		responses.Set("405", doc.Components.Responses["MethodNotAllowed"])
	}
	responses.Set("400", doc.Components.Responses["BadRequest"])
	responses.Set("401", doc.Components.Responses["Unauthorized"])
	responses.Set("404", doc.Components.Responses["NotFound"])
	responses.Set("429", doc.Components.Responses["TooOften"])
	return responses
}

func checkResponse(doc *openapi3.T, responses *openapi3.Responses, method string, answer *Answer) error {
	response := responses.Status(answer.Status)
	if response == nil {
		return fmt.Errorf("the status %d is not documented", answer.Status)
	}
	for _, name := range []string{"ETag", "Location", "Transaction-Id"} {
		if answer.Header.Get(name) != "" && response.Value.Headers[name] == nil {
			return fmt.Errorf("the header %s is not documented", name)
		}
	}
	if answer.Status >= 400 && method != http.MethodHead && answer.Int("status") != answer.Status {
		return errors.New("the problem's status is not the answer's")
	}
	// A file may claim any media type, JSON among them, whatever its bytes are.
	isFile := strings.HasPrefix(answer.Header.Get("Content-Disposition"), "inline")
	if isFile && response.Value.Content["*/*"] == nil {
		return errors.New("a file's bytes are not documented")
	}
	// The library passes over HEAD, 304 and 307, so it is shown a 200 to a GET.
	operation := &openapi3.Operation{Responses: openapi3.NewResponses(openapi3.WithStatus(http.StatusOK, response))}
	return openapi3filter.ValidateResponse(context.Background(), &openapi3filter.ResponseValidationInput{
		RequestValidationInput: &openapi3filter.RequestValidationInput{
			Request: &http.Request{Method: http.MethodGet},
			Route:   &routers.Route{Spec: doc, Operation: operation},
		},
		Status:  http.StatusOK,
		Header:  answer.Header,
		Body:    io.NopCloser(strings.NewReader(answer.Body)),
		Options: &openapi3filter.Options{ExcludeResponseBody: method == http.MethodHead || isFile},
	})
}

func (c contract) checkBatch(target, body string, answer *Answer) error {
	var batch struct {
		Requests []struct{ Method, Path string }
	}
	if err := json.Unmarshal([]byte(body), &batch); err != nil {
		return err
	}
	if got := answer.Len("responses"); got != len(batch.Requests) {
		return fmt.Errorf("%d responses to %d requests", got, len(batch.Requests))
	}
	container, _, _ := strings.Cut(target, "@batch")
	for i, request := range batch.Requests {
		if !strings.HasPrefix(request.Path, "/") {
			request.Path = container + request.Path
		}
		part := answer.Part(i)
		inherit(part.Header, answer.Header, "X-Request-Id", "Content-Type")
		if err := c.check(strings.ToUpper(request.Method), request.Path, "", part); err != nil {
			return fmt.Errorf("response %d: %w", i, err)
		}
	}
	return nil
}

func inherit(part, whole http.Header, names ...string) {
	for _, name := range names {
		if part.Get(name) == "" {
			part.Set(name, whole.Get(name))
		}
	}
}
