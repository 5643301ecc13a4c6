package object_test

import (
	"bytes"
	"reflect"
	"strings"
	"testing"

	"go.mongodb.org/mongo-driver/v2/bson"
	"pgregory.net/rapid"

	"objserver/internal/object"
)

func TestBSONRoundTrips(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		doc := docs(texts(), values(storedScalars(), 2)).Draw(t, "doc")
		encoded := object.Encode(doc)
		if back := encoded.Doc(); !reflect.DeepEqual(back, doc) {
			t.Fatalf("reads back as %#v", back)
		}
		for _, field := range doc {
			if got, _ := encoded.Get(field.Key); !reflect.DeepEqual(got, field.Value) {
				t.Fatalf("%q is %#v", field.Key, got)
			}
			if stored := object.EscapeKey(field.Key); stored == "" || strings.ContainsAny(stored, ".$\x00") {
				t.Fatalf("%q is stored as %q", field.Key, stored)
			}
		}
	})
}

func TestStoredObjectRoundTrips(t *testing.T) {
	o := &object.Object{
		ID: object.NewID(), Ancestors: make([]object.ID, object.MaxTreeDepth), Name: "é", Type: "T", Version: 1 << 40, Created: 1, Modified: 2,
		Sharing: object.Encode(object.D("grants", []any{})), Fields: object.Encode(object.D("", nil, "$a.b", 1.5)),
		Derived: object.Encode(object.D(object.KeyClaims, []any{"c"})),
	}
	stored := o.BSON()
	if len(stored) > o.Size() || !bytes.Contains(stored, []byte("%24a%2Eb")) {
		t.Errorf("stored as %q, with a Size of %d", stored, o.Size())
	}
	if _, err := object.Decode(stored[:len(stored)-3]); err == nil {
		t.Error("a cut document was decoded")
	}
	back, err := object.Decode(stored)
	clear(stored)
	if err != nil || !reflect.DeepEqual(back, o) {
		t.Errorf("got %+v, %v", back, err)
	}
}

func TestStoredFormIsWrittenAsItsValuesAre(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		fields := docs(texts(), values(storedScalars(), 3)).Draw(t, "fields")
		o := &object.Object{
			ID: object.ID{3: 1}, Ancestors: []object.ID{{}, {7: 2}}, Name: object.Name(texts().Draw(t, "name")), Type: "T", Version: 4,
			Created: object.Instant(rapid.Int64Range(-6e13, 2e14).Draw(t, "created")), Fields: object.Encode(fields),
		}
		got := append(o.Fields.AppendMembersJSON(o.AppendHeaderJSON(nil, &o.Ancestors[1])), '}')
		if want := show(append(o.Header(), fields...)); string(got) != want {
			t.Fatalf("got %s, want %s", got, want)
		}
		if got, want := o.Created.String(), o.Created.Time().Format("2006-01-02T15:04:05.000Z"); got != want {
			t.Fatalf("got %s, want %s", got, want)
		}
	})
}

// What a caller sends must come back as sent, and be BSON to MongoDB's own reader.
func FuzzJSONThroughBSON(f *testing.F) {
	for _, seed := range []string{
		`{"b":1,"a":[[],{},null,true,-0.0,1.5e300]}`, `{"":{"":""},"%":1,"%25":2,"a.b":3,"$c":{"\u0000":"\u0000"}}`,
		`{"n":[2147483647,2147483648,-2147483649,9223372036854775807,-9223372036854775808]}`, `{"é":"e\u0301\ud83d\ude00"}`,
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		value, err := object.ParseJSON([]byte(text))
		doc, isDoc := value.(object.Doc)
		if err != nil || !isDoc {
			return
		}
		stored := object.Encode(doc).BSON()
		if err := bson.Unmarshal(stored, new(bson.D)); err != nil {
			t.Fatalf("the driver cannot read %q: %v", stored, err)
		}
		elements := object.ElementsOf(stored)
		if back := elements.Doc(); show(back) != show(doc) {
			t.Fatalf("%s comes back as %s", show(doc), show(back))
		}
		for _, field := range doc {
			if got, found := elements.Get(field.Key); !found || !reflect.DeepEqual(got, field.Value) {
				t.Fatalf("%q alone comes back as %s", field.Key, show(got))
			}
		}
	})
}
