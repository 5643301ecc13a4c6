package publish

import (
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"objserver/internal/object"
	"objserver/internal/page"
	"objserver/internal/query"
	"objserver/internal/tree"
)

// pagePolicy puts a page in an origin of its own, without scripts, so that it cannot act as the signed-in user.
const pagePolicy = "sandbox allow-forms allow-downloads allow-popups"

func pageParams() []string { return append(query.FilterParams(), "page", "size", "sort") }

// pageView serves a view that a type defines.
func (c *call) pageView() (*response, error) {
	node, err := c.session.Get(c.path)
	if err != nil {
		return nil, err
	}
	name := c.arguments[0]
	template := c.session.PageView(node, name)
	switch {
	case template == nil:
		return nil, c.errNoView([]string{"@" + name}, len(c.path) == 0)
	case !c.isRead():
		return nil, errMethod(c.method, "GET, HEAD, OPTIONS")
	}
	return c.render(node, template)
}

func (c *call) render(node *tree.Node, template *page.Template) (*response, error) {
	r, err := query.ParseRequest(c.params, pageParams())
	if err != nil {
		return nil, err
	}
	var parents []object.Doc
	for _, parent := range c.session.Parents(node) {
		parents = append(parents, c.represent(parent, nil))
	}
	data := page.NewData(c.represent(node, nil), parents, func() (page.Listing, error) { return c.listing(r) })
	answer := empty(http.StatusOK).with("Content-Type", mediaHTML+"; charset=utf-8").with("Content-Security-Policy", pagePolicy)
	answer.body, err = template.Render(c.session.Context(), data)
	return answer.tagged(node), err
}

func (c *call) listing(r *query.Request) (page.Listing, error) {
	found, err := c.session.List(c.path, tree.Children, r)
	if err != nil {
		return page.Listing{}, err
	}
	docs := make([]object.Doc, len(found.Items))
	for i, item := range found.Items {
		docs[i] = c.represent(item.Node, nil)
	}
	listing := page.Listing{Items: page.Objects(docs), Number: int64(r.Page), Size: int64(r.Size), Total: found.Total, Pages: pageCount(found, r)}
	if r.Page > 1 {
		listing.Previous = c.linkToPage(r.Page - 1)
	}
	if found.Next != "" {
		listing.Next = c.linkToPage(r.Page + 1)
	}
	return listing, nil
}

// linkToPage returns a link, relative to the request, to another page of the same query.
func (c *call) linkToPage(number int) string {
	var pairs []string
	for _, param := range c.params.With("page", strconv.Itoa(number)) {
		pairs = append(pairs, url.QueryEscape(param.Key)+"="+url.QueryEscape(param.Value.(string)))
	}
	return "?" + strings.Join(pairs, "&")
}
