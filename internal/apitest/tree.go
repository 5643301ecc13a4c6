package apitest

import (
	"fmt"
	"strings"
)

// Make creates empty objects at new paths, with their missing ancestors.
func (c *Client) Make(paths ...string) {
	c.t.Helper()
	for _, path := range paths {
		c.Put(path+"?parents=true", `{}`).Is(201)
	}
}

// Define creates a type.
func (c *Client) Define(name, definition string) {
	c.t.Helper()
	c.Put(c.server.options.BasePath+"/@types/"+name, definition).Is(201)
}

// Batch posts requests, each written as "METHOD path" or "METHOD path body", to
// a @batch view.
func (c *Client) Batch(target string, requests ...string) *Answer {
	c.t.Helper()
	return c.Post(target, `{"requests":`+Array(len(requests), func(i int) string {
		method, rest, _ := strings.Cut(requests[i], " ")
		path, body, _ := strings.Cut(rest, " ")
		if body != "" {
			body = `,"body":` + body
		}
		return fmt.Sprintf(`{"method":%q,"path":%q%s}`, method, escapeUnsafe(path), body)
	})+`}`)
}

// Walk follows next to the end of a query, and returns one value from each item, as text.
func (c *Client) Walk(target, path string) []string {
	c.t.Helper()
	var column []string
	for visited := map[string]bool{}; target != ""; {
		page := c.Get(target).Is(200)
		column = append(column, page.Column("items", path)...)
		visited[target] = true
		if target = page.Text("next"); visited[target] {
			page.failf("want a next that leads on, not back")
			break
		}
	}
	return column
}

// Unchanged checks that every object and type is the same after act as before.
func (c *Client) Unchanged(act func()) {
	c.t.Helper()
	before := c.dump()
	act()
	if after := c.dump(); after != before {
		c.t.Errorf("want nothing to change\nbefore: %s\nafter:  %s", shorten(before), shorten(after))
	}
}

func (c *Client) dump() string {
	c.t.Helper()
	base := c.server.options.BasePath
	objects := c.Walk(base+"/@search?size=1000", "")
	return strings.Join(objects, "\n") + c.Get(base+"/").Is(200).Body + c.Get(base+"/@types").Is(200).Body
}
