package m01_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"go.mongodb.org/mongo-driver/v2/bson"

	"objserver/internal/apitest"
	"objserver/internal/object"
	"objserver/internal/store/storetest"
	"objserver/internal/transfer/fill"
	"objserver/internal/transfer/m01"
)

func TestASoundDatabaseBecomesATreeLikeAnyOther(t *testing.T) {
	t.Parallel()
	l := newLegacy(t)
	l.options.Root, _ = object.ParseID(ids("#99"))
	l.define("Company", `{"contains": ["Employee"], "schema": {"properties": {"at": {"format": "geo-point"}, "desk": {"format": "geo-flat"}}}}`)
	l.define("Employee", `{"text": ["bio"], "indexes": [{"fields": ["email"], "unique": true}, {"fields": ["born"]}], "schema": {"properties": {
		"born": {"type": "string", "format": "date"}, "hired": {"type": "string", "format": "date-time"}, "level": {"default": 1},
		"leave": {"items": {"format": "date"}}, "owns": {"items": {"x-types": ["Car", "House"]}}, "profile": {"x-attached": "Profile"}}}}`)
	l.define("Car", `{"schema": {"properties": {"built": {"type": "integer"}}}}`)
	l.define("House", `{"schema": {"properties": {"built": {"type": "string", "format": "date"}, "garage": {"x-types": ["Car"]}}}}`)
	l.define("Profile", `{"schema": {"properties": {"since": {"format": "date"}}}}`)
	l.insert("companies",
		`{"_id": #1, "_pid": #0, "_type": "Company", "__name__": "pro", "at": {"lon": 8.5, "lat": 47.4}, "desk": [300, 2]}`,
		`{"_id": #2, "_pid": #99, "_type": "Company", "__name__": "cs", "at": [100.5, 13.7]}`,
		`{"_id": #3, "_pid": #0, "_type": "Company", "__name__": "z", "at": {"type": "Point", "coordinates": [8.6, 47.4]}}`)
	l.insert("employees",
		`{"_id": #10, "_pid": #1, "_type": "Employee", "__name__": "roger", "_version": 7, "created": {"$date": "2011-02-03T04:05:06.789Z"},
			"modified": {"$date": "2013-01-01T00:00:00Z"}, "bio": "Plays the Alphorn", "email": "r@example.org", "born": 719163, "shoe": 719163,
			"hired": {"$date": "2012-01-01T10:00:00Z"}, "seen": {"$date": "2012-01-01T10:00:00Z"}, "boss": #11, "leave": [1, {"$date": "1969-12-31T00:00:00Z"}],
			"a.b": {"$c": null}, "big": 9007199254740993,
			"owns": [{"_id": #20, "_type": "Car", "built": 1999, "created": {"$date": "2012-01-01T00:00:00Z"}},
				{"_id": #21, "_type": "House", "built": 730120, "garage": {"_id": #22, "_type": "Car", "built": 2001}}]}`,
		`{"_id": #11, "_pid": #1, "_type": "Employee", "__name__": "max", "born": 700000, "hired": 719164, "modified": null}`)
	l.insert("profiles", `{"_id": #30, "_oid": "#10:profile", "_field": "profile", "__name__": "profile", "_type": "Profile", "_version": 2, "removed": false, "since": 719164}`)
	l.insert("log", `{"_id": #40, "__name__": "#40", "_pid": null, "n": 1}`, `{"_id": #41, "n": 2}`)
	check(t, l.db.CreateView(t.Context(), "everybody", "employees", bson.A{}))

	l.migrate(t, func(t *testing.T, s *apitest.Server, lines report) {
		lines.is(t, "collection: log: holds its documents that have no _pid -> /log")
		s.Get("/@items").Lists("cs log pro z")
		s.Get("/pro/roger").Has(ids(`{"_id": "#10", "_pid": "#1", "_type": "Employee", "_version": 7,
			"_created": "2011-02-03T04:05:06.789Z", "_modified": "2013-01-01T00:00:00.000Z"}`)).
			Fields(ids(`{"bio": "Plays the Alphorn", "email": "r@example.org", "born": "1970-01-01", "shoe": 719163,
			"hired": "2012-01-01T10:00:00.000Z", "seen": "2012-01-01T10:00:00.000Z", "boss": "#11", "leave": ["0001-01-01", "1969-12-31"],
			"a.b": {"$c": null}, "big": 9007199254740993,
			"owns": [{"_id": "#20", "_type": "Car", "built": 1999, "created": "2012-01-01T00:00:00.000Z"},
				{"_id": "#21", "_type": "House", "built": "2000-01-01", "garage": {"_id": "#22", "_type": "Car", "built": 2001}}]}`))
		s.Get("/pro/max").Has(`{"_version": 1, "_created": "2012-05-01T00:00:00.000Z", "_modified": "2012-05-01T00:00:00.000Z", "hired": "1970-01-02T00:00:00.000Z"}`)
		s.Get("/pro").Fields(`{"at": {"type": "Point", "coordinates": [8.5, 47.4]}, "desk": {"lon": 300, "lat": 2}}`)
		s.Get("/cs").Fields(`{"at": {"type": "Point", "coordinates": [100.5, 13.7]}}`)
		s.Get("/pro/roger/@fields/profile").Has(ids(`{"_id": "#30", "_pid": "#10", "_version": 2}`)).Fields(`{"since": "1970-01-02"}`)
		s.Get(ids("/pro/roger/@fields/owns/#21/built")).Equals("", `"2000-01-01"`)
		s.Get("/log").Has(`{"_type": "Storage"}`)
		s.Get(ids("/log/#40")).Fields(`{"n": 1}`)

		s.Get("/@geo?field=at&near=8.7,47.4&radius=50000").Lists("z pro")
		s.Get("/@search?q=alphorn").Lists("roger")
		s.Get(ids(`/@search?where={"boss":"#11"}`)).Lists("roger")
		s.Get("/@search?type=Employee&where.hired:gt=2000-01-01").Lists("roger")
		if index := s.Get("/pro/@items?sort=-born&explain=true").Lists("roger max").Text("explain.index"); !strings.Contains(index, "born") {
			t.Errorf("the sort used the index %q", index)
		}
		s.Put("/pro/eve", `{"email": "r@example.org"}`).Fails(409, "value_taken")

		edit := s.Patch("/pro/roger", `{"shoe": 44}`).Has(`{"_version": 8, "_created": "2011-02-03T04:05:06.789Z"}`)
		s.Get("/pro/roger/@history").Has(`{"items": [{"version": 8}]}`)
		s.Get("/pro/roger/@history/7").Has(`{"shoe": 719163}`)
		s.Post("/@transactions/"+edit.Header.Get("Transaction-Id")+"/undo", "").Is(200)
		s.Post("/pro/roger/@move", `{"to": "/cs"}`).Has(`{"shoe": 719163}`)
		s.Get("/cs/roger/@fields/profile").Is(200)
		s.Delete("/cs?recursive=true").Is(204)
		s.Get(ids("/@id/#30")).Is(404)
	})
}

