package publish

import (
	"context"
	"errors"
	"net/http"
	"strconv"
	"time"

	"objserver/internal/access"
	"objserver/internal/object"
	"objserver/internal/tree"
)

var statuses = map[object.Kind]int{
	object.Internal:        http.StatusInternalServerError,
	object.Malformed:       http.StatusBadRequest,
	object.Unauthenticated: http.StatusUnauthorized,
	object.Forbidden:       http.StatusForbidden,
	object.NotFound:        http.StatusNotFound,
	object.NotAllowed:      http.StatusMethodNotAllowed,
	object.Conflict:        http.StatusConflict,
	object.Gone:            http.StatusGone,
	object.Precondition:    http.StatusPreconditionFailed,
	object.TooLarge:        http.StatusRequestEntityTooLarge,
	object.TooOften:        http.StatusTooManyRequests,
	object.Unsupported:     http.StatusUnsupportedMediaType,
	object.OutOfRange:      http.StatusRequestedRangeNotSatisfiable,
	object.Invalid:         http.StatusUnprocessableEntity,
	object.Unavailable:     http.StatusServiceUnavailable,
}

// asTold returns an error as the caller is told it.
func asTold(err error) *object.Error {
	e := object.AsError(err)
	if e.Kind == object.Internal && (errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)) {
		e = object.Errorf(object.Unavailable, "unavailable", "the request was cut short; nothing was changed")
	}
	return e
}

// problem returns the answer to an error, in the form of RFC 9457.
func (p *publisher) problem(r *http.Request, err error, requestID string) *response {
	e := asTold(err)
	status := statuses[e.Kind]
	doc := object.D("status", int64(status), "title", http.StatusText(status), "code", e.Code, "detail", e.Detail)
	if len(e.Faults) > 0 {
		faults := make([]any, len(e.Faults))
		for i, fault := range e.Faults {
			faults[i] = object.D("pointer", fault.Pointer, "detail", fault.Detail)
		}
		doc = doc.With("errors", faults)
	}
	for _, extra := range e.Extra {
		doc = doc.With(extra.Key, p.extraValue(extra.Value))
	}
	answer := jsonResponse(status, doc.With("requestId", requestID)).with("Content-Type", "application/problem+json")
	switch allowed, isMethod := errors.AsType[allowedMethods](err); {
	case isMethod:
		answer.with("Allow", string(allowed))
	case e.Kind == object.Unauthenticated:
		answer.with("WWW-Authenticate", challenge(r))
	case e.Kind == object.TooOften:
		wait, _ := errors.AsType[access.Wait](err)
		answer.with("Retry-After", strconv.Itoa(max(1, int(time.Duration(wait).Seconds()))))
	case e.Kind == object.Unavailable:
		answer.with("Retry-After", "1")
	}
	return answer
}

func (p *publisher) extraValue(value any) any {
	paths, ok := value.(tree.Paths)
	if !ok {
		return value
	}
	urls := make([]any, len(paths))
	for i, path := range paths {
		urls[i] = p.base.url(path)
	}
	return urls
}
