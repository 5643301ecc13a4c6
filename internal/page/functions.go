package page

import (
	"errors"
	"fmt"
	"html/template"
	"net/url"
	"regexp"
	"strings"
	"time"
)

// maxWidth is what wideVerb lets through.
const maxWidth = 999

// wideVerb finds a width or precision that is large, or is taken from an argument.
var wideVerb = regexp.MustCompile(`%[^a-zA-Z%]*(\*|\d{4})`)

func (b *budget) functions() template.FuncMap {
	return template.FuncMap{
		"link": b.link, "date": b.date,
		// The built-in functions that build text, bounded.
		"print": b.bounded(fmt.Sprint), "println": b.bounded(fmt.Sprintln), "printf": b.printf,
		"html": b.bounded(template.HTMLEscaper), "js": b.bounded(template.JSEscaper), "urlquery": b.bounded(template.URLQueryEscaper),
	}
}

// link returns the path of an object, or of what lies behind it: children, or a view.
func (b *budget) link(o Object, segments ...string) (string, error) {
	path, _ := o["_path"].(string)
	if len(segments) == 0 {
		return path, nil
	}
	parts := []string{strings.TrimSuffix(path, "/")}
	for _, segment := range segments {
		if segment == "" { // behind the root, it would make the next one a host's name
			continue
		}
		part, err := b.spend(url.PathEscape(segment))
		if err != nil {
			return "", err
		}
		parts = append(parts, part)
	}
	if len(parts) == 1 {
		return path, nil
	}
	return b.spend(strings.Join(parts, "/"))
}

// date writes an instant or a day in one of Go's layouts. A missing one is empty.
func (b *budget) date(layout string, value any) (string, error) {
	if value == nil {
		return "", nil
	}
	text, _ := value.(string)
	for _, form := range []string{time.RFC3339, time.DateOnly} {
		if t, err := time.Parse(form, text); err == nil {
			return b.spend(t.Format(layout))
		}
	}
	return "", errors.New("the value is not a date")
}

func (b *budget) bounded(build func(...any) string) func(...any) (string, error) {
	return func(args ...any) (string, error) {
		if err := b.affordAll(1, args); err != nil {
			return "", err
		}
		return b.spend(build(args...))
	}
}

func (b *budget) printf(format string, args ...any) (string, error) {
	verbs := strings.ReplaceAll(format, "%%", "")
	if wideVerb.MatchString(verbs) {
		return "", fmt.Errorf("a width or precision must be written out, and be at most %d", maxWidth)
	}
	count, uses := strings.Count(verbs, "%"), 1
	if strings.Contains(verbs, "[") { // each verb may name the same argument
		uses = count
	}
	if err := errors.Join(b.afford(count*maxWidth), b.affordAll(uses, args)); err != nil {
		return "", err
	}
	for i, arg := range args {
		switch arg.(type) {
		case nil, bool, int, int64, float64, string:
		default: // or a width would pad each of its elements
			args[i] = fmt.Sprint(arg)
		}
	}
	return b.spend(fmt.Sprintf(format, args...))
}
