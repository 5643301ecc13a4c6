package ingest_test

import (
	"fmt"
	"strings"
	"testing"

	"objserver/internal/apitest"
)

func faultsAreListedAndNothingChanges(t *testing.T, s *apitest.Server) {
	s.Make("/faults/taken")
	s.Unchanged(func() {
		answer := s.Post("/faults/@import?type=Person&name=Key", "Staff\n\nKey,Name,Visits,born,lon,lat\n"+
			"a,Ann,1,,,\n"+"b,,many,31.02.2024,,\n\n"+"a,Al,-1,,1,\n"+"x/y,Eve,,1.1.50,,\n"+"taken,Tom,,,1,95\n"+",Nemo,1.5,,,\n")
		wantFaults(t, answer.Fails(422, "invalid_data", `row 5, column "Visits": "many" is not a number`),
			"5 Visits", "5 born", "5 Name", "7 Key", "7 lat", "7 Visits", "8 Key", "8 born", "9 Key", "9 lon, lat", "10 Key", "10 Visits")
		wantFaults(t, s.Post("/faults/@import", "_name\nfree\ntaken").Fails(409, "name_taken", "mode=upsert"), "3 _name")
		wantFaults(t, s.Post("/faults/@import?type=Member", "email\na@b\nc@d\na@b").Fails(409, "value_taken"), "4 email")
		wantFaults(t, s.Post("/faults/@import", "{}\n\n[]\n{\"_x\": 1e999}\n{\"_type\": \"Nobody\"}").Is(422), "3", "4 _x", "5 _type")
		wantFaults(t, s.Post("/faults/@import", "a,b\n1,2\n1,2,3\n1,2").Fails(422, "invalid_data", "column C"), "3")
		wantFaults(t, s.Post("/faults/@import", "a,a.b\n1,\n,2\n1,2").Is(422), "4 a, a.b")
		many := s.Post("/faults/@import?type=Person", "name,pay\n"+strings.Repeat("a,x\n", 500)).Fails(422, "invalid_data", "first 100")
		if many.Len("errors") != 100 || many.Int("errors.99.row") != 101 {
			t.Errorf("want the first hundred faults: %s", many.Body)
		}
		s.Post("/faults/@import?dry_run=true", "a\n"+strings.Repeat("x\n", 30)).Has(`{"created": 30}`).Lacks("preview.10").HasHeader("Transaction-Id", "")
	})
}

func upsertMerges(t *testing.T, s *apitest.Server) {
	s.Put("/up/a?parents=true", `{"_type": "Person", "name": "Ann", "pay": 1, "size": {"h": 1}, "home": [1, 2]}`).Is(201)
	s.Put("/up/b", `{"zip": 1, "gone": true}`).Is(201)
	// Each object's own type says what its cells mean.
	s.Post("/up/@import?mode=upsert", "_name,_version,zip,pay,size.w,lon,lat\na,9,750,,2,3,4\nb,,2,,,,\nc,,3,,,,").Is(200).Equals("", `{"created": 1, "updated": 2}`)
	s.Get("/up/a").Has(`{"_version": 2}`).Fields(`{"name": "Ann", "pay": 1, "zip": "750", "size": {"h": 1, "w": 2}, "home": {"type": "Point", "coordinates": [3, 4]}}`)
	s.Post("/up/@import?mode=upsert", `{"_name": "b", "gone": null}`).Is(200)
	s.Get("/up/b").Fields(`{"zip": 2}`)
	wantFaults(t, s.Post("/up/@import?mode=upsert", "_name\na\na").Fails(409, "name_taken", "earlier row"), "3 _name")
	wantFaults(t, s.Post("/up/@import?mode=upsert&type=Team", "_name\na").Fails(422, "invalid_data", "cannot change"), "2 _type")
}

