package publish

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"net/http"
	"strconv"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/tree"
)

const defaultWindow = 100

func windowParams() []string { return []string{"size", "before"} }

// numberOf reads a version or a transaction's id.
func numberOf(what, text string) (int64, error) {
	n, err := strconv.ParseInt(text, 10, 62)
	if err != nil || n < 0 {
		return 0, object.Errorf(object.Malformed, "invalid_parameter", "%s: expected a whole number, not %s", what, object.Quote(text))
	}
	return n, nil
}

func (c *call) window() (tree.Window, error) {
	window := tree.Window{Below: math.MaxInt64 / 2, Size: defaultWindow}
	if size, given := c.params.Get("size"); given {
		r, err := query.ParseRequest(object.D("size", size), windowParams())
		if err != nil {
			return window, err
		}
		window.Size = r.Size
	}
	var err error
	if before, given := c.params.Get("before"); given {
		window.Below, err = numberOf("before", before.(string))
	}
	return window, err
}

// windowResponse lists a page of the past. Number gives what an item is ordered by.
func windowResponse[T any](c *call, list func(object.Path, tree.Window) ([]T, bool, error), describe func(T) object.Doc, number func(T) int64) (*response, error) {
	window, err := c.window()
	if err != nil {
		return nil, err
	}
	items, more, err := list(c.path, window)
	docs := make([]any, len(items))
	for i, item := range items {
		docs[i] = describe(item)
	}
	var next any
	if more {
		next = fmt.Sprintf("%s?size=%d&before=%d", c.base.viewURL(c.path, c.view.name), window.Size, number(items[len(items)-1]))
	}
	return jsonResponse(http.StatusOK, object.D("items", docs, "next", next)).tagged(nil), err
}

// commitDoc describes a commit. Its id is a string, as it is in Transaction-Id and Last-Event-ID.
func commitDoc(id int64, user string, time object.Instant) object.Doc {
	doc := object.D("transaction", strconv.FormatInt(id, 10), "user", user, "time", time)
	if user == "" {
		return doc.With("user", nil)
	}
	return doc
}

func (p *publisher) transactionDoc(t tree.Transaction) object.Doc {
	changes := make([]any, len(t.Changes))
	for i, change := range t.Changes {
		doc := object.D("action", string(change.Action), "path", p.base.prefix+change.Path, "id", change.ID)
		if change.From != "" {
			doc = doc.With("from", p.base.prefix+change.From)
		}
		changes[i] = doc
	}
	return append(commitDoc(t.ID, t.User, t.Time), object.D("count", t.Count, "changes", changes)...)
}

func idOf(t tree.Transaction) int64 { return t.ID }

func (c *call) history() (*response, error) {
	return windowResponse(c, c.session.History, func(v tree.Version) object.Doc {
		return append(object.D("version", v.Number), commitDoc(v.Transaction, v.User, v.Time)...).With("action", string(v.Action))
	}, func(v tree.Version) int64 { return v.Number })
}

func (c *call) version() (*response, error) {
	number, err := numberOf("the version", c.arguments[0])
	if err != nil {
		return nil, err
	}
	now, then, err := c.session.VersionOf(c.path, number)
	if err != nil {
		return nil, err
	}
	return jsonResponse(http.StatusOK, c.represent(then, nil).With("_path", c.base.url(now.Path()))).tagged(then), nil
}

func (c *call) transactions() (*response, error) {
	return windowResponse(c, c.session.Transactions, c.transactionDoc, idOf)
}

func (c *call) trash() (*response, error) {
	return windowResponse(c, c.session.Trash, func(t tree.Transaction) object.Doc {
		return append(object.D("path", c.base.prefix+t.Changes[0].Path, "id", t.Changes[0].ID), c.transactionDoc(t)...)
	}, idOf)
}

func (c *call) undo() (*response, error) {
	seq, err := numberOf("the transaction", c.arguments[0])
	if err != nil {
		return nil, err
	}
	undone, err := c.session.Undo(seq)
	return jsonResponse(http.StatusOK, object.D("undone", c.transactionDoc(undone))), err
}

func (c *call) purge() (*response, error) {
	seq, err := numberOf("the transaction", c.arguments[0])
	if err != nil {
		return nil, err
	}
	blobs, err := c.session.Purge(seq)
	answer := empty(http.StatusNoContent)
	answer.afterCommit = func(ctx context.Context) error { return c.Tree.Release(ctx, blobs) }
	return answer, err
}

// redirect answers a read of a path that something was moved away from, or else gives back the read's error.
func (c *call) redirect(failure error) (*response, error) {
	if c.session == nil || !object.Is(failure, object.NotFound) && !object.Is(failure, object.Unauthenticated) {
		return nil, failure
	}
	node, err := c.session.MovedTo(c.path)
	if node == nil {
		return nil, cmp.Or(err, failure)
	}
	return empty(http.StatusTemporaryRedirect).with("Location", c.base.url(node.Path())+c.tail), nil
}
