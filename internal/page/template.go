// Package page renders the page views of types, which are Go html/templates.
//
// A template is a manager's and its data is anybody's. html/template keeps that
// data text. It cannot be interrupted, though, so a template is made to write
// between any two of its steps, and the writer holds it to its limits. What
// it can use up without writing, memory and stack, is counted in a budget.
package page

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"html/template"
	"sync"
	"time"

	"objserver/internal/object"
)

const (
	maxSourceBytes = 256 << 10
	maxPageBytes   = 8 << 20
	timeLimit      = 2 * time.Second
)

// Template is a checked template. It is safe for concurrent use.
type Template struct {
	name, source string
	idle         sync.Pool // of *instance
}

// instance renders one page at a time, since its functions are bound to its budget.
type instance struct {
	budget
	parsed *template.Template
}

// Parse checks a template.
func Parse(name, source string) (*Template, error) {
	if len(source) > maxSourceBytes {
		return nil, fmt.Errorf("it is longer than %d KiB", maxSourceBytes>>10)
	}
	t := &Template{name: name, source: source}
	first, err := t.instance()
	if err != nil {
		return nil, err
	}
	t.idle.Put(first)
	return t, nil
}

func (t *Template) instance() (in *instance, err error) {
	if in, ok := t.idle.Get().(*instance); ok {
		in.budget = budget{}
		return in, nil
	}
	in = &instance{}
	if in.parsed, err = template.New(t.name).Funcs(in.functions()).Parse(t.source); err != nil {
		return nil, err
	}
	for _, part := range in.parsed.Funcs(template.FuncMap{descendName: in.descend}).Templates() {
		if part.Tree != nil && err == nil {
			err = addChecks(part.Tree.Root, nesting{})
		}
	}
	if err != nil {
		return nil, err
	}
	return in, checkEscaping(in.parsed)
}

// checkEscaping finds out whether every value can be escaped, which html/template does at the first run, before any output.
func checkEscaping(parsed *template.Template) error {
	trial := &output{err: errors.New("only a trial")}
	err := parsed.Execute(trial, nil)
	if unsafe, ok := errors.AsType[*template.Error](err); ok && unsafe.ErrorCode == template.ErrEndContext {
		return errors.New("it ends inside a tag, a quote, a comment, a script or a style")
	} else if errors.Is(err, trial.err) {
		return nil
	}
	return err
}

// Render returns the page for some data.
func (t *Template) Render(ctx context.Context, data *Data) ([]byte, error) {
	in, err := t.instance()
	if err != nil {
		return nil, err
	}
	defer t.idle.Put(in)
	out := &output{ctx: ctx, deadline: time.Now().Add(timeLimit)}
	data.paused = func(took time.Duration) { out.deadline = out.deadline.Add(took) }
	err = in.parsed.Execute(out, data)
	switch own := cmp.Or(out.err, data.err, in.err); {
	case own != nil:
		return nil, own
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
