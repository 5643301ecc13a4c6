package update_test

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"go.mongodb.org/mongo-driver/v2/bson"
	"go.mongodb.org/mongo-driver/v2/mongo"
	"go.mongodb.org/mongo-driver/v2/mongo/options"

	"objserver/internal/apitest"
	"objserver/internal/mongotest"
	"objserver/internal/object"
	"objserver/internal/schema"
	"objserver/internal/store/storetest"
	"objserver/internal/update"
)

var (
	seed  = flag.Uint64("update.seed", 1, "the seed of the generated updates")
	cases = flag.Int("update.cases", 5000, "how many updates to compare with MongoDB's")
)

const (
	trialStep = 5000 // updates sent to MongoDB at once
	apiSample = 100  // of them, that also go through the API
	refused   = "refused"
)

func TestMain(m *testing.M) { mongotest.Main(m) }

// trial is an update, with what MongoDB made of it: the fields as JSON, or refused.
type trial struct {
	fields, update object.Doc
	want           string
}

func (tr trial) check(t *testing.T, got string) {
	t.Helper()
	if got != tr.want {
		t.Errorf("%s on %s\n    gives %s\n  MongoDB %s", object.JSON(tr.update), object.JSON(tr.fields), got, tr.want)
	}
}

func TestUpdatesAgreeWithMongoDB(t *testing.T) {
	reference, g := referenceCollection(t), generator{rand.New(rand.NewPCG(*seed, 0))}
	var trials []trial
	for left := *cases; left > 0 && !t.Failed(); left -= trialStep {
		trials = make([]trial, min(left, trialStep))
		for i := range trials {
			trials[i].fields = g.doc(4, 3)
			trials[i].update = g.update(trials[i].fields)
		}
		trials = append(trials, cornerCases(t)...)
		askMongoDB(t, reference, trials)
		for _, tr := range trials {
			tr.check(t, applyDirectly(t, tr))
		}
		checkVariety(t, trials)
	}
	storetest.Each(t, func(t *testing.T, backend storetest.Backend) {
		checkThroughAPI(t, apitest.Start(t, backend, apitest.Options{}), trials[:min(len(trials), apiSample)])
	})
}

// cornerCases are too rare to count on being generated. None may spell one position
// in two ways (list.1 and list.01): mongod 6.0.5 aborts on that.
func cornerCases(t *testing.T) (trials []trial) {
	for _, text := range []string{
		`{"$set": {"10": 1, "9": 1, "b": 1, "B": 1}}`,
		`{"$set": {"new.10": 1, "new.9": 1}, "$inc": {"new.100": 1}}`,
		`{"$set": {"list.01": 5}}`,
		`{"$unset": {"list.01": 1}}`,
		`{"$set": {"list.-1": 5}}`,
		`{"$set": {"list.+1": 5}}`,
		`{"$set": {"list.10": 5, "list.9.a": 6}}`,
		`{"$set": {"list.4": 5}, "$inc": {"list.3": 1}}`,
		`{"$set": {"9": 1, "10": 1, "9.a": 1}}`,
		`{"$rename": {"n": "n"}}`,
		`{"$rename": {"n": 1}}`,
		`{"$rename": {"n": "doc"}}`,
		`{"$pull": {"list": {}}}`,
		`{"$set": {}}`,
		`{"$push": {"list": {"$each": 1}}}`,
		`{"$bit": {"n": {}}}`,
	} {
		trials = append(trials, trial{fields: parse(t, `{"n": 1, "list": [1, 2, {"a": 1}], "doc": {"a": 1}, "z": 0}`), update: parse(t, text)})
	}
	return trials
}

func parse(t *testing.T, text string) object.Doc {
	t.Helper()
	value, err := object.ParseJSON([]byte(text))
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return value.(object.Doc)
}

func applyDirectly(t *testing.T, tr trial) string {
	before := string(object.JSON(tr.fields))
	parsed, err := update.Parse(tr.update, schema.Types{&schema.Type{}})
	var fields object.Doc
	if err == nil {
		fields, err = parsed.Apply(tr.fields)
	}
	if string(object.JSON(tr.fields)) != before {
		t.Errorf("%s changed its argument, %s", object.JSON(tr.update), before)
	}
	if object.Is(err, object.Malformed) || object.Is(err, object.Invalid) {
		return refused
	} else if err != nil {
		return err.Error()
	}
	return string(object.JSON(fields))
}

