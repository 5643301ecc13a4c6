package publish

import (
	"cmp"
	"net/http"

	"objserver/internal/object"
	"objserver/internal/tree"
)

func sharingResponse(node *tree.Node, sharing tree.Sharing, err error) (*response, error) {
	if err != nil {
		return nil, err
	}
	grants := object.Doc{}
	for _, grant := range sharing.Grants {
		grants = append(grants, object.Field{Key: grant.To, Value: object.List(grant.Roles)})
	}
	return jsonResponse(http.StatusOK, object.D("inherit", sharing.Inherit, "grants", grants)).tagged(node), nil
}

func (c *call) getSharing() (*response, error) { return sharingResponse(c.session.Sharing(c.path)) }

func (c *call) putSharing() (*response, error) {
	body, err := c.doc("")
	if err = cmp.Or(err, checkKeys(body, "inherit", "grants")); err != nil {
		return nil, err
	}
	body = object.MergePatch(object.D("inherit", true, "grants", object.Doc{}), body)
	inherit, isFlag := object.At[any](body, "inherit").(bool)
	grants, isDoc := object.At[any](body, "grants").(object.Doc)
	switch {
	case !isFlag:
		return nil, object.InvalidAt("/inherit", "expected true or false")
	case !isDoc:
		return nil, object.InvalidAt("/grants", `expected an object, such as {"user:ann": ["Editor"]}`)
	}
	sharing := tree.Sharing{Inherit: inherit}
	for _, grant := range grants {
		roles, err := textList(grant.Value, object.Pointer("/grants", grant.Key))
		if err != nil {
			return nil, err
		}
		sharing.Grants = append(sharing.Grants, tree.Grant{To: grant.Key, Roles: roles})
	}
	return sharingResponse(c.session.Share(c.path, sharing, c.precondition))
}

func (c *call) permissions() (*response, error) {
	user := object.At[string](c.params, "user")
	reasons, err := c.session.Permissions(c.path, user)
	var names, grants []any
	for _, reason := range reasons {
		names = append(names, string(reason.Permission))
		grants = append(grants, object.D("permission", string(reason.Permission), "role", reason.Role, "principal", reason.To, "path", c.base.url(reason.On)))
	}
	doc := object.D("permissions", names)
	if user != "" {
		doc = object.D("user", user, "permissions", names, "grants", grants)
	}
	return jsonResponse(http.StatusOK, doc), err
}
