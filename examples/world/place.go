package main

import "net/url"

// place is a continent, a country or a city. Its JSON is the object that the server is sent.
type place struct {
	Type       string `json:"_type"`
	Slug       string `json:"_name"`
	Name       string `json:"name"`
	GeonameID  int    `json:"geonameid"`
	Population int64  `json:"population"`
	ISO        string `json:"iso,omitempty"`
	Capital    string `json:"capital,omitempty"`
	Timezone   string `json:"timezone,omitempty"`
	Location   *point `json:"location,omitempty"`

	parent   *place
	children []*place
}

// point is a longitude and a latitude, in degrees.
type point [2]float64

func (p *place) adopt(child *place) {
	child.parent = p
	p.children = append(p.children, child)
}

// path is empty for the root.
func (p *place) path() string {
	if p.parent == nil {
		return ""
	}
	return p.parent.path() + "/" + url.PathEscape(p.Slug)
}

// countries and cities are asked of the root.
func (p *place) countries() []*place { return childrenOf(p.children) }
func (p *place) cities() []*place    { return childrenOf(p.countries()) }

func childrenOf(parents []*place) []*place {
	var children []*place
	for _, parent := range parents {
		children = append(children, parent.children...)
	}
	return children
}
