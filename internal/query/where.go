package query

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"objserver/internal/object"
)

// Limits of one filter, which keep it within what MongoDB takes.
const (
	maxConditions = 1000
	maxOperands   = 100_000
	maxFilterNest = 20
	maxTextBytes  = 2000 // of $prefix and $contains
)

// Schema tells what a caller's value means in a field. It may mean several
// things, where the types in question differ or say nothing.
type Schema interface {
	// Readings returns the forms in which a JSON value may be stored at the path.
	Readings(path Path, value any) ([]any, error)
	// TextReadings returns the values that text from a URL may stand for.
	TextReadings(path Path, text string) ([]any, error)
}

// whereParser turns MongoDB's filter language into a [Filter].
type whereParser struct {
	schema               Schema
	conditions, operands int
}

// place is where in a filter the parser is.
type place struct {
	label string // for messages, such as where.age.$gt
	depth int
	field Path // the field being tested, from the top of the object
	path  Path // the same, from the object or from the element of an $elemMatch
}

func (at place) inside(key string) place {
	at.label += "." + object.Shorten(key)
	return at
}

func (at place) fail(format string, args ...any) error {
	return malformed("%s: %s", at.label, fmt.Sprintf(format, args...))
}

func (at *place) deepen() error {
	if at.depth++; at.depth > maxFilterNest {
		return object.Exceeds("the filter is nested deeper than the limit of %d levels", maxFilterNest)
	}
	return nil
}

// document parses {field: test, $and: […], …}.
func (p *whereParser) document(value any, at place) (And, error) {
	doc, ok := value.(object.Doc)
	if !ok {
		return nil, at.fail("expected an object, not %s", object.KindOf(value))
	}
	if err := at.deepen(); err != nil {
		return nil, err
	}
	return each(doc, func(_ int, f object.Field) (Filter, error) {
		if isOperator(f.Key) {
			return p.logical(f.Key, f.Value, at.inside(f.Key))
		}
		return p.field(f.Key, f.Value, at.inside(f.Key))
	})
}

func (p *whereParser) logical(operator string, value any, at place) (Filter, error) {
	if !isLogical(operator) {
		return nil, at.fail("unknown operator; beside fields there can be $and, $or and $nor")
	}
	list, _ := value.([]any)
	if len(list) == 0 {
		return nil, at.fail("expected an array of one or more filters")
	}
	filters, err := each(list, func(i int, item any) (Filter, error) {
		if err := p.count(); err != nil {
			return nil, err
		}
		return p.document(item, at.inside(fmt.Sprint(i)))
	})
	switch operator {
	case "$or":
		return Or(filters), err
	case "$nor":
		return Not{Or(filters)}, err
	}
	return And(filters), err
}

func (p *whereParser) field(dotted string, value any, at place) (Filter, error) {
	parse := ParsePath
	if len(at.field) > 0 {
		parse = splitPath
	}
	path, err := parse(dotted)
	if err != nil {
		return nil, at.fail("%v", err)
	}
	at.path, at.field = path, slices.Concat(at.field, path)
	if doc, _ := value.(object.Doc); slices.ContainsFunc(doc, func(f object.Field) bool { return isOperator(f.Key) }) {
		return p.operators(doc, at)
	}
	return p.operator("$eq", value, at)
}

// operators parses {$gt: 1, $lt: 5}.
func (p *whereParser) operators(doc object.Doc, at place) (Filter, error) {
	if err := at.deepen(); err != nil {
		return nil, err
	}
	filters, err := each(doc, func(_ int, f object.Field) (Filter, error) {
		return p.operator(f.Key, f.Value, at.inside(f.Key))
	})
	return And(filters), err
}

func (p *whereParser) operator(name string, operand any, at place) (Filter, error) {
	if err := p.count(); err != nil {
		return nil, err
	}
	switch name {
	case "$eq", "$ne":
		return p.membership([]any{operand}, name == "$ne", at)
	case "$in", "$nin":
		return p.membership(operand, name == "$nin", at)
	case "$gt", "$gte", "$lt", "$lte":
		bounds, err := p.readings([]any{operand}, at)
		return Test{at.path, Range{Above: name[1] == 'g', Inclusive: name[len(name)-1] == 'e', Bounds: bounds}}, err
	case "$all":
		return p.all(operand, at)
	case "$exists":
		return exists(operand, at)
	case "$size":
		return size(operand, at)
	case "$prefix", "$contains":
		return textTest(name, operand, at)
	case "$elemMatch":
		return p.elemMatch(operand, at)
	case "$not":
		doc, _ := operand.(object.Doc)
		if len(doc) == 0 {
			return nil, at.fail(`expected operators, such as {"$gt": 1}`)
		}
		filter, err := p.operators(doc, at)
		return Not{filter}, err
	}
	return nil, at.fail("unknown operator; a field takes $eq $ne $gt $gte $lt $lte $in $nin $exists $all $size $elemMatch $not $prefix $contains")
}

