package m01_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"objserver/internal/apitest"
	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/schema"
	"objserver/internal/store"
	"objserver/internal/store/storetest"
)

// tangle fills a database with documents whose ids, parents, names, types and values collide at random.
func tangle(l *legacy, count int) {
	l.define("A", `{"contains": ["A", "B"], "indexes": [{"fields": ["v"], "unique": true}], "schema": {"properties": {"p": {"x-attached": "B"}}}}`)
	l.define("B", `{"schema": {"required": ["v"], "properties": {"v": {"type": "string", "format": "date"}}}}`)
	l.define("C", `{"contains": ["*"], "naming": "id", "schema": {"additionalProperties": false, "properties": {"mark": {}}}}`)
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	for nth, collection := range []string{"lost+found", "n"} {
		var documents []string
		for i := range count / 2 {
			other := fmt.Sprintf("#%d", random.IntN(count))
			documents = append(documents, fmt.Sprintf(`{"_id": #%d, "mark": "%d", %s %s %s "_type": %s}`, nth*count/3+i, nth*count/2+i,
				pick(`"_pid": `+other+",", `"_pid": `+other+",", `"_pid": #0,`, "", `"_oid": "`+other+pick(":p", ":q", ":_", ":")+`",`),
				pick("", `"__name__": "n",`, `"__name__": "n-1",`, `"__name__": "+n",`, `"__name__": 5,`, `"__name__": "..",`),
				pick("", `"v": 719163,`, `"v": [1, 2],`, `"v": null,`, `"p": 1,`, `"removed": true,`),
				pick(`"A"`, `"A"`, `"B"`, `"C"`, `"D"`, `"Storage"`, `"Shared"`, "null")))
		}
		l.insert(collection, documents...)
	}
}

func TestEveryDocumentOfATangleEndsUpOnceAndMeetsTheRules(t *testing.T) {
	t.Parallel()
	const count = 600
	l := newLegacy(t)
	tangle(l, count)
	storetest.Each(t, func(t *testing.T, b storetest.Backend) {
		var lines report
		check(t, write(t.Context(), t, l.read(t, &lines), b))
		st, marks := b.Open(t), map[string]int{}
		catalog, objects := contentOf(t, st)
		check(t, st.Close())
		for _, o := range objects {
			marks[object.At[string](o.Fields, "mark")]++
			if fields, faults := catalog.Type(o.Type).Convert(o.Fields.Doc()); len(faults) > 0 || !fields.Equal(o.Fields.Doc()) {
				t.Errorf("%s does not meet its type: %v", o.ID, faults)
			}
			if !o.IsRoot() && !belongs(o, catalog.Type(objects[o.Container()].Type)) {
				t.Errorf("%s may not be where it is", o.ID)
			}
		}
		for mark := range count {
			if found := marks[fmt.Sprint(mark)]; found != 1 {
				t.Errorf("the document %d is there %d times", mark, found)
			}
		}
		s := apitest.Start(t, b, apitest.Options{})
		for i := 0; i < len(lines); i += 20 {
			s.Get(lines[i][strings.LastIndex(lines[i], " ")+1:]).Is(200)
		}
	})
}

func belongs(o *object.Object, container *schema.Type) bool {
	if _, err := object.ParseName(string(o.Name)); err != nil {
		return false
	} else if o.IsAttached() {
		return container.Attaches(string(o.Name), o.Type)
	}
	return container.Takes(o.Type) && (!container.NamesByID || o.Name == o.ID.Name())
}

func contentOf(t *testing.T, st store.Store) (catalog *schema.Catalog, objects map[object.ID]*object.Object) {
	objects = map[object.ID]*object.Object{}
	check(t, st.View(t.Context(), func(r store.Reader) error {
		settings, err := r.Settings(t.Context(), schema.SettingKind)
		check(t, err)
		catalog, err = schema.NewCatalog(settings, nil)
		check(t, err)
		return r.Find(t.Context(), &query.Query{}, func(o *object.Object) error {
			objects[o.ID] = o
			return nil
		})
	}))
	return catalog, objects
}
