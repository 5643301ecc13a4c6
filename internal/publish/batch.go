package publish

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"

	"objserver/internal/object"
)

const (
	viewBatch      = "@batch"
	maxAnswerBytes = 256 << 20 // of all of a batch's answers
)

func (c *call) batch() (*response, error) {
	entries, err := c.batchEntries()
	if err != nil {
		return nil, err
	}
	if len(c.path) > 0 { // the root is there, whether the caller may see it or not
		if _, err := c.session.Get(c.path); err != nil {
			return nil, err
		}
	}
	var afterwards []func(context.Context) error
	answers, size := make([]any, len(entries)), 0
	for i, entry := range entries {
		answer, err := c.runEntry(entry)
		if err != nil {
			return nil, atIndex(i, err)
		}
		if size += len(answer.body); size > maxAnswerBytes {
			return nil, atIndex(i, object.Exceeds("the answers are past the limit of %d MiB for one batch", maxAnswerBytes>>20))
		}
		if answers[i] = answer.inBatch(); answer.afterCommit != nil {
			afterwards = append(afterwards, answer.afterCommit)
		}
	}
	whole := jsonResponse(http.StatusOK, object.D("responses", answers))
	whole.afterCommit = func(ctx context.Context) (err error) {
		for _, finish := range afterwards {
			err = errors.Join(err, finish(ctx))
		}
		return err
	}
	return whole, nil
}

func (c *call) batchEntries() ([]any, error) {
	body, err := c.doc("")
	if object.Is(err, object.Invalid) {
		return nil, blameEntry(object.AsError(err))
	} else if err != nil {
		return nil, err
	}
	entries, ok := object.At[any](body, "requests").([]any)
	switch {
	case !ok:
		return nil, object.BadRequest(`a batch is {"requests": [{"method", "path", "headers", "body"}, …]}`)
	case len(entries) > maxListed:
		return nil, object.Exceeds("the batch has %d requests, past the limit of 10,000", len(entries))
	}
	return entries, checkKeys(body, "requests")
}

// blameEntry turns the faults that parsing found in a batch into those of the first request that has any.
func blameEntry(e *object.Error) error {
	var index int
	if _, err := fmt.Sscanf(e.Faults[0].Pointer, "/requests/%d/body", &index); err != nil {
		return e
	}
	var own object.Faults
	for _, fault := range e.Faults {
		if pointer, ok := strings.CutPrefix(fault.Pointer, fmt.Sprintf("/requests/%d/body", index)); ok {
			own.Add(pointer, "%s", fault.Detail)
		}
	}
	return atIndex(index, own.Err())
}

func atIndex(index int, err error) error {
	if object.Is(err, object.Internal) {
		return err
	}
	return object.AsError(err).With("index", int64(index))
}

func (c *call) runEntry(entry any) (*response, error) {
	if err := c.session.Context().Err(); err != nil {
		return nil, err
	}
	inner := *c
	var err error
	switch inner.request, err = c.entryRequest(entry); {
	case err != nil:
		return nil, err
	case inner.view.mode != reads && inner.view.mode != writes || inner.view.name == viewBatch || inner.view.signsIn:
		return nil, object.BadRequest("%s cannot be in a batch", strings.TrimSpace(inner.method+" "+cmp.Or(inner.view.name, "with files")))
	case inner.dryRun:
		return nil, object.BadRequest("dry_run belongs on the batch as a whole")
	}
	if err := c.session.Renew(); err != nil {
		return nil, err
	}
	answer, err := inner.run()
	switch {
	case err != nil:
	case answer.stream != nil:
		return nil, object.BadRequest("a stream, such as a file's bytes, cannot be in a batch; for the object, use @json")
	case inner.method == http.MethodHead:
		answer.body = nil
	}
	return answer, err
}

func (c *call) entryRequest(entry any) (*request, error) {
	doc, err := asDoc(entry, "a request")
	if err != nil {
		return nil, err
	}
	method, hasMethod, errMethod := optionalText(doc, "method")
	target, hasPath, errPath := optionalText(doc, "path")
	header, errHeader := entryHeader(object.At[any](doc, "headers"))
	if err := cmp.Or(checkKeys(doc, "method", "path", "headers", "body"), errMethod, errPath, errHeader); err != nil {
		return nil, err
	}
	if !hasMethod || !hasPath {
		return nil, object.BadRequest("a request needs its method and its path")
	}
	encoded, rawQuery, _ := strings.Cut(target, "?")
	segments, err := c.entrySegments(encoded)
	if err != nil {
		return nil, err
	}
	r, err := c.newRequest(strings.ToUpper(method), segments, rawQuery, header)
	if body, given := doc.Get("body"); given && err == nil {
		r.body = func() (any, error) { return body, nil }
	}
	return r, asBadName(r, err, encoded, segments)
}

func (c *call) entrySegments(encoded string) ([]string, error) {
	if !strings.HasPrefix(encoded, "/") {
		return object.SplitPath(strings.TrimSuffix(c.path.String(), "/") + "/" + encoded)
	}
	segments, err := object.SplitPath(encoded)
	segments, _ = c.base.strip(segments)
	return segments, err
}

func entryHeader(value any) (http.Header, error) {
	if value == nil {
		return nil, nil
	}
	doc, err := asDoc(value, "headers")
	header := http.Header{}
	for _, field := range doc {
		text, ok := field.Value.(string)
		if !ok {
			return nil, object.BadRequest("the header %s must be a string", object.Quote(field.Key))
		}
		header.Add(field.Key, text)
	}
	for _, name := range []string{"Authorization", headerIdempotencyKey} {
		if header.Get(name) != "" {
			return nil, object.BadRequest("%s belongs on the batch as a whole", name)
		}
	}
	return header, err
}

// inBatch returns the answer as a batch lists it.
func (r *response) inBatch() object.Doc {
	headers := object.Doc{}
	for _, name := range slices.Sorted(maps.Keys(r.header)) {
		// Header names have no case, but a JSON object's keys do.
		headers = headers.With(strings.Replace(name, "Etag", "ETag", 1), r.header.Get(name))
	}
	doc := object.D("status", int64(r.status), "headers", headers)
	if r.body != nil && !strings.HasSuffix(r.header.Get("Content-Type"), "json") {
		doc = doc.With("body", string(r.body))
	} else if r.body != nil {
		doc = doc.With("body", object.RawJSON(bytes.TrimSpace(r.body)))
	}
	return doc
}