func checkThroughAPI(t *testing.T, s *apitest.Server, trials []trial) {
	s.Post("/", apitest.Array(len(trials), func(i int) string {
		return string(object.JSON(trials[i].fields.With(object.KeyName, fmt.Sprint(i))))
	})).Is(201)
	for i, tr := range trials {
		got := refused
		if answer := s.Post(fmt.Sprintf("/%d/@update", i), string(object.JSON(tr.update))).Is(200, 400, 422); answer.Status == 200 {
			got = ownFields(parse(t, answer.Body))
		}
		tr.check(t, got)
	}
}

func ownFields(doc object.Doc) string {
	return string(object.JSON(slices.DeleteFunc(doc, func(f object.Field) bool { return object.IsServerKey(f.Key) })))
}

// checkVariety keeps the generator honest: in a full step, each operator both changes objects and is refused.
func checkVariety(t *testing.T, trials []trial) {
	changes, refusals := map[string]int{}, map[string]int{}
	for _, tr := range trials {
		if tr.want == refused {
			refusals[tr.update[0].Key]++
		} else if len(tr.update) == 1 && tr.want != string(object.JSON(tr.fields)) {
			changes[tr.update[0].Key]++
		}
	}
	for operator := range strings.FieldsSeq("$set $unset $inc $mul $min $max $push $addToSet $pop $pull $pullAll $rename $bit") {
		if len(trials) >= trialStep && min(changes[operator], refusals[operator]) < 10 {
			t.Errorf("%s made only %d changes, and was refused %d times", operator, changes[operator], refusals[operator])
		}
	}
}

func referenceCollection(t *testing.T) *mongo.Collection {
	uri := mongotest.URI(t)
	client, err := mongo.Connect(options.Client().ApplyURI(uri).SetRetryWrites(false))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = client.Disconnect(t.Context()) })
	location, _, _ := strings.Cut(uri, "?")
	return client.Database(location[strings.LastIndexByte(location, '/')+1:]).Collection("reference")
}

// askMongoDB fills in what each trial should give.
func askMongoDB(t *testing.T, collection *mongo.Collection, trials []trial) {
	docs, updates := make([]any, len(trials)), make([]mongo.WriteModel, len(trials))
	for i, tr := range trials {
		docs[i] = toDriver(append(object.D("_id", int64(i)), tr.fields...))
		updates[i] = mongo.NewUpdateOneModel().SetFilter(bson.M{"_id": i}).SetUpdate(toDriver(tr.update))
	}
	if _, err := collection.InsertMany(t.Context(), docs); err != nil {
		t.Fatal(err)
	}
	_, err := collection.BulkWrite(t.Context(), updates, options.BulkWrite().SetOrdered(false))
	failed, ok := errors.AsType[mongo.BulkWriteException](err)
	if !ok {
		t.Fatalf("want MongoDB to refuse some updates, not: %v", err)
	}
	for i, doc := range takeAll(t, collection) {
		trials[i].want = ownFields(fromDriver(doc).(object.Doc))
	}
	for _, failure := range failed.WriteErrors {
		trials[failure.Index].want = refused
	}
}

// takeAll returns the documents by id, and drops them.
func takeAll(t *testing.T, collection *mongo.Collection) (docs []bson.D) {
	cursor, err := collection.Find(t.Context(), bson.D{}, options.Find().SetSort(bson.M{"_id": 1}))
	if err == nil {
		err = errors.Join(cursor.All(t.Context(), &docs), collection.Drop(t.Context()))
	}
	if err != nil {
		t.Fatal(err)
	}
	return docs
}

// toDriver converts without package object's encoding, which would escape the operators.
func toDriver(value any) any {
	switch value := value.(type) {
	case object.Doc:
		doc := bson.D{}
		for _, field := range value {
			doc = append(doc, bson.E{Key: field.Key, Value: toDriver(field.Value)})
		}
		return doc
	case []any:
		list := bson.A{}
		for _, element := range value {
			list = append(list, toDriver(element))
		}
		return list
	}
	return value
}

func fromDriver(value any) any {
	switch value := value.(type) {
	case bson.D:
		doc := object.Doc{}
		for _, field := range value {
			doc = append(doc, object.Field{Key: field.Key, Value: fromDriver(field.Value)})
		}
		return doc
	case bson.A:
		list := []any{}
		for _, element := range value {
			list = append(list, fromDriver(element))
		}
		return list
	case int32:
		return int64(value)
	}
	return value
}
