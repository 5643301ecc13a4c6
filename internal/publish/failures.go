package publish

import (
	"cmp"
	"net/http"
	"slices"
	"sync"

	"objserver/internal/object"
)

// keptFailures is how many are kept of the server's faults, and how many of the callers'.
const keptFailures = 100

// failures is this process's log of recent failures. A flood of refusals does not push out the server's own faults.
type failures struct {
	mu          sync.Mutex
	own, others []failure
	count       int64
}

type failure struct {
	nth int64
	doc object.Doc
}

func (f *failures) note(r *http.Request, seen *observation) {
	e := asTold(seen.err)
	status := seen.status()
	doc := object.D("requestId", seen.id, "time", object.Now(), "method", object.Shorten(r.Method), "path", object.Clip(r.URL.EscapedPath(), 1024),
		"status", int64(status), "code", e.Code, "detail", object.Clip(e.Detail, 1024))
	kept := &f.others
	if seen.isOwnFault(r) {
		doc, kept = doc.With("cause", object.Clip(seen.err.Error(), 16<<10)), &f.own
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.count++
	*kept = append((*kept)[max(0, len(*kept)+1-keptFailures):], failure{f.count, doc})
}

func (c *call) recentFailures() (*response, error) {
	if err := c.session.RequireManager(); err != nil {
		return nil, err
	}
	c.failures.mu.Lock()
	all := slices.Concat(c.failures.own, c.failures.others)
	c.failures.mu.Unlock()
	slices.SortFunc(all, func(a, b failure) int { return cmp.Compare(b.nth, a.nth) })
	if id, given := c.params.Get("requestId"); given {
		all = slices.DeleteFunc(all, func(f failure) bool { return object.At[any](f.doc, "requestId") != id })
	}
	return itemsResponse(all, func(f failure) object.Doc { return f.doc }), nil
}
