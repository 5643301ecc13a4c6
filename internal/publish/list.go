package publish

import (
	"net/http"
	"slices"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/tree"
)

func (c *call) items() (*response, error)  { return c.list(tree.Children) }
func (c *call) search() (*response, error) { return c.list(tree.Descendants) }
func (c *call) geo() (*response, error)    { return c.list(tree.Places) }

func (c *call) list(scope tree.Scope) (*response, error) {
	params := c.params
	if c.body != nil && !c.isRead() {
		posted, err := c.doc("")
		if object.Is(err, object.Invalid) {
			err = object.Errorf(object.Malformed, "invalid_query", "%v", err)
		}
		if err != nil {
			return nil, err
		}
		params = slices.Concat(params, posted)
	}
	r, err := query.ParseRequest(params, c.view.params)
	if err != nil {
		return nil, err
	}
	page, err := c.session.List(c.path, scope, r)
	if err != nil {
		return nil, err
	}
	answer := jsonResponse(http.StatusOK, c.pageDoc(page, r, c.view.name)).tagged(page.Container)
	if r.GeoJSON {
		answer.with("Content-Type", "application/geo+json")
	}
	return answer, nil
}

func (p *publisher) pageDoc(page *tree.Page, r *query.Request, view string) object.Doc {
	items := make([]any, len(page.Items))
	for i, item := range page.Items {
		if r.Fields == nil && !r.GeoJSON {
			items[i] = &representation{item.Node, p.base.prefix, item.Distance}
		} else {
			items[i] = p.itemDoc(item, r)
		}
	}
	doc := object.D("items", items)
	if r.GeoJSON {
		doc = object.D("type", "FeatureCollection", "features", items)
	}
	if doc = append(doc, object.D("page", int64(r.Page), "size", int64(r.Size))...); r.Count {
		doc = append(doc, object.D("pages", pageCount(page, r), "total", page.Total)...)
	}
	var next any
	if page.Next != "" {
		next = p.base.viewURL(page.Container.Path(), view) + "?cursor=" + page.Next
	}
	if doc = doc.With("next", next); len(r.Facets) > 0 {
		doc = doc.With("facets", facetsDoc(page, r))
	}
	if r.Explain {
		doc = doc.With("explain", explainDoc(page))
	}
	return doc
}

func pageCount(page *tree.Page, r *query.Request) int64 {
	return (page.Total + int64(r.Size) - 1) / int64(r.Size)
}

func (p *publisher) itemDoc(item tree.Item, r *query.Request) (doc object.Doc) {
	if r.Fields.NamesOnly() {
		doc = object.D(object.KeyName, string(item.Name()), "_path", p.base.url(item.Path()))
	} else {
		doc = p.represent(item.Node, r.Fields)
	}
	if item.Distance != nil {
		doc = doc.With("_distance", *item.Distance)
	}
	if r.GeoJSON {
		geometry := object.D("type", "Point", "coordinates", []any{item.Point.X, item.Point.Y})
		return object.D("type", "Feature", "id", item.ID(), "geometry", geometry, "properties", doc)
	}
	return doc
}

func facetsDoc(page *tree.Page, r *query.Request) (doc object.Doc) {
	for i, path := range r.Facets {
		counts := make([]any, len(page.Facets[i]))
		for j, facet := range page.Facets[i] {
			counts[j] = object.D("value", facet.Value, "count", facet.Count)
		}
		doc = doc.With(path.String(), counts)
	}
	return doc
}

func explainDoc(page *tree.Page) object.Doc {
	doc := object.D("index", nil)
	if page.Index != "" {
		doc = doc.With("index", page.Index)
	}
	if page.Examined != nil {
		doc = doc.With("examined", *page.Examined)
	}
	return doc
}