func upsertFindsUndeclaredFields(t *testing.T, s *apitest.Server) {
	const upsert = "/spelled/@import?mode=upsert"
	s.Put("/spelled/a?parents=true", `{"code": "a", "last_seen": 1, "box": {"h": 1}}`).Is(201)
	s.Post(upsert+"&name=Code", "Code,Last Seen,Box.H,Box.W,Other\na,2,3,4,5\nnew,6,,,").Is(200).Equals("", `{"created": 1, "updated": 1}`)
	s.Get("/spelled/a").Fields(`{"code": "a", "last_seen": 2, "box": {"h": 3, "W": 4}, "Other": 5}`)
	s.Get("/spelled/new").Fields(`{"code": "new", "last_seen": 6}`)
	s.Post(upsert, workbook(t, nil, []any{"_name", "LAST-SEEN"}, []any{"new", 7})).Is(200)
	s.Get("/spelled/new").Fields(`{"code": "new", "last_seen": 7}`)
	s.Post(upsert, "_name,code,Code\na,x,y").Fails(400, "invalid_file", "columns B and C")

	s.Put("/spelled/a/m", `{"_type": "Member", "note": "old"}`).Is(201)
	s.Put("/spelled/a/m/@fields/profile", `{"nick": "old"}`).Is(201)
	s.Post(upsert, "_id,_pid,_name,Note,Profile.Nick\n1,,a,,\n2,1,m,x,y").Is(200)
	s.Get("/spelled/a/m").Has(`{"note": "x"}`).Lacks("Note")
	s.Get("/spelled/a/m/@fields/profile").Fields(`{"nick": "y"}`)

	// Where the objects disagree, a cell must be in the column that spells the field as its object does.
	s.Put("/spelled/b", `{"Code": "b"}`).Is(201)
	s.Unchanged(func() {
		wantFaults(t, s.Post(upsert, "_name,Code\nnew,x\nb,y").Fails(422, "invalid_data", `spells it "code"`), "2 Code")
		wantFaults(t, s.Post(upsert, "_name,CODE\nnew,x\nb,y").Is(422), "2 CODE", "3 CODE")
	})
	s.Post(upsert, "_name,code,Code\nnew,x,\nb,,y").Is(200)
	s.Get("/spelled/new").Fields(`{"code": "x", "last_seen": 7}`)
	s.Get("/spelled/b").Fields(`{"Code": "y"}`)

	// JSON and exports are meant to the letter.
	s.Post(upsert, `{"_name": "b", "code": 1}`).Is(200)
	s.Post(upsert, "_id,_version,_name,CODE\n1,1,b,2").Is(200)
	s.Get("/spelled/b").Fields(`{"Code": "y", "code": 1, "CODE": 2}`)
}

func rowsNestByTheirIDs(t *testing.T, s *apitest.Server) {
	const file = "_id,_pid,_name,_type,name,zip\n3,2,ann,,Ann,007\n2,1,team,Team,,\n1,elsewhere,firm,,,\n4,1,log,Storage,,\n5,4,5,,entry,\n6,5,note,,,\n"
	s.Make("/nest")
	s.Post("/nest/@import", file).Is(200).Equals("", `{"created": 6, "updated": 0}`)
	s.Get("/nest/firm/team/ann").Has(`{"_type": "Person", "zip": "007"}`)
	entry := s.Get("/nest/firm/log/@items").Is(200).Text("items.0._id")
	s.Get("/nest/firm/log/" + entry + "/note").Is(200)
	s.Post("/nest/firm/log/@import?mode=upsert", "_id,name\n"+entry+",changed").Equals("", `{"created": 0, "updated": 1}`)
	s.Post("/nest/@import?mode=upsert", "_id,_pid,_name,zip\n1,,firm,\n2,1,team,\n3,2,ann,008").Equals("", `{"created": 0, "updated": 3}`)
	s.Get("/nest/firm/team/ann").Has(`{"zip": "008"}`)

	wantFaults(t, s.Post("/nest/firm/log/@import", "_name\nchosen").Is(422), "2 _name")
	wantFaults(t, s.Post("/nest/@import", "_id,_pid\nx,\n1,2\n2,1").Fails(422, "invalid_data", "under itself"), "3 _pid")
	wantFaults(t, s.Post("/nest/@import", "_id,_pid\n1,\n1,\n2,1").Fails(422, "invalid_data", "several"), "4 _pid")
}

func attachedObjectsAndBytesComeAlong(t *testing.T, s *apitest.Server) {
	s.Make("/with")
	s.Post("/with/@import", `{"_name": "a", "_type": "Member", "profile": {"_version": 4, "pin": "1", "age": 3}}
		{"_name": "f", "_type": "File", "contentType": "text/plain", "_content": "aGVsbG8="}`).Is(200)
	s.Get("/with/f").Is(200).HasHeader("Content-Type", "text/plain").Contains("hello")
	s.Post("/with/@import?mode=upsert&type=Member", "_name,profile.pin\na,007\nb,008").Equals("", `{"created": 1, "updated": 1}`)
	s.Get("/with/a/@fields/profile").Has(`{"_version": 2}`).Fields(`{"pin": "007", "age": 3}`)
	s.Get("/with/b/@fields/profile").Fields(`{"pin": "008"}`)
	wantFaults(t, s.Post("/with/@import", `{"_type": "Member", "profile": {"age": "old"}}
		{"_type": "File", "sha256": "00"}
		{"_type": "File", "sha256": "00", "_content": "aGVsbG8="}
		{"_type": "File", "_content": "?"}
		{"_content": "aGVsbG8="}`).Is(422), "1 profile.age", "2 sha256", "3 _content", "4 _content", "5 _content")
}

