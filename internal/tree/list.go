package tree

import (
	"cmp"
	"slices"

	"objserver/internal/access"
	"objserver/internal/object"
	"objserver/internal/query"
)

// Page is one page of a query's matches, with whatever else was asked for.
type Page struct {
	Container *Node
	Items     []Item
	Next      string // the cursor of the next page, if there is one
	Total     int64
	Facets    [][]query.Facet // for each of the request's fields
	Index     string          // the index that narrows or orders, if one does
	Examined  *int64          // if asked for, and the caller may know
}

// Item is a match. If only names were asked for, its node has just a name and a path.
type Item struct {
	*Node
	Point    query.Point // in a query by place
	Distance *float64    // if that has a point to measure from
}

// List returns the page that a request asks for.
func (s *Session) List(path object.Path, scope Scope, r *query.Request) (*Page, error) {
	container, err := s.listable(path)
	if err != nil {
		return nil, err
	}
	sel, err := s.selectIn(container, scope, r)
	if err != nil {
		return nil, err
	}
	sel.Sort = r.Sort.Total(sel.siblings && sel.Geo == nil)
	sel.NamesOnly = r.Fields.NamesOnly() && sel.Geo == nil && !slices.ContainsFunc(sel.Sort, func(key query.SortKey) bool {
		return !key.Path.Is(object.KeyName) && !key.Path.Is(object.KeyID)
	})
	if err := r.Window(&sel.Query); err != nil {
		return nil, err
	}
	page := &Page{Container: container}
	if !s.may(access.View, container) { // the root, of which not even the version may show
		page.Container = container.holding(&object.Object{ID: container.ID(), Type: container.object.Type})
	}
	for _, fill := range []func(*Page, *selection, *query.Request) error{s.fillItems, s.fillTotal, s.fillFacets, s.fillExplain} {
		if err := fill(page, sel, r); err != nil {
			return nil, err
		}
	}
	return page, nil
}

// listable returns a container whose objects the caller may ask for. That is one
// that they may see, or the root for a user who may see anything at all.
func (s *Session) listable(path object.Path) (*Node, error) {
	container, err := s.Get(path)
	if len(path) > 0 || !object.Is(err, object.NotFound) {
		return container, err
	}
	root, failure := s.root()
	if failure != nil {
		return nil, failure
	}
	if visible, failure := s.regionBelow(root, access.View); failure != nil || len(visible.layers) == 0 {
		return nil, cmp.Or(failure, err)
	}
	return root, nil
}

func (s *Session) fillItems(page *Page, sel *selection, r *query.Request) error {
	found, err := s.tx.Find(&sel.Query)
	if err != nil {
		return err
	}
	if len(found) > r.Size {
		found = found[:r.Size]
		position, err := sel.Position(object.ElementsOf(found[r.Size-1].BSON()))
		if err != nil {
			return err
		}
		page.Next = r.Cursor(position)
	}
	nodes, err := s.nodes(sel, found)
	for _, node := range nodes {
		item := Item{Node: node}
		if geo := sel.Geo; geo != nil {
			if item.Point, _ = geo.Field.PointOf(node.object.Derived); geo.Near != nil {
				item.Distance = new(geo.Field.Distance(*geo.Near, item.Point))
			}
		}
		page.Items = append(page.Items, item)
	}
	return err
}

func (s *Session) fillTotal(page *Page, sel *selection, r *query.Request) (err error) {
	switch {
	case !r.Count:
	case page.Next == "" && sel.After == nil && (len(page.Items) > 0 || sel.Skip == 0):
		page.Total = int64(sel.Skip + len(page.Items)) // the last page tells
	case sel.whole && sel.visible.inside && !sel.visible.everywhere():
		page.Total, err = s.countRegion(sel.visible, sel.siblings)
	default:
		page.Total, err = s.tx.Count(&sel.Query)
	}
	return err
}

func (s *Session) fillFacets(page *Page, sel *selection, r *query.Request) error {
	for _, path := range r.Facets {
		facets, err := s.tx.Facet(&sel.Query, path)
		if err != nil {
			return err
		}
		page.Facets = append(page.Facets, facets)
	}
	return nil
}

func (s *Session) fillExplain(page *Page, sel *selection, r *query.Request) error {
	if !r.Explain {
		return nil
	}
	plan := sel.Plan()
	if plan.Helps() {
		page.Index = plan.Index.Label()
	}
	// The figure counts whatever the index leads past, so none of that may be hidden from the caller.
	ownsAll := plan.StaysInContainer() && sel.visible.everywhere() && s.granted(access.Everything, sel.container)
	if !ownsAll && !s.granted(access.Manage, sel.container.root()) {
		return nil
	}
	examined, err := s.tx.Examined(&sel.Query)
	page.Examined = &examined
	return err
}
