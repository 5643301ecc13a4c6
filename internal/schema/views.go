package schema

import (
	"regexp"
	"slices"
	"strings"

	"objserver/internal/object"
	"objserver/internal/page"
)

var viewName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_.-]{0,63}$`)

// ServerViews returns the names that the server keeps for views of its own.
func ServerViews() []string {
	return strings.Fields(`addable admin backup batch changes copy errors export fields file geo groups health history id
		import items json login logout me metrics move openapi.json password permissions ready roles search sharing tokens
		transactions trash types update users`)
}

// IsViewName reports whether a type could have a page view of that name.
func IsViewName(name string) bool {
	return viewName.MatchString(name) && !slices.Contains(ServerViews(), name)
}

func (p *parser) parseViews(value any, pointer string) {
	views, ok := value.(object.Doc)
	if !ok {
		p.faults.Add(pointer, "expected an object of views, not %s", object.KindOf(value))
	}
	p.views = map[string]*page.Template{}
	for _, view := range views {
		at := object.Pointer(pointer, view.Key)
		doc, _ := view.Value.(object.Doc)
		source, hasSource := object.At[any](doc, "template").(string)
		switch {
		case !IsViewName(view.Key):
			p.faults.Add(at, "a view's name is like a type's, and is not one of the server's own views")
		case !hasSource || len(doc.Without("template", "title")) > 0:
			p.faults.Add(at, `expected {"template": "…"}, with a title if you like`)
		default:
			var err error
			if p.views[view.Key], err = page.Parse(view.Key, source); err != nil {
				p.faults.Add(at+"/template", "%v", err)
			}
		}
	}
}