func TestWhatHasNoPlaceIsGivenOne(t *testing.T) {
	t.Parallel()
	l := newLegacy(t)
	l.define("Strict", `{"contains": ["Strict"]}`)
	l.define("Silent", `{}`)
	l.define("Bin", `{"contains": ["*"], "naming": "id"}`)
	l.insert("a",
		`{"_id": #1, "_pid": #0, "__name__": "x", "n": 1}`, `{"_id": #2, "_pid": #0, "__name__": "x"}`, `{"_id": #3, "_pid": #0, "__name__": "x-1"}`,
		`{"_id": #4, "_pid": #1, "__name__": "@a/b\u001b"}`, `{"_id": #5, "_pid": #1, "__name__": "a-b"}`, `{"_id": #6, "_pid": #1, "__name__": ""}`,
		`{"_id": #7, "_pid": #1, "__name__": "e\u0301"}`,
		`{"_id": #10, "_pid": #dead, "__name__": "o"}`, `{"_id": #11, "_pid": #10, "__name__": "below"}`, `{"_id": #12, "_pid": #beef, "__name__": "o"}`,
		`{"_id": #13, "_pid": #14, "__name__": "tail"}`, `{"_id": #14, "_pid": #15, "__name__": "hen"}`, `{"_id": #15, "_pid": #14, "__name__": "egg"}`,
		`{"_id": #16, "_pid": #16, "__name__": "self"}`,
		`{"_id": #20, "_pid": #0, "__name__": "strict", "_type": "Strict"}`, `{"_id": #21, "_pid": #20, "__name__": "loose", "_type": "File", "size": "XL"}`,
		`{"_id": #22, "_pid": #0, "__name__": "silent", "_type": "Silent"}`, `{"_id": #23, "_pid": #22, "__name__": "kid", "_type": "no name"}`,
		`{"_id": #24, "_pid": #0, "__name__": "bin", "_type": "Bin"}`, `{"_id": #25, "_pid": #24, "__name__": "named"}`,
		`{"_id": #26, "_pid": #30, "__name__": "inside"}`)
	l.insert("attached",
		`{"_id": #30, "_oid": "#22:logo", "_type": "Logo", "__name__": "logo.png"}`, `{"_id": #31, "_oid": "#22:logo", "_type": "Logo"}`,
		`{"_id": #2f, "_oid": "#22:logo", "_type": "Logo", "removed": true}`, `{"_id": #32, "_oid": "4711:logo", "_type": "Logo"}`,
		`{"_id": #33, "_oid": "#30:thumb", "_type": "Logo"}`, `{"_id": #34, "_oid": "#1:logo", "_type": "Logo"}`)
	l.insert("x", `{"_id": #1, "_pid": #0, "__name__": "double"}`, `{"_id": "key", "__name__": "k"}`, `{"_id": #40, "_pid": "key", "__name__": "under"}`,
		`{"_id": #0, "__name__": "zero"}`, `{"_id": {"$oid": "ffffffffffffffffffffffff"}, "__name__": "ones"}`)
	for level := 1; level <= 66; level++ {
		l.insert("deep", strings.Replace(fmt.Sprintf(`{"_id": #1%03d, "_pid": #1%03d, "__name__": "d"}`, level, level-1), "#1000", "#0", 1))
	}
	var dry report
	check(t, l.read(t, &dry).DryRun(t.Context()))

	l.migrate(t, func(t *testing.T, s *apitest.Server, lines report) {
		lines.is(t,
			`twin: a/#2: the name "x" is taken -> /x-2`,
			`refused name: a/#4: the name "@a/b\x1b" starts with @ -> /x/a-b-1`, `twin: a/#4: … -> /x/a-b-1`,
			`refused name: a/#6: the name "" is empty -> /x/#6`, `refused name: a/#7: …NFC -> /x/%C3%A9`,
			`orphan: a/#10: its parent "#dead" is not in the database -> /lost+found/o`, `orphan: a/#12: … -> /lost+found/o-1`, `twin: a/#12: …`,
			`cycle: a/#14: …a/#15 -> /lost+found/hen`, `cycle: a/#16: … -> /lost+found/self`,
			`type: a/#21: …m01.File -> /lost+found/loose`, `misplaced: a/#21: the Strict at /strict takes no m01.File -> /lost+found/loose`,
			`type: a/#23: "no name" cannot… -> /silent/kid`, `refused name: a/#25: … -> /bin/#25`,
			`misplaced: a/#26: …attached object… -> /lost+found/inside`,
			`twin: attached/#31: … -> /lost+found/#31`, `removed: attached/#2f: … -> /lost+found/#2f`, `orphan: attached/#32: the owner "4711"… -> /lost+found/#32`,
			`key: attached/#30: __name__ …`, `misplaced: attached/#34: … -> /lost+found/#34`,
			`new id: x/#1: a/#1 has the same id… -> /double`, `new id: x/key: … -> /x-3/k`, `new id: x/#0: … -> /x-3/zero`, `new id: x/ffff… -> /x-3/ones`,
			`collection: x: … -> /x-3`, `twin: x: … -> /x-3`, `too deep: deep/#1065: … -> /lost+found/d`,
			`type: Logo: it has no definition…`, `type: m01.File: it has no definition…`, `type: Silent: …"contains"… -> /@types/Silent`,
			`type: Silent: …"logo": {"x-attached":"Logo"}…`, `type: Logo: …"thumb"…`)
		if !slices.Equal(dry, lines) {
			t.Errorf("the dry run said otherwise:\n%s", strings.Join(dry, "\n"))
		}
		s.Get("/x").Has(ids(`{"_id": "#1", "n": 1}`))
		s.Get("/x-1").Has(ids(`{"_id": "#3"}`))
		s.Get("/x/a-b-1").Fields(`{"m01": {"__name__": "@a/b\u001b"}}`)
		s.Get("/lost+found/o").Fields(ids(`{"m01": {"_pid": "#dead"}}`))
		s.Get("/lost+found/loose").Has(`{"size": "XL", "m01": {"_type": "File"}}`)
		s.Get(ids("/lost+found/#2f")).Fields(ids(`{"removed": true, "m01": {"_oid": "#22:logo"}}`))
		s.Get("/double").Fields(ids(`{"m01": {"_id": "#1"}}`))
		s.Get("/silent/@fields/logo").Has(ids(`{"_id": "#30", "m01": {"__name__": "logo.png"}}`))
		for _, path := range []string{
			"/lost+found/o/below", "/lost+found/hen/egg", "/lost+found/hen/tail", "/x-3/k/under", "/silent/@fields/logo/thumb",
			strings.Repeat("/d", 64), "/lost+found/d/d",
		} {
			s.Get(path).Is(200).Fields(`{}`)
		}
		s.Post("/lost+found/o/@move", `{"to": "/x"}`).Is(200)
	})
}