func importsNeedPermission(t *testing.T, s *apitest.Server) {
	reader, editor, stranger := s.User("reader"), s.User("editor"), s.User("stranger")
	s.Put("/kept/m?parents=true", `{"_type": "Member", "salary": 1}`).Is(201)
	s.Make("/kept/hidden", "/kept/fixed")
	s.Share("/kept", `{"grants": {"user:reader": ["Reader"], "user:editor": ["Editor"]}}`)
	s.Share("/kept/hidden", `{"inherit": false, "grants": {}}`)
	s.Share("/kept/fixed", `{"inherit": false, "grants": {"user:editor": ["Reader"]}}`)
	s.Unchanged(func() {
		for _, target := range []string{"/kept/@import", "/kept/@import?mode=upsert"} {
			s.Anonymous().Post(target, "_name\nn").Is(401)
			stranger.Post(target, "_name\nn").Is(404)
			reader.Post(target, "_name\nn").Is(403)
		}
		const upsert = "/kept/@import?mode=upsert"
		editor.Post(upsert, "_name,a\nhidden,1").Fails(409, "name_taken")
		wantFaults(t, editor.Post(upsert, "_name,a\nnew,1\nfixed,1").Fails(403, "forbidden", "edit"), "3")
		editor.Post(upsert, "_name,salary\nm,2").Fails(403, "forbidden", "salary")
		editor.Post(upsert+"&dry_run=true", "_name,a\nm,2").Has(`{"preview": [{"a": 2}]}`).Lacks("preview.0.salary")
	})
	editor.Post("/kept/@import?mode=upsert", "_name,a\nm,2").Is(200)
	s.Get("/kept/m").Fields(`{"salary": 1, "a": 2}`)
	// A column's spelling gives away no field that the caller may not read.
	editor.Post("/kept/@import?mode=upsert&dry_run=true", "_name,Salary\nm,3").Has(`{"preview": [{"Salary": 3}]}`)
}

func importsActOnce(_ *testing.T, s *apitest.Server) {
	s.Make("/once")
	keyed := s.With("Idempotency-Key", "import-1")
	keyed.Post("/once/@import?type=Person", "a\nx\ny").Is(422)
	transaction := keyed.Post("/once/@import", "a\nx\ny").Is(200).Header.Get("Transaction-Id")
	keyed.Post("/once/@import", "a\nx\ny").Equals("", `{"created": 2, "updated": 0}`).HasHeader("Transaction-Id", transaction)
	keyed.Post("/once/@import", "a\nz").Fails(422, "key_reused")
	s.With("If-Match", `"stale"`).Post("/once/@import", "a\nz").Is(412)
	s.Get("/once/@items").Has(`{"total": 2}`)
	s.Post("/@transactions/"+transaction+"/undo", "").Is(200)
	s.Get("/once/@items").Has(`{"total": 0}`)
}

func limitsAreNamed(_ *testing.T, s *apitest.Server) {
	s.Post("/@import", "a\n"+strings.Repeat("x\n", 100_001)).Fails(413, "limit_exceeded", "100,000 objects")
	s.Post("/@import", strings.Repeat("{}\n", 100_001)).Fails(413, "limit_exceeded", "100,000 objects")
	s.Post("/@import", strings.Repeat("a,", 20_000)).Fails(413, "limit_exceeded", "16,384 columns")
	s.Post("/@import", `{"a":`+strings.Repeat("[", 64)+strings.Repeat("]", 64)+"}").Fails(413, "limit_exceeded", "64")
	chain := "_id,_pid\n"
	for i := range 64 {
		chain += fmt.Sprintf("n%d,n%d\n", i+1, i)
	}
	s.Make("/deep")
	s.Post("/deep/@import", chain).Fails(413, "limit_exceeded", "64 levels")
}
