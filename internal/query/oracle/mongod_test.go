package oracle

import (
	"fmt"
	"strings"
	"testing"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"
	"go.mongodb.org/mongo-driver/v2/x/mongo/driver/connstring"

	"objserver/internal/mongotest"
	"objserver/internal/object"
)

// mongod is the oracle: a plain collection of the rows, with no index. It is
// asked the caller's own filter, and shares no code with the stores' translation.
type mongod struct {
	t    *testing.T
	rows *mongo.Collection
}

func newMongod(t *testing.T, rows []row) mongod {
	uri := mongotest.URI(t)
	parsed, err := connstring.Parse(uri)
	must(t, err)
	client, err := mongo.Connect(options.Client().ApplyURI(uri))
	must(t, err)
	t.Cleanup(func() { _ = client.Disconnect(t.Context()) })
	m := mongod{t, client.Database(parsed.Database).Collection("rows")}
	var documents []any
	for i, r := range rows {
		header := doc("_id", i, "_name", string(r.path[len(r.path)-1]), "_path", r.path.String(), "_top", string(r.path[0]), "_depth", len(r.path)-1)
		documents = append(documents, append(header, plain(r.fields).(bson.D)...))
	}
	_, err = m.rows.InsertMany(t.Context(), documents)
	must(t, err)
	return m
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func doc(pairs ...any) bson.D {
	d := bson.D{}
	for i := 0; i < len(pairs); i += 2 {
		d = append(d, bson.E{Key: pairs[i].(string), Value: pairs[i+1]})
	}
	return d
}

// MongoDB cannot name a key that holds a dot or a dollar, so the oracle's keys
// have other characters in their place, which keep the keys' order.
var (
	plainKey  = strings.NewReplacer(".", "-", "$", "#", "%", "&")
	plainPath = strings.NewReplacer(`\.`, "-", `\$`, "#", "$", "#", "%", "&")
)

func plain(value any) any {
	switch value := value.(type) {
	case object.Instant:
		return bson.DateTime(value)
	case object.Doc:
		d := bson.D{}
		for _, field := range value {
			d = append(d, bson.E{Key: plainKey.Replace(field.Key), Value: plain(field.Value)})
		}
		return d
	case []any:
		return mapped(value, plain)
	}
	return value
}

func mapped(values []any, convert func(any) any) bson.A {
	list := bson.A{}
	for _, value := range values {
		list = append(list, convert(value))
	}
	return list
}

// plainFilter changes only the odd keys, and the two operators that MongoDB lacks.
func plainFilter(value any) any {
	filter, isDoc := value.(object.Doc)
	if !isDoc {
		return plain(value)
	}
	d := bson.D{}
	for _, f := range filter {
		switch list, _ := f.Value.([]any); {
		case f.Key == "$prefix":
			d = append(d, matching(`\A`, f.Value.(string))...)
		case f.Key == "$contains":
			d = append(d, matching(`(?i)`, f.Value.(string))...)
		case f.Key == "$and" || f.Key == "$or" || f.Key == "$nor" || f.Key == "$all":
			d = append(d, doc(f.Key, mapped(list, plainFilter))...)
		case f.Key == "$not" || f.Key == "$elemMatch":
			d = append(d, doc(f.Key, plainFilter(f.Value))...)
		case strings.HasPrefix(f.Key, "$"):
			d = append(d, doc(f.Key, plain(f.Value))...)
		case f.Key == "x.$%": // the key of a value, and not a path
			d = append(d, doc(plainKey.Replace(f.Key), plain(f.Value))...)
		default:
			d = append(d, doc(plainPath.Replace(f.Key), plainFilter(f.Value))...)
		}
	}
	return d
}

// matching tests by a pattern. It uses $in, since a test can have only one $regex.
func matching(start, text string) bson.D {
	var pattern strings.Builder
	for _, r := range text {
		fmt.Fprintf(&pattern, `\x{%x}`, r)
	}
	return doc("$in", bson.A{bson.Regex{Pattern: start + pattern.String()}})
}

func (s shortForm) filter() bson.D {
	switch s.operator {
	case "eq", "in":
		return doc(s.path, doc("$in", s.meanings))
	case "ne", "nin":
		return doc(s.path, doc("$nin", s.meanings))
	}
	return doc("$or", mapped(s.meanings, func(meaning any) any { return doc(s.path, doc("$"+s.operator, meaning)) }))
}

func (q question) filter() bson.D {
	deepest := int64(1)
	if q.search {
		if deepest = q.depth; deepest == 0 {
			deepest = object.MaxTreeDepth
		}
	}
	parts := bson.A{doc("_top", "box", "_depth", doc("$gte", 1, "$lte", deepest)), plainFilter(q.where)}
	for _, s := range q.short {
		parts = append(parts, s.filter())
	}
	return doc("$and", parts)
}

// order is the sort with its ties broken by name, then id, in the last key's direction.
func (q question) order() (order bson.D) {
	direction, used := 1, map[string]bool{}
	for _, key := range q.sort {
		path, desc := strings.CutPrefix(key, "-")
		if direction, used[path] = 1, true; desc {
			direction = -1
		}
		order = append(order, doc(plainPath.Replace(path), direction)...)
	}
	for _, path := range []string{"_name", "_id"} {
		if !used[path] {
			order = append(order, doc(path, direction)...)
		}
	}
	return order
}

// find returns the paths of the matches, or MongoDB's refusal to sort them.
func (m mongod) find(q question) (paths []string, err error) {
	cursor, err := m.rows.Find(m.t.Context(), q.filter(), options.Find().SetSort(q.order()).SetBatchSize(1000))
	if err != nil {
		return nil, err
	}
	for cursor.Next(m.t.Context()) {
		paths = append(paths, cursor.Current.Lookup("_path").StringValue())
	}
	return paths, cursor.Err()
}

// facet returns pairs of a value and its count.
func (m mongod) facet(q question) []any {
	pipeline, path := bson.A{doc("$match", q.filter())}, ""
	for key := range strings.SplitSeq(plainPath.Replace(q.facet), ".") {
		path = strings.TrimPrefix(path+"."+key, ".")
		pipeline = append(pipeline, doc("$unwind", "$"+path))
	}
	cursor, err := m.rows.Aggregate(m.t.Context(), append(pipeline,
		doc("$group", doc("_id", doc("value", "$"+path), "count", doc("$sum", 1))),
		doc("$match", doc("$expr", doc("$gt", bson.A{"$_id.value", nil}))),
		doc("$sort", doc("count", -1, "_id", 1)), doc("$limit", 100)))
	must(m.t, err)
	pairs := []any{}
	for cursor.Next(m.t.Context()) {
		group := object.ElementsOf(cursor.Current)
		pairs = append(pairs, []any{object.At[object.Doc](group, "_id")[0].Value, object.At[int64](group, "count")})
	}
	must(m.t, cursor.Err())
	return pairs
}
