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

// maxTextBytes bounds what a function builds, or a loop could double a text until memory ends.
const maxTextBytes = 256 << 10

var errLongText = errors.New("a function would build a text past the limit of 256 KiB")

// wideVerb finds a width or precision that is large, or is taken from an argument.
var wideVerb = regexp.MustCompile(`%[^a-zA-Z%]*(\*|\d{4})`)

func functions() template.FuncMap {
	return template.FuncMap{
		"link": link, "date": date,
		// The built-in functions that build text, bounded.
		"print": bounded(fmt.Sprint), "println": bounded(fmt.Sprintln), "printf": printf,
		"html": bounded(template.HTMLEscaper), "js": bounded(template.JSEscaper), "urlquery": bounded(template.URLQueryEscaper),
	}
}

// link returns the path of an object, or of what lies behind it: children, or a view.
func link(o Object, segments ...string) string {
	path, _ := o["_path"].(string)
	for _, segment := range segments {
		path = strings.TrimSuffix(path, "/") + "/" + url.PathEscape(segment[:min(len(segment), 1024)])
	}
	return path
}

// date writes an instant or a day in one of Go's layouts. A missing one is empty.
func date(layout string, value any) (string, error) {
	text, _ := value.(string)
	if value == nil || len(layout) > 256 {
		return "", nil
	}
	for _, form := range []string{time.RFC3339, time.DateOnly} {
		if t, err := time.Parse(form, text); err == nil {
			return t.Format(layout), nil
		}
	}
	return "", errors.New("the value is not a date")
}

func bounded(build func(...any) string) func(...any) (string, error) {
	return func(args ...any) (string, error) {
		if !fit(1, args) {
			return "", errLongText
		}
		return build(args...), nil
	}
}

func printf(format string, args ...any) (string, error) {
	uses := 1
	if strings.Contains(format, "[") { // each verb may name the same argument
		uses = strings.Count(format, "%")
	}
	if wideVerb.MatchString(format) || len(format) > maxTextBytes || !fit(uses, args) {
		return "", errLongText
	}
	return fmt.Sprintf(format, args...), nil
}

// fit reports whether the arguments, each used so many times, stay within the bound.
func fit(uses int, args []any) bool {
	size := 0
	for _, arg := range args {
		if size += uses * len(fmt.Sprint(arg)); size > maxTextBytes {
			return false
		}
	}
	return true
}
