// Package page renders the page views of types, which are Go html/templates.
//
// A template is a manager's and its data is anybody's. html/template keeps that
// data text. It cannot be interrupted, though, so a template is made to write
// between any two of its steps, and the writer holds it to its limits.
package page

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"html/template"
	"text/template/parse"
	"time"

	"objserver/internal/object"
)

const (
	maxSourceBytes = 256 << 10
	maxPageBytes   = 8 << 20
	timeLimit      = 2 * time.Second
)

// Template is a checked template. It is safe for concurrent use.
type Template struct{ parsed *template.Template }

// Parse checks a template.
func Parse(name, source string) (*Template, error) {
	if len(source) > maxSourceBytes {
		return nil, fmt.Errorf("it is longer than %d KiB", maxSourceBytes>>10)
	}
	parsed, err := template.New(name).Funcs(functions()).Parse(source)
	if err != nil {
		return nil, err
	}
	for _, part := range parsed.Templates() {
		if part.Tree != nil {
			addChecks(part.Tree.Root)
		}
	}
	// Whether every value can be escaped is found out at the first run, before any output.
	if unsafe, ok := errors.AsType[*template.Error](parsed.Execute(&output{err: errors.New("only a trial")}, nil)); ok {
		return nil, unsafe
	}
	return &Template{parsed}, nil
}

// addChecks puts an empty text before each step, and into each empty body.
func addChecks(list *parse.ListNode) {
	if list == nil {
		return
	}
	check := func() parse.Node { return &parse.TextNode{NodeType: parse.NodeText} }
	nodes := []parse.Node{check()}
	for _, node := range list.Nodes {
		var branch parse.BranchNode
		switch n := node.(type) {
		case *parse.IfNode:
			branch = n.BranchNode
		case *parse.RangeNode:
			branch = n.BranchNode
		case *parse.WithNode:
			branch = n.BranchNode
		}
		addChecks(branch.List)
		addChecks(branch.ElseList)
		nodes = append(nodes, node, check())
	}
	list.Nodes = nodes
}

// Render returns the page for some data.
func (t *Template) Render(ctx context.Context, data *Data) ([]byte, error) {
	out := &output{ctx: ctx, deadline: time.Now().Add(timeLimit)}
	data.paused = func(took time.Duration) { out.deadline = out.deadline.Add(took) }
	err := t.parsed.Execute(out, data)
	switch own := cmp.Or(out.err, data.err); {
	case own != nil:
		return nil, own
	case errors.Is(err, errLongText):
		return nil, object.Exceeds("the view %s: %v", t.parsed.Name(), errLongText)
	case err != nil:
		return nil, object.InvalidAt("", "the view cannot show this object: %s", object.Clip(err.Error(), 500))
	}
	return append([]byte{}, out.page.Bytes()...), nil
}

// output takes a page for as long as it is within its limits.
type output struct {
	ctx      context.Context
	deadline time.Time
	page     bytes.Buffer
	err      error
}

func (o *output) Write(text []byte) (int, error) {
	switch {
	case o.err != nil:
	case o.page.Len()+len(text) > maxPageBytes:
		o.err = object.Exceeds("the page is past the limit of %d MiB", maxPageBytes>>20)
	case time.Now().After(o.deadline):
		o.err = object.Errorf(object.Unavailable, "query_timeout", "the page took longer than the limit of %v to render", timeLimit)
	default:
		if o.err = o.ctx.Err(); o.err == nil {
			return o.page.Write(text)
		}
	}
	return 0, o.err
}