func TestAFailedMigrationLeavesTheStoreEmpty(t *testing.T) {
	t.Parallel()
	l := newLegacy(t)
	large := `", "text": "` + strings.Repeat("x", 3<<18) + `"}` // three of them are a turn
	l.insert("a", `{"_id": "1`+large, `{"_id": "2`+large, `{"_id": "3`+large, `{"_id": "4"}`, `{"_id": "5"}`)
	storetest.Each(t, func(t *testing.T, b storetest.Backend) {
		ctx, interrupt := context.WithCancel(t.Context())
		defer interrupt()
		interrupted, steps := *l, 0
		interrupted.options.Progress = func() {
			if steps++; steps == 5+4 {
				interrupt()
			}
		}
		if err := write(ctx, t, interrupted.read(t, new(report)), b); !errors.Is(err, context.Canceled) {
			t.Fatalf("got %v, want the interrupt", err)
		}
		small := newLegacy(t)
		small.insert("b", `{"_id": #1}`)
		check(t, write(t.Context(), t, small.read(t, new(report)), b))
		if err := write(t.Context(), t, small.read(t, new(report)), b); !errors.Is(err, fill.ErrNotEmpty) {
			t.Errorf("a second migration got %v", err)
		}
		apitest.Start(t, b, apitest.Options{}).Get("/@search").Lists(ids("#1 b"))
	})
}

func TestANoteIsOneLineOfPlainText(t *testing.T) {
	got := m01.Note{Kind: m01.Key, Subject: "a\nb", Detail: "\x1b[2J é", Path: "/a"}.String()
	if want := `key: a\nb: \x1b[2J é -> /a`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
