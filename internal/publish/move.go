package publish

import (
	"cmp"
	"strings"

	"objserver/internal/object"
	"objserver/internal/tree"
)

func (c *call) move() (*response, error) {
	destination, err := c.destination()
	if err != nil {
		return nil, err
	}
	node, err := c.session.Move(c.path, destination, c.precondition)
	if err != nil {
		return nil, err
	}
	return c.written(node, false).with("Location", c.base.url(node.Path())), nil
}

func (c *call) copy() (*response, error) {
	destination, err := c.destination()
	if err != nil {
		return nil, err
	}
	node, err := c.session.Copy(c.path, destination, c.precondition)
	if err != nil {
		return nil, err
	}
	return c.written(node, true), nil
}

func (c *call) destination() (destination tree.Destination, err error) {
	body, err := c.doc("")
	if err != nil {
		return destination, err
	}
	to, hasTo, errTo := optionalText(body, "to")
	name, hasName, errName := optionalText(body, "name")
	switch err = cmp.Or(checkKeys(body, "to", "name"), errTo, errName); {
	case err != nil:
	case !hasTo && !hasName:
		err = object.BadRequest(`give "to", the path of a container, or "name", or both`)
	case hasTo && !strings.HasPrefix(to, "/"):
		err = object.BadRequest("to must be a path that starts with a slash, not %s", object.Quote(to))
	case hasTo:
		destination.To = new(object.Path)
		*destination.To, err = c.base.parse(to)
	}
	if err == nil && hasName {
		destination.Name, err = object.ParseName(name)
	}
	return destination, err
}
