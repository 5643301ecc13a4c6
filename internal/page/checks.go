package page

import (
	"fmt"
	"strconv"
	"text/template/parse"
)

const (
	// maxLoops bounds nested ranges, each of which doubles the time that html/template takes to escape its body.
	maxLoops = 8
	// descendName is given to a template only after it is parsed, so that it cannot call that itself.
	descendName = "_descend"
)

// nesting is how deep in a template a step lies.
type nesting struct{ levels, loops int }

// addChecks puts an empty text before each step and into each empty body, and
// counts the levels around each call of a template.
func addChecks(list *parse.ListNode, at nesting) error {
	switch at.levels++; {
	case list == nil:
		return nil
	case at.loops > maxLoops:
		return fmt.Errorf("it nests more than %d ranges", maxLoops)
	case at.levels > maxDepth:
		return fmt.Errorf("it nests more than %d levels", maxDepth)
	}
	nodes := []parse.Node{emptyText()}
	for _, node := range list.Nodes {
		if err := addChecksWithin(node, at); err != nil {
			return err
		}
		if _, calls := node.(*parse.TemplateNode); calls {
			nodes = append(nodes, descent(at.levels), node, descent(-at.levels), emptyText())
		} else {
			nodes = append(nodes, node, emptyText())
		}
	}
	list.Nodes = nodes
	return nil
}

func addChecksWithin(node parse.Node, at nesting) error {
	var branch parse.BranchNode
	switch n := node.(type) {
	case *parse.IfNode:
		branch = n.BranchNode
	case *parse.WithNode:
		branch = n.BranchNode
	case *parse.RangeNode:
		branch = n.BranchNode
		at.loops++
	}
	if err := addChecks(branch.List, at); err != nil {
		return err
	}
	return addChecks(branch.ElseList, at)
}

func emptyText() parse.Node { return &parse.TextNode{NodeType: parse.NodeText} }

// descent returns {{if _descend LEVELS}}{{end}}, which unlike an action writes nothing in any context.
func descent(levels int) parse.Node {
	number := &parse.NumberNode{NodeType: parse.NodeNumber, IsInt: true, Int64: int64(levels), Text: strconv.Itoa(levels)}
	call := &parse.CommandNode{NodeType: parse.NodeCommand, Args: []parse.Node{parse.NewIdentifier(descendName), number}}
	return &parse.IfNode{BranchNode: parse.BranchNode{
		NodeType: parse.NodeIf,
		Pipe:     &parse.PipeNode{NodeType: parse.NodePipe, Cmds: []*parse.CommandNode{call}},
		List:     &parse.ListNode{NodeType: parse.NodeList},
	}}
}
