package mongostore

import (
	"fmt"
	"regexp"
	"strings"

	"go.mongodb.org/mongo-driver/v2/bson"

	"objserver/internal/object"
	"objserver/internal/query"
)

// matchDoc returns the filter for all of a query's matches.
func matchDoc(q *query.Query, plan *query.Plan) bson.D {
	parts := []bson.D{filterDoc(q.Filter)}
	if plan.Index.Types != nil { // a partial index is used only if the filter implies its own
		parts = append(parts, typesDoc(q.Types))
	}
	if q.Geo != nil {
		parts = append(parts, placeDoc(q.Geo), reachDoc(q.Geo))
	}
	return allOf(parts...)
}

func typesDoc(types []string) bson.D {
	return filterDoc(query.KeyIs(object.KeyType, object.List(types)...))
}

func allOf(parts ...bson.D) bson.D {
	switch len(parts) {
	case 0:
		return d()
	case 1:
		return parts[0]
	}
	return d("$and", parts)
}

func anyOf(parts ...bson.D) bson.D {
	if len(parts) == 1 {
		return parts[0]
	}
	return d("$or", parts)
}

func noneOf(parts ...bson.D) bson.D { return d("$nor", parts) }

func filterDoc(filter query.Filter) bson.D {
	docs := func(filters []query.Filter) []bson.D {
		parts := make([]bson.D, len(filters))
		for i, filter := range filters {
			parts[i] = filterDoc(filter)
		}
		return parts
	}
	switch f := filter.(type) {
	case query.And:
		return allOf(docs(f)...)
	case query.Or:
		return anyOf(docs(f)...)
	case query.Not:
		return noneOf(filterDoc(f.Filter))
	case query.Subtrees:
		return filterDoc(f.Expanded())
	case *query.Geo:
		return allOf(d(f.Field.Derived().Stored(), d("$exists", true)), placeDoc(f))
	case query.Test:
		var parts []bson.D
		for _, operator := range alternatives(f.Condition) {
			parts = append(parts, d(f.Path.Stored(), operator))
		}
		return anyOf(parts...)
	}
	panic(fmt.Sprintf("mongostore: %T is not a filter", filter))
}

// operatorsDoc returns a filter on an array's element itself, which MongoDB
// takes only as a list of operators.
func operatorsDoc(filter query.Filter) bson.D {
	var operators bson.D
	switch f := filter.(type) {
	case query.And:
		for _, part := range f {
			operators = append(operators, operatorsDoc(part)...)
		}
	case query.Not:
		operators = d("$not", operatorsDoc(f.Filter))
	case query.Test:
		choices := alternatives(f.Condition)
		if len(choices) == 1 {
			return choices[0]
		}
		for _, choice := range choices { // there is no $or here, but "not none" is the same
			operators = append(operators, d("$not", choice)...)
		}
		operators = d("$not", operators)
	}
	return operators
}

// alternatives returns operators of which one must hold for the condition to.
func alternatives(condition query.Condition) []bson.D {
	switch c := condition.(type) {
	case query.In:
		if len(c) == 1 {
			return []bson.D{d("$eq", value(c[0]))}
		}
		return []bson.D{d("$in", value([]any(c)))}
	case query.Range:
		var choices []bson.D
		for _, bound := range c.Bounds {
			choices = append(choices, d(rangeOperator(c.Above, c.Inclusive), value(bound)))
		}
		return choices
	case query.Exists:
		return []bson.D{d("$exists", true)}
	case query.Size:
		return []bson.D{d("$size", int(c))}
	case query.Prefix:
		return []bson.D{d("$regex", prefixPattern(string(c)))}
	case query.Contains:
		return []bson.D{d("$regex", "(?i)"+literalPattern(c.Text))}
	case query.ElemMatch:
		if c.OfFields {
			return []bson.D{d("$elemMatch", filterDoc(c.Filter))}
		}
		return []bson.D{d("$elemMatch", operatorsDoc(c.Filter))}
	}
	panic(fmt.Sprintf("mongostore: %T is not a condition", condition))
}

func rangeOperator(above, inclusive bool) string {
	operator := "$lt"
	if above {
		operator = "$gt"
	}
	if inclusive {
		operator += "e"
	}
	return operator
}

// literalPattern returns a regular expression that matches just the text.
func literalPattern(text string) string {
	return strings.ReplaceAll(regexp.QuoteMeta(text), "\x00", `\x{0}`)
}

func prefixPattern(text string) string { return "^" + literalPattern(text) }