func (p *whereParser) membership(operand any, negated bool, at place) (Filter, error) {
	list, ok := operand.([]any)
	if !ok {
		return nil, at.fail("expected an array, not %s", object.KindOf(operand))
	}
	values, err := p.readings(list, at)
	return negate(negated, Test{at.path, values}), err
}

func (p *whereParser) all(operand any, at place) (Filter, error) {
	list, _ := operand.([]any)
	if len(list) == 0 {
		return p.membership(operand, false, at) // an empty list matches nothing
	}
	filters, err := each(list, func(i int, item any) (Filter, error) {
		if doc, _ := item.(object.Doc); len(doc) == 1 && doc[0].Key == "$elemMatch" {
			return p.operators(doc, at.inside(fmt.Sprint(i)))
		}
		return p.operator("$eq", item, at.inside(fmt.Sprint(i)))
	})
	return And(filters), err
}

func (p *whereParser) elemMatch(operand any, at place) (Filter, error) {
	path := at.path
	at.path = nil
	if doc, _ := operand.(object.Doc); len(doc) > 0 && isOperator(doc[0].Key) && !isLogical(doc[0].Key) {
		filter, err := p.operators(doc, at)
		return Test{path, ElemMatch{Filter: filter}}, err
	}
	filter, err := p.document(operand, at)
	return Test{path, ElemMatch{Filter: filter, OfFields: true}}, err
}

func exists(operand any, at place) (Filter, error) {
	wanted, ok := operand.(bool)
	if n, isNumber := object.Number(operand); isNumber {
		wanted, ok = n != 0, true
	}
	if !ok {
		return nil, at.fail("expected true or false")
	}
	return negate(!wanted, Test{at.path, Exists{}}), nil
}

func size(operand any, at place) (Filter, error) {
	n, ok := object.Number(operand)
	if !ok || n < 0 || n > math.MaxInt32 || n != math.Trunc(n) {
		return nil, at.fail("expected a whole number from 0")
	}
	return Test{at.path, Size(n)}, nil
}

func textTest(name string, operand any, at place) (Filter, error) {
	text, ok := operand.(string)
	switch {
	case !ok:
		return nil, at.fail("expected a string, not %s", object.KindOf(operand))
	case len(text) > maxTextBytes:
		return nil, object.Exceeds("%s: the text is past the limit of %d bytes", at.label, maxTextBytes)
	case name == "$prefix":
		return Test{at.path, Prefix(text)}, nil
	}
	return Test{at.path, Contains{text, foldCase(text)}}, nil
}

// readings returns every stored value that the operands may mean.
func (p *whereParser) readings(operands []any, at place) (In, error) {
	if p.operands += len(operands); p.operands > maxOperands {
		return nil, object.Exceeds("the filter has more than the limit of %d values", maxOperands)
	}
	var values []any
	for _, operand := range operands {
		read, err := readOperand(p.schema, at.field, operand)
		if err != nil {
			return nil, at.fail("%v", err)
		}
		values = append(values, read...)
	}
	return OneOf(values...), nil
}

func (p *whereParser) count() error {
	if p.conditions++; p.conditions > maxConditions {
		return object.Exceeds("the filter has more than the limit of %d conditions", maxConditions)
	}
	return nil
}

func negate(negated bool, filter Filter) Filter {
	if negated {
		return Not{filter}
	}
	return filter
}

func isOperator(key string) bool { return strings.HasPrefix(key, "$") }

func isLogical(key string) bool { return key == "$and" || key == "$or" || key == "$nor" }

// each converts every item, and stops at the first error.
func each[In, Out any](items []In, convert func(int, In) (Out, error)) ([]Out, error) {
	out := make([]Out, len(items))
	for i, item := range items {
		var err error
		if out[i], err = convert(i, item); err != nil {
			return nil, err
		}
	}
	return out, nil
}

// ParseTest reads operators, such as {"$gt": 1}, into a test of a value that a
// field holds. The label says in errors where they stand.
func ParseTest(operators object.Doc, field Path, label string, schema Schema) (func(value any) bool, error) {
	p := whereParser{schema: schema}
	filter, err := p.operators(operators, place{label: label, field: field, path: Path{"value"}})
	return func(value any) bool { return filter.Match(object.D("value", value)) }, err
}
