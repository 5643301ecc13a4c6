package publish

import (
	"cmp"
	"crypto/sha256"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"unicode/utf8"

	"objserver/internal/object"
	"objserver/internal/query"
)

// request is what a view is asked, over HTTP or in a batch.
type request struct {
	method string
	path   object.Path
	view   *view
	// arguments are the segments after the view's name, or the name of a page view.
	arguments []string
	tail      string // the view and the query, encoded
	params    object.Doc
	dryRun    bool
	header    http.Header
	// content returns a digest of the body.
	content func() [sha256.Size]byte
	// body parses the JSON body, once. It is nil if there is none.
	body func() (any, error)
}

func (p *publisher) readRequest(r *http.Request) (*request, error) {
	// EscapedPath alone would encode the path anew if any byte in it should have been encoded, and lose a %2F.
	encoded := cmp.Or(r.URL.RawPath, r.URL.EscapedPath())
	segments, err := object.SplitPath(encoded)
	if err != nil {
		return nil, err
	}
	segments, below := p.base.strip(segments)
	if !below {
		return nil, object.Errorf(object.NotFound, "not_found", "this server's paths start with %s", p.base.prefix)
	}
	req, err := p.newRequest(r.Method, segments, r.URL.RawQuery, r.Header)
	return req, asBadName(req, err, encoded, segments)
}

// asBadName reads an unknown view as a bad name if its @ was encoded, as only data is.
func asBadName(r *request, err error, encoded string, segments []string) error {
	if (object.Is(err, object.NotFound) || err == nil && r.view.name == viewPage) && !strings.Contains("/"+encoded, "/@") {
		_, err = object.PathOf(segments)
	}
	return err
}

func (p *publisher) newRequest(method string, segments []string, rawQuery string, header http.Header) (r *request, err error) {
	names := slices.IndexFunc(segments, func(segment string) bool { return strings.HasPrefix(segment, "@") })
	if names < 0 {
		names = len(segments)
	}
	r = &request{method: method, header: header, content: func() (none [sha256.Size]byte) { return none }}
	for _, segment := range segments[names:] {
		r.tail += "/" + url.PathEscape(segment)
	}
	if rawQuery != "" {
		r.tail += "?" + rawQuery
	}
	if r.path, err = object.PathOf(segments[:names]); err != nil {
		return nil, err
	}
	if r.view, err = p.pick(method, segments[names:], names == 0); err != nil || method == http.MethodOptions {
		return r, err
	}
	switch {
	case r.view.name == viewPage:
		r.arguments = []string{segments[names][1:]}
	case r.view.name == viewAdmin || r.view.name == viewAdminPlace: // the query is the UI's
		r.arguments = segments[1:]
		return r, nil
	case r.view.name != "":
		r.arguments = segments[names+1:]
	case method == http.MethodPost && r.mediaType() == mediaMultipart:
		r.view = &view{mode: streams, params: r.view.params, handle: (*call).postFiles}
	}
	if r.params, err = parseQuery(rawQuery); err != nil {
		return nil, err
	}
	known := r.view.params
	if r.view.name == "" && r.isRead() && r.prefersHTML() { // it may turn out to be a page
		known = slices.Concat(known, pageParams())
	}
	if err := query.CheckParams(r.params, known); err != nil {
		return nil, err
	}
	r.dryRun, err = r.flag(paramDryRun)
	return r, err
}

// parseQuery keeps the order of the parameters and, unlike url.ParseQuery, any semicolons.
func parseQuery(raw string) (params object.Doc, err error) {
	for pair := range strings.SplitSeq(raw, "&") {
		if pair == "" {
			continue
		}
		rawKey, rawValue, _ := strings.Cut(pair, "=")
		key, errKey := url.QueryUnescape(rawKey)
		value, errValue := url.QueryUnescape(rawValue)
		if errKey != nil || errValue != nil || !utf8.ValidString(key) || !utf8.ValidString(value) {
			return nil, object.Errorf(object.Malformed, "invalid_parameter", "the parameter %s is not percent-encoded UTF-8", object.Quote(rawKey))
		}
		params = append(params, object.Field{Key: key, Value: value})
	}
	return params, nil
}

func (r *request) flag(name string) (bool, error) {
	if value, given := r.params.Get(name); given {
		return query.Flag(name, value)
	}
	return false, nil
}

func (r *request) isRead() bool { return r.method == http.MethodGet || r.method == http.MethodHead }
