package publish

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/tree"
)

// written returns the answer to a write of one object.
func (c *call) written(node *tree.Node, created bool) *response {
	if created {
		return jsonResponse(http.StatusCreated, c.whole(node)).tagged(node).with("Location", c.base.url(node.Path()))
	}
	return jsonResponse(http.StatusOK, c.whole(node)).tagged(node)
}

// get answers with the object, its default page or its bytes, as the caller prefers.
func (c *call) get() (answer *response, err error) {
	node, err := c.session.Get(c.path)
	if err != nil {
		return nil, err
	}
	switch template, file := c.session.PageView(node, ""), c.session.FileOf(node); {
	case template != nil && c.prefersHTML() && !c.asksForJSON():
		answer, err = c.render(node, template)
	case query.CheckParams(c.params, c.view.params) != nil:
		err = query.CheckParams(c.params, c.view.params)
	case file != nil && !c.asksForJSON():
		answer = c.download(node, file)
	default:
		answer, err = c.asJSON(node)
	}
	if err != nil {
		return nil, err
	}
	return answer.with("Vary", "Accept"), nil
}

func (c *call) getJSON() (*response, error) {
	node, err := c.session.Get(c.path)
	if err != nil {
		return nil, err
	}
	return c.asJSON(node)
}

func (c *call) asJSON(node *tree.Node) (_ *response, err error) {
	var fields query.Projection
	if value, given := c.params.Get("fields"); given {
		if fields, err = query.ParseProjection(value); err != nil {
			return nil, err
		}
	}
	if len(c.params) == 0 {
		return jsonResponse(http.StatusOK, c.whole(node)).tagged(node), nil
	}
	doc := c.represent(node, fields)
	if expand, given := c.params.Get("expand"); given {
		for what := range strings.SplitSeq(expand.(string), ",") {
			if doc, err = c.expand(doc, node, strings.TrimSpace(what)); err != nil {
				return nil, err
			}
		}
	}
	return jsonResponse(http.StatusOK, doc).tagged(node), nil
}

func (c *call) expand(doc object.Doc, node *tree.Node, what string) (object.Doc, error) {
	if _, done := doc.Get("_" + what); done && (what == "parents" || what == "items") {
		return doc, nil
	}
	switch what {
	case "parents":
		return doc.With("_parents", c.representAll(c.session.Parents(node))), nil
	case "items":
		first := query.FirstPage()
		page, err := c.session.List(c.path, tree.Children, first)
		if err != nil {
			return nil, err
		}
		return doc.With("_items", c.pageDoc(page, first, "@items")), nil
	}
	return nil, object.Errorf(object.Malformed, "invalid_parameter", "expand: expected items or parents, not %s", object.Quote(what))
}

func (c *call) put() (*response, error) {
	parents, err := c.flag("parents")
	if err != nil {
		return nil, err
	}
	body, err := c.doc("")
	if err != nil {
		return nil, err
	}
	node, created, err := c.session.Put(c.path, body, parents, c.precondition)
	if err != nil {
		return nil, err
	}
	return c.written(node, created), nil
}

func (c *call) post() (*response, error) {
	value, err := c.json("")
	if err != nil {
		return nil, err
	}
	if list, ok := value.([]any); ok {
		return c.postAll(list)
	}
	body, err := asDoc(value, "the body")
	if err != nil {
		return nil, err
	}
	slug := c.header.Get("Slug")
	if decoded, err := url.PathUnescape(slug); err == nil { // RFC 5023 has it encoded, and people often do not
		slug = decoded
	}
	node, err := c.session.Add(c.path, body, slug, c.precondition)
	if err != nil {
		return nil, err
	}
	return c.written(node, true), nil
}

func (c *call) postAll(list []any) (_ *response, err error) {
	if len(list) > maxListed {
		return nil, object.Exceeds("the array has %d objects, past the limit of 10,000", len(list))
	}
	bodies := make([]object.Doc, len(list))
	for i, item := range list {
		if bodies[i], err = asDoc(item, fmt.Sprintf("element %d of the array", i)); err != nil {
			return nil, err
		}
	}
	nodes, err := c.session.AddAll(c.path, bodies, c.precondition)
	if err != nil {
		return nil, err
	}
	return jsonResponse(http.StatusCreated, object.D("items", c.representAll(nodes))), nil
}

func (c *call) patch() (*response, error) {
	apply := c.mergePatch
	if c.mediaType() == mediaJSONPatch {
		apply = c.jsonPatch
	}
	node, err := apply()
	if err != nil {
		return nil, err
	}
	return c.written(node, false), nil
}

func (c *call) mergePatch() (*tree.Node, error) {
	patch, err := c.mergePatchBody()
	if err != nil {
		return nil, err
	}
	return c.session.Merge(c.path, patch, c.precondition)
}

func (r *request) mergePatchBody() (object.Doc, error) {
	value, err := r.json(mediaMergePatch)
	if err != nil {
		return nil, err
	}
	if _, isList := value.([]any); isList {
		return nil, object.BadRequest("a merge patch must be a JSON object; a JSON Patch needs Content-Type: %s", mediaJSONPatch)
	}
	return asDoc(value, "a merge patch")
}

func (r *request) jsonPatchBody() (object.JSONPatch, error) {
	value, err := r.json(mediaJSONPatch)
	if err != nil {
		return nil, err
	}
	return object.ParseJSONPatch(value)
}

func (c *call) jsonPatch() (*tree.Node, error) {
	patch, err := c.jsonPatchBody()
	if err != nil {
		return nil, err
	}
	return c.session.Rewrite(c.path, patch.Keys(), c.precondition, func(node *tree.Node) (object.Doc, error) {
		return patch.Apply(c.session.Context(), c.represent(node, nil))
	})
}

func (c *call) update() (*response, error) {
	operators, err := c.doc("")
	if err != nil {
		return nil, err
	}
	node, err := c.session.Update(c.path, operators, c.precondition)
	if err != nil {
		return nil, err
	}
	return c.written(node, false), nil
}

func (c *call) delete() (*response, error) {
	recursive, err := c.flag("recursive")
	if err == nil {
		err = c.session.Delete(c.path, recursive, c.precondition)
	}
	return empty(http.StatusNoContent), err
}

func (c *call) byID() (*response, error) {
	id, ok := object.ParseID(c.arguments[0])
	if !ok {
		return nil, object.Errorf(object.Malformed, "invalid_parameter", "%s is not an id of 24 hexadecimal digits", object.Quote(c.arguments[0]))
	}
	node, err := c.session.ByID(id)
	if err != nil {
		return nil, err
	}
	return empty(http.StatusTemporaryRedirect).with("Location", c.base.url(node.Path())), nil
}
