// Package publish serves the tree over HTTP: it splits a URL into a path and a
// view, runs the view in a transaction, and writes the answer. It is the only
// package that knows statuses.
//
// A view may run more than once, and its answer is sent only after the commit, so
// it works on a request that was read in full and returns a response in full.
package publish

import (
	"context"
	"fmt"
	"io/fs"
	"net/http"
	"net/netip"
	"runtime/debug"
	"strconv"

	"github.com/go-chi/cors"
	"github.com/rs/zerolog"
	"golang.org/x/sync/semaphore"

	"objserver/internal/object"
	"objserver/internal/tree"
)

// Config is what a publisher needs.
type Config struct {
	Tree        *tree.Tree
	BasePath    string // such as /api, or empty
	CORSOrigins []string
	// TrustedProxies are those whose X-Forwarded headers count.
	TrustedProxies []netip.Prefix
	// Stopping, if set, ends the streams that would never end by themselves.
	Stopping context.Context
	Streams  StreamTimes
	Log      zerolog.Logger
	Metrics  *Metrics
	Admin    fs.FS // the browser UI, if any
	MapTiles MapTiles
}

type publisher struct {
	Config
	base        basePath
	views       []view
	origins     *http.CrossOriginProtection
	cors        *cors.Cors // nil if no origin is allowed
	failures    failures
	admission   *admission
	exporting   *semaphore.Weighted
	description func() (object.Doc, error)
	adminUI     func() (*adminUI, error)
}

// New returns the handler of the whole API.
func New(config Config) (http.Handler, error) {
	base, err := parseBasePath(config.BasePath)
	if err != nil {
		return nil, err
	}
	p := &publisher{
		Config: config, base: base, views: views(), description: onceDescription(),
		admission: newAdmission(config.Metrics), exporting: semaphore.NewWeighted(maxExporting),
		adminUI: onceAdmin(config.Admin, base, config.MapTiles),
	}
	if err := p.allowOrigins(); err != nil {
		return nil, err
	}
	return p, nil
}

// call is one run of a view.
type call struct {
	*publisher
	*request
	ctx     context.Context
	actor   tree.Actor
	http    *http.Request // with writer, for a view that streams its body
	writer  http.ResponseWriter
	session *tree.Session // nil for a view that stands outside transactions
}

// ServeHTTP needs no router: paths are traversed, and views know their own methods.
func (p *publisher) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	seen := observe(w, r)
	if p.cors == nil {
		p.answer(seen.writer, r, seen)
	} else {
		p.cors.Handler(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { p.answer(w, r, seen) })).ServeHTTP(seen.writer, r)
	}
	p.report(r, seen)
}

func (p *publisher) answer(w http.ResponseWriter, r *http.Request, seen *observation) {
	boundUnreadBody(w, r)
	answer, err := p.serve(w, r, seen)
	if err == nil && answer.stream != nil {
		err = answer.stream(w, r)
	} else if err == nil {
		err = p.admission.deliver(w, r, answer)
	}
	// Once a stream has begun, only a connection that closes early can tell of its failure.
	if seen.err = err; err != nil && seen.status() == 0 {
		p.problem(r, err, seen.id).write(w)
	}
}

func (p *publisher) serve(w http.ResponseWriter, r *http.Request, seen *observation) (answer *response, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	if answer := p.wayIn(r); answer != nil {
		seen.view = viewAdmin
		return answer, nil
	}
	c := &call{publisher: p, ctx: r.Context(), http: r, writer: w}
	if c.request, err = p.readRequest(r); err != nil {
		return nil, err
	}
	if seen.view = c.view.name; c.view.mode == open {
		return c.run()
	}
	if c.actor, err = p.actorOf(r); err != nil {
		return nil, err
	}
	if c.view.name == viewLogin { // credentials that have run out must not stand in the way of new ones
		c.actor.Credentials = nil
	}
	if err := p.checkOrigin(r); err != nil {
		return nil, err
	}
	return c.admit()
}

// transact runs the view in the kind of transaction that it asks for.
func (c *call) transact() (answer *response, err error) {
	inSession := func(session *tree.Session) (*response, error) {
		c.session = session
		return c.run()
	}
	switch c.view.mode {
	case writes:
		return c.commit(inSession)
	case reads:
		err = c.Tree.View(c.ctx, c.actor, func(session *tree.Session) (err error) {
			answer, err = inSession(session)
			return err
		})
		return answer, err
	default:
		return c.run()
	}
}

// commit makes a change, or tries it in a dry run.
func (c *call) commit(change func(*tree.Session) (*response, error)) (answer *response, err error) {
	inSession := func(session *tree.Session) (err error) {
		answer, err = c.once(session, change)
		return err
	}
	var transaction int64
	if c.dryRun {
		err = c.Tree.DryRun(c.ctx, c.actor, inSession)
	} else {
		transaction, err = c.Tree.Update(c.ctx, c.actor, inSession)
	}
	if err != nil {
		return nil, err
	}
	if transaction != 0 && answer.afterCommit != nil {
		if err := answer.afterCommit(context.WithoutCancel(c.ctx)); err != nil {
			c.Log.Warn().Err(err).Msg("a commit's last step is left to the sweep")
		}
	}
	return answer.committed(transaction), nil
}

func (c *call) run() (*response, error) {
	answer, err := c.view.handle(c)
	switch {
	case !c.isRead():
		return answer, err
	case err != nil:
		return c.redirect(err)
	}
	return c.conditional(answer)
}

// committed names the transaction in an answer, if there was one.
func (r *response) committed(transaction int64) *response {
	if transaction != 0 && r.header.Get("Transaction-Id") == "" { // a replay keeps the first
		r.header.Set("Transaction-Id", strconv.FormatInt(transaction, 10))
	}
	return r
}
