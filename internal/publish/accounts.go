package publish

import (
	"cmp"
	"net/http"
	"net/url"
	"strings"

	"objserver/internal/object"
	"objserver/internal/tree"
)

func itemsResponse[T any](items []T, describe func(T) object.Doc) *response {
	docs := make([]any, len(items))
	for i, item := range items {
		docs[i] = describe(item)
	}
	return jsonResponse(http.StatusOK, object.D("items", docs))
}

// account returns the answer to a PUT of a user, a group or a role.
func (c *call) account(doc object.Doc, created bool) *response {
	if !created {
		return jsonResponse(http.StatusOK, doc).tagged(nil)
	}
	view, _, _ := strings.Cut(c.view.name, "{")
	return jsonResponse(http.StatusCreated, doc).tagged(nil).with("Location", c.base.viewURL(nil, view+url.PathEscape(object.At[string](doc, "name"))))
}

// checkAccount refuses a write by anybody but a manager, or whose preconditions do not hold for what a GET gives.
func (c *call) checkAccount(get func() (*response, error)) error {
	current, err := get()
	if object.Is(err, object.NotFound) {
		return c.checkTags(nil)
	} else if err != nil {
		return err
	}
	return c.checkTags(func(tag string) bool { return tag == current.header.Get("ETag") })
}

func (c *call) deleteAccount(get func() (*response, error), remove func(name string) error) (*response, error) {
	if err := c.checkAccount(get); err != nil {
		return nil, err
	}
	return empty(http.StatusNoContent), remove(c.arguments[0])
}

// accountBody reads the body of such a PUT, for a manager. What was read can be sent back.
func (c *call) accountBody(get func() (*response, error), keys ...string) (object.Doc, error) {
	if err := c.checkAccount(get); err != nil {
		return nil, err
	}
	body, err := c.doc("")
	return body, cmp.Or(err, checkKeys(body, append(keys, "name")...))
}

// textList reads an array of strings.
func textList(value any, pointer string) ([]string, error) {
	list, isList := value.([]any)
	texts := object.ListAt[string](object.D("list", list), "list")
	if !isList || len(texts) < len(list) {
		return nil, object.InvalidAt(pointer, "expected an array of strings")
	}
	return texts, nil
}

func userDoc(user tree.User) object.Doc {
	return object.D("name", user.Name, "groups", object.List(user.Groups))
}

func (c *call) users() (*response, error) {
	users, err := c.session.Users()
	return itemsResponse(users, userDoc).tagged(nil), err
}

func (c *call) getUser() (*response, error) {
	user, err := c.session.User(c.arguments[0])
	return jsonResponse(http.StatusOK, userDoc(user)).tagged(nil), err
}

func (c *call) putUser() (*response, error) {
	body, err := c.accountBody(c.getUser, "password", "groups")
	var change tree.UserChange
	if value, given := body.Get("password"); given {
		password, _ := value.(string)
		change.Password = &password
	}
	if value, given := body.Get("groups"); given && err == nil {
		change.Groups = new([]string)
		*change.Groups, err = textList(value, "/groups")
	}
	if err != nil {
		return nil, err
	}
	user, created, err := c.session.PutUser(c.arguments[0], change)
	return c.account(userDoc(user), created), err
}

func (c *call) deleteUser() (*response, error) {
	return c.deleteAccount(c.getUser, c.session.DeleteUser)
}

func groupDoc(name string) object.Doc { return object.D("name", name) }

func (c *call) groups() (*response, error) {
	names, err := c.session.Groups()
	return itemsResponse(names, groupDoc).tagged(nil), err
}

func (c *call) getGroup() (*response, error) {
	name, err := c.session.Group(c.arguments[0])
	return jsonResponse(http.StatusOK, groupDoc(name)).tagged(nil), err
}

func (c *call) putGroup() (*response, error) {
	if _, err := c.accountBody(c.getGroup); err != nil {
		return nil, err
	}
	name, created, err := c.session.PutGroup(c.arguments[0])
	return c.account(groupDoc(name), created), err
}

func (c *call) deleteGroup() (*response, error) {
	return c.deleteAccount(c.getGroup, c.session.DeleteGroup)
}

func roleDoc(role tree.Role) object.Doc {
	doc := object.D("name", role.Name, "permissions", object.List(role.Permissions))
	if role.BuiltIn {
		return doc.With("builtIn", true)
	}
	return doc
}

func (c *call) roles() (*response, error) {
	roles, err := c.session.Roles()
	return itemsResponse(roles, roleDoc).tagged(nil), err
}

func (c *call) getRole() (*response, error) {
	role, err := c.session.Role(c.arguments[0])
	return jsonResponse(http.StatusOK, roleDoc(role)).tagged(nil), err
}

func (c *call) putRole() (*response, error) {
	body, err := c.accountBody(c.getRole, "permissions", "builtIn")
	permissions, invalid := textList(object.At[any](body, "permissions"), "/permissions")
	if err := cmp.Or(err, invalid); err != nil {
		return nil, err
	}
	role, created, err := c.session.PutRole(c.arguments[0], permissions)
	return c.account(roleDoc(role), created), err
}

func (c *call) deleteRole() (*response, error) {
	return c.deleteAccount(c.getRole, c.session.DeleteRole)
}
