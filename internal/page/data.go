package page

import (
	"time"

	"objserver/internal/object"
)

// Object is an object as a template sees it: its keys, the server's among them.
type Object = map[string]any

// Data is what a template is given.
type Data struct {
	Object  Object
	Parents []Object // the root first

	list    func() (Listing, error)
	listing *Listing
	err     error
	paused  func(time.Duration) // takes the time of a query, which has its own limit, off the clock
}

// Listing is one page of an object's children.
type Listing struct {
	Items                      []Object
	Number, Size, Pages, Total int64
	Previous, Next             string // links, empty at the ends
}

// NewData returns a template's data. List is called only if the template asks for children.
func NewData(o object.Doc, parents []object.Doc, list func() (Listing, error)) *Data {
	return &Data{Object: plain(o).(Object), Parents: Objects(parents), list: list}
}

// Page returns the page of children that the request asks for.
func (d *Data) Page() (*Listing, error) {
	if d.listing == nil {
		began := time.Now()
		d.listing = &Listing{}
		*d.listing, d.err = d.list()
		d.paused(time.Since(began))
	}
	return d.listing, d.err
}

// Items returns the children on that page.
func (d *Data) Items() ([]Object, error) {
	listing, err := d.Page()
	return listing.Items, err
}

// Objects returns documents as a template sees them.
func Objects(docs []object.Doc) []Object {
	objects := make([]Object, len(docs))
	for i, doc := range docs {
		objects[i] = plain(doc).(Object)
	}
	return objects
}

// plain turns a value into what it would be if read from its JSON, but for integers.
func plain(value any) any {
	switch v := value.(type) {
	case object.Doc:
		members := make(Object, len(v))
		for _, field := range v {
			members[field.Key] = plain(field.Value)
		}
		return members
	case []any:
		elements := make([]any, len(v))
		for i, element := range v {
			elements[i] = plain(element)
		}
		return elements
	case object.ID:
		return v.String()
	case object.Instant:
		return v.String()
	}
	return value
}
