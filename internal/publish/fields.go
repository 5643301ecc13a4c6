package publish

import (
	"net/http"
	"net/url"

	"objserver/internal/object"
	"objserver/internal/tree"
)

func (c *call) field() tree.Field { return tree.Field{Path: c.path, Keys: c.arguments} }

// valueOf returns what was found at a field as callers see it.
func (c *call) valueOf(found tree.Found) any {
	if len(found.Keys) == 0 {
		return c.represent(found.Node, nil)
	}
	return found.Value
}

// fieldResponse has the ETag of the object that holds the value, whose version a change to it raises.
func (c *call) fieldResponse(found tree.Found, created bool, err error) (*response, error) {
	if err != nil {
		return nil, err
	}
	if !created {
		return jsonResponse(http.StatusOK, c.valueOf(found)).tagged(found.Node), nil
	}
	location := c.base.url(found.Node.Path())
	if !found.Node.IsAttached() {
		location = c.base.viewURL(found.Node.Path(), object.FieldsView)
	}
	for _, key := range found.Keys {
		location += "/" + url.PathEscape(key)
	}
	return jsonResponse(http.StatusCreated, c.valueOf(found)).tagged(found.Node).with("Location", location), nil
}

func (c *call) getField() (*response, error) {
	found, err := c.session.GetField(c.field())
	return c.fieldResponse(found, false, err)
}

func (c *call) putField() (*response, error) {
	value, err := c.json("")
	if err != nil {
		return nil, err
	}
	return c.fieldResponse(c.session.PutField(c.field(), value, c.precondition))
}

func (c *call) appendField() (*response, error) {
	element, err := c.json("")
	if err != nil {
		return nil, err
	}
	found, err := c.session.AppendField(c.field(), element, c.precondition)
	return c.fieldResponse(found, true, err)
}

func (c *call) patchField() (*response, error) {
	apply := c.mergeField
	if c.mediaType() == mediaJSONPatch {
		apply = c.jsonPatchField
	}
	found, err := apply()
	return c.fieldResponse(found, false, err)
}

func (c *call) mergeField() (tree.Found, error) {
	patch, err := c.mergePatchBody()
	if err != nil {
		return tree.Found{}, err
	}
	return c.session.MergeField(c.field(), patch, c.precondition)
}

func (c *call) jsonPatchField() (tree.Found, error) {
	patch, err := c.jsonPatchBody()
	if err != nil {
		return tree.Found{}, err
	}
	return c.session.RewriteField(c.field(), patch.Keys(), c.precondition, func(found tree.Found) (any, error) {
		return patch.ApplyToValue(c.session.Context(), c.valueOf(found))
	})
}

func (c *call) deleteField() (*response, error) {
	return empty(http.StatusNoContent), c.session.DeleteField(c.field(), c.precondition)
}
