package publish

import (
	"cmp"
	"net/http"
	"slices"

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

func (c *call) addable() (*response, error) {
	addable, err := c.session.Addable(c.path)
	wanted, errFlag := c.flag("related")
	if err = cmp.Or(errFlag, err); err != nil || !wanted {
		return typesResponse(addable, err)
	}
	related, err := c.session.RelatedTypes(c.path, addable)
	places, errPlaces := c.session.LocationFields(c.path)
	var items, others []any
	for _, t := range related {
		if slices.Contains(addable, t) {
			items = append(items, typeDoc(t))
		} else {
			others = append(others, withoutTemplates(typeDoc(t)))
		}
	}
	return jsonResponse(http.StatusOK, object.D("items", items, "related", others, "places", object.List(places))).tagged(nil), cmp.Or(err, errPlaces)
}

// withoutTemplates keeps the names and titles of a type's views, which is all that a reader needs.
func withoutTemplates(definition object.Doc) object.Doc {
	views := object.At[object.Doc](definition, "views")
	for _, view := range views {
		views = views.With(view.Key, view.Value.(object.Doc).With("template", ""))
	}
	if views == nil {
		return definition
	}
	return definition.With("views", views)
}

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
	return c.changeType(definition)
}

func (c *call) deleteType() (*response, error) { return c.changeType(nil) }

func (c *call) typeChangeResponse(changed tree.TypeChanged) *response {
	switch {
	case changed.New == nil:
		return empty(http.StatusNoContent)
	case changed.Old != nil:
		return typeResponse(http.StatusOK, changed.New)
	}
	return typeResponse(http.StatusCreated, changed.New).with("Location", c.base.viewURL(nil, "@types/"+changed.New.Name))
}

func (c *call) changeType(definition object.Doc) (answer *response, err error) {
	if first, err := c.replay(); first != nil || err != nil {
		return first, err
	}
	answering := func(changed tree.TypeChanged) func(*tree.Session) (*response, error) {
		return func(*tree.Session) (*response, error) { return c.typeChangeResponse(changed), nil }
	}
	changed, err := c.Tree.ChangeType(c.ctx, c.actor, tree.TypeChange{
		Name: c.arguments[0], Definition: definition, DryRun: c.dryRun, Precondition: c.typePrecondition,
		OnCommit: func(s *tree.Session, changed tree.TypeChanged) (err error) {
			if answer, err = c.once(s, answering(changed)); err == nil && answer.replayed() {
				return errReplayed
			}
			return err
		},
	})
	switch {
	case err != nil:
		if first, _ := c.replay(); first != nil { // a copy of the request got there first
			return first, nil
		}
		return nil, err
	case changed.Transaction == 0:
		return c.commit(answering(changed))
	}
	return answer.committed(changed.Transaction), nil
}

func (c *call) typePrecondition(current *schema.Type) error {
	if current == nil {
		return c.checkTags(nil)
	}
	return c.checkTags(func(tag string) bool { return tag == typeResponse(http.StatusOK, current).header.Get("ETag") })
}
