// Package update applies MongoDB's update operators to an object's fields, with
// MongoDB's results. A differential test holds it to that.
//
// An update that is wrong whatever the object is Malformed. One that does not fit
// the object is Invalid, with a pointer to the value.
package update

import (
	"cmp"
	"slices"
	"strings"

	"objserver/internal/object"
	"objserver/internal/query"
)

const maxOperations = 1000

// Schema tells what a caller's values mean in an object's fields.
type Schema interface {
	query.Schema
	// Stored returns a value as it would be stored at a path, or in the array there.
	Stored(path query.Path, value any) any
}

// Update is a parsed set of operators.
type Update struct{ operations []operation }

// operation changes the value at one path.
type operation struct {
	operator string
	path     query.Path
	from     query.Path // of a rename
	// change returns the new value, or absent{}, given the old one, or absent{}.
	change func(old any) (any, error)
}

// absent stands for a value that is not there.
type absent struct{}

// Parse reads {"$set": {"a.b": 1}, …}.
func Parse(doc object.Doc, schema Schema) (*Update, error) {
	if len(doc) == 0 {
		return nil, object.BadRequest(`an update needs an operator, such as {"$set": {"a": 1}}`)
	}
	u := &Update{}
	for _, group := range doc {
		operands, isDoc := group.Value.(object.Doc)
		switch {
		case !slices.Contains(operators, group.Key):
			return nil, object.BadRequest("unknown operator %s; an update takes %s", object.Quote(group.Key), strings.Join(operators, " "))
		case !isDoc:
			return nil, object.BadRequest("%s: expected an object of fields, not %s", group.Key, object.KindOf(group.Value))
		case len(u.operations)+len(operands) > maxOperations:
			return nil, object.Exceeds("the update changes more than the limit of %d fields", maxOperations)
		}
		for _, operand := range operands {
			op, err := parseOperation(group.Key, operand.Key, operand.Value, schema)
			if err != nil {
				return nil, err
			}
			u.operations = append(u.operations, op)
		}
	}
	// MongoDB goes by the order of the paths, which decides where new fields stand.
	slices.SortStableFunc(u.operations, func(a, b operation) int { return slices.CompareFunc(a.path, b.path, compareKeys) })
	return u, u.checkOverlap()
}

// compareKeys orders two numbers by their values, and any other keys by their bytes.
func compareKeys(a, b string) int {
	if m, ok := object.ArrayIndex(a); ok {
		if n, ok := object.ArrayIndex(b); ok {
			return cmp.Compare(m, n)
		}
	}
	return strings.Compare(a, b)
}

// Paths returns all the paths that the update reads or changes.
func (u *Update) Paths() []query.Path {
	var paths []query.Path
	for _, op := range u.operations {
		if paths = append(paths, op.path); op.from != nil {
			paths = append(paths, op.from)
		}
	}
	return paths
}

func (u *Update) checkOverlap() error {
	paths := u.Paths()
	slices.SortFunc(paths, slices.Compare)
	for i := 1; i < len(paths); i++ {
		if outer := paths[i-1]; len(outer) <= len(paths[i]) && slices.Equal(outer, paths[i][:len(outer)]) {
			return object.BadRequest("the update changes both %s and %s, which overlap", object.Quote(outer.String()), object.Quote(paths[i].String()))
		}
	}
	return nil
}

// Apply returns the updated fields. It reports the faults of all operations at once.
func (u *Update) Apply(fields object.Doc) (object.Doc, error) {
	e := newEditor()
	var faults object.Faults
	for _, op := range u.operations {
		next, err := e.apply(fields, op)
		if object.Is(err, object.TooLarge) {
			return nil, err
		} else if err != nil {
			faults.Add(cmp.Or(op.from.Pointer(), op.path.Pointer()), "%s: %v", op.operator, err)
			continue
		}
		fields = next
	}
	return fields, faults.Err()
}
