package publish

import (
	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/tree"
)

// represent returns an object as callers see it.
func (p *publisher) represent(node *tree.Node, fields query.Projection) object.Doc {
	return append(append(node.Header(), object.Field{Key: "_path", Value: p.base.url(node.Path())}), fields.Apply(node.Fields())...)
}

// representation is [publisher.represent] of all the fields, for an object that is only to be
// written out. It is written straight from its stored form.
type representation struct {
	node     *tree.Node
	prefix   string // of its path
	distance *float64
}

func (p *publisher) whole(node *tree.Node) *representation {
	return &representation{node: node, prefix: p.base.prefix}
}

func (p *publisher) representAll(nodes []*tree.Node) []any {
	all := make([]any, len(nodes))
	for i, node := range nodes {
		all[i] = p.whole(node)
	}
	return all
}

// AppendJSON implements [object.Appender]. Nothing in an encoded path needs escaping.
func (r *representation) AppendJSON(dst []byte) []byte {
	dst = append(append(r.node.AppendHeaderJSON(dst), `,"_path":"`...), r.prefix...)
	dst = r.node.StoredFields().AppendMembersJSON(append(r.node.Path().AppendTo(dst), '"'))
	if r.distance != nil {
		dst = object.AppendJSON(append(dst, `,"_distance":`...), *r.distance)
	}
	return append(dst, '}')
}
