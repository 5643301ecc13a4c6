package publish

import (
	"net/http"

	"objserver/internal/object"
	"objserver/internal/schema"
	"objserver/internal/tree"
)

func typeDoc(t *schema.Type) object.Doc {
	doc := append(object.D("name", t.Name), t.Definition...)
	if t.BuiltIn {
		return doc.With("builtIn", true)
	}
	return doc
}

func typeResponse(status int, t *schema.Type) *response {
	return jsonResponse(status, typeDoc(t)).tagged(nil)
}

func typesResponse(types schema.Types, err error) (*response, error) {
	return itemsResponse(types, typeDoc).tagged(nil), err
}

func (c *call) addable() (*response, error) { return typesResponse(c.session.Addable(c.path)) }

func (c *call) types() (*response, error) { return typesResponse(c.session.Types()) }

func (c *call) getType() (*response, error) {
	t, err := c.session.Type(c.arguments[0])
	if err != nil {
		return nil, err
	}
	return typeResponse(http.StatusOK, t), nil
}

func (c *call) putType() (*response, error) {
	if err := c.Tree.View(c.ctx, c.actor, (*tree.Session).RequireManager); err != nil {
		return nil, err
	}
	definition, err := c.doc("")
	if err != nil {
		return nil, err
	}
	changed, err := c.changeType(definition)
	switch {
	case err != nil:
		return nil, err
	case changed.Old != nil:
		return typeResponse(http.StatusOK, changed.New).committed(changed.Transaction), nil
	}
	location := c.base.viewURL(nil, "@types/"+changed.New.Name)
	return typeResponse(http.StatusCreated, changed.New).with("Location", location).committed(changed.Transaction), nil
}

func (c *call) deleteType() (*response, error) {
	changed, err := c.changeType(nil)
	return empty(http.StatusNoContent).committed(changed.Transaction), err
}

func (c *call) changeType(definition object.Doc) (tree.TypeChanged, error) {
	return c.Tree.ChangeType(c.ctx, c.actor, tree.TypeChange{
		Name: c.arguments[0], Definition: definition, DryRun: c.dryRun,
		Precondition: func(current *schema.Type) error {
			if current == nil {
				return c.checkTags(nil)
			}
			return c.checkTags(func(tag string) bool { return tag == typeResponse(http.StatusOK, current).header.Get("ETag") })
		},
	})
}
