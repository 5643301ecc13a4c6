package publish_test

import (
	"crypto/sha256"
	"fmt"
	"net/url"
	"strings"
	"testing"
	"time"

	"objserver/internal/apitest"
	"objserver/internal/object"
)

// TestFiles shares one server. Each story ends with no bytes that nothing refers to, so the next can count them.
func TestFiles(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		for _, story := range []func(*testing.T, *apitest.Server){
			filesAreStoredAndServed, mediaTypesOfFiles, fileFieldsAreTheServers, conditionalFiles, rangesOfFiles, emptyFiles,
			namesOfUploads, typesOfFiles, refusedUploads, malformedForms, copiesShareBytes,
			brokenUploads, uploadsThatLoseARace, refusalsComeBeforeTheBytes, connectionsOutliveTransfers, damagedBytes,
		} {
			story(t, s)
			s.Pack(time.Hour, 2*time.Hour)
			s.Sweep(2 * time.Hour)
		}
	})
}

func describing(content string) string {
	return fmt.Sprintf(`{"size": %d, "sha256": "%x"}`, len(content), sha256.Sum256([]byte(content)))
}

// wantNewBlobs checks by how many the blobs in the store grow.
func wantNewBlobs(t *testing.T, s *apitest.Server, want int, act func()) {
	t.Helper()
	before := len(s.Blobs())
	act()
	if got := len(s.Blobs()) - before; got != want {
		t.Errorf("the store has %+d blobs, want %+d", got, want)
	}
}

func filesAreStoredAndServed(t *testing.T, s *apitest.Server) {
	const content = "<svg onload='f()'>\x00\xff"
	svg := s.With("Content-Type", "image/svg+xml")
	svg.Put("/a.svg/@file", content).Is(201).HasHeader("Location", "/a.svg").Has(describing(content)).Has(`{"_type": "File", "_version": 1}`)
	for _, target := range []string{"/a.svg", "/a.svg/@file"} {
		for method, body := range map[string]string{"GET": content, "HEAD": ""} {
			s.With("Accept", browserAccept).Do(method, target, "").Sends(200, body).
				HasHeader("Content-Type", "image/svg+xml").HasHeader("Content-Length", "20").HasHeader("Accept-Ranges", "bytes").
				HasHeader("Content-Security-Policy", "sandbox").HasHeader("X-Content-Type-Options", "nosniff")
		}
	}
	s.Get("/a.svg").Sends(200, content).HasHeader("Vary", "Accept")
	s.With("Accept", "application/json").Get("/a.svg").Is(200).Has(describing(content)).Lacks("_blob")
	s.With("Accept", "application/json").Get("/a.svg/@file").Sends(200, content)
	s.Get("/a.svg/@json").Is(200).Has(describing(content))
	s.Anonymous().Get("/a.svg/@file").Fails(401, "unauthenticated")
	s.Get("/@file").Fails(404, "not_found", "not a file")

	wantNewBlobs(t, s, 0, func() {
		svg.Put("/a.svg/@file", content).Is(200).Has(`{"_version": 1}`).HasHeader("Transaction-Id", "")
		svg.Put("/a.svg/@file?dry_run=true", "tried").Is(200).Has(describing("tried"))
	})
	s.Restart()
	s.Get("/a.svg").Sends(200, content)
	svg.Put("/a.svg/@file", "new").Is(200).Has(`{"_version": 2}`)
	s.Peer().Get("/a.svg").Sends(200, "new")

	s.Batch("/@batch", "GET /a.svg/@json").Is(200)
	for _, request := range []string{"GET /a.svg", "GET /a.svg/@file", `PUT /a.svg/@file "x"`} {
		s.Batch("/@batch", request).Fails(400, "invalid_request", "batch")
	}
}

func mediaTypesOfFiles(_ *testing.T, s *apitest.Server) {
	for _, row := range []struct{ name, sent, content, want string }{
		{"named.png", "text/csv; charset=latin1", "a", "text/csv; charset=latin1"},
		{"broken.json", "application/json", "{", "application/json"},
		{"a.css", "", "a", "text/css; charset=utf-8"},
		{"curl.png", "application/x-www-form-urlencoded", "a", "image/png"},
		{"sniffed", "", "%PDF-1.7", "application/pdf"},
		{"unknown", "", "\x00\x01", "application/octet-stream"},
	} {
		s.With("Content-Type", row.sent).Put("/media/"+row.name+"/@file?parents=true", row.content).Is(201)
		s.Get("/media/"+row.name).Sends(200, row.content).HasHeader("Content-Type", row.want)
	}
}

func fileFieldsAreTheServers(_ *testing.T, s *apitest.Server) {
	s.Put("/fields/@file", "bytes").Is(201)
	s.Put("/fields", `{"title": "T", "size": 1, "sha256": "x"}`).Is(200).Has(describing("bytes"))
	s.Post("/fields/@update", `{"$inc": {"size": 1}}`).Is(200).Has(describing("bytes"))
	s.Patch("/fields", `{"contentType": "text/plain\r\nSet-Cookie: a=b"}`).Faults("/contentType")
	s.Patch("/fields", `{"_blob": "000000000000000000000001"}`).Faults("/_blob")
	s.Patch("/fields", `{"contentType": "text/x-own", "sha256": null}`).Is(200).Has(describing("bytes"))
	s.Get("/fields").Sends(200, "bytes").HasHeader("Content-Type", "text/x-own")
	s.Put("/fields/@file", "other").Is(200).Has(`{"title": "T"}`)

	s.Define("Late", `{}`)
	s.Put("/late", `{"_type": "Late", `+describing("claimed")[1:]).Is(201)
	s.Put("/@types/Late", `{"extends": ["File"]}`).Is(200)
	s.Put("/late/@file", "claimed").Is(200)
	s.Get("/late").Sends(200, "claimed")
}

func conditionalFiles(_ *testing.T, s *apitest.Server) {
	s.With("If-None-Match", "*").Put("/tagged/@file", "one").Is(201)
	tag := s.Get("/tagged").ETag()
	s.With("If-None-Match", tag).Get("/tagged").Sends(304, "").HasHeader("Vary", "Accept")
	s.With("If-None-Match", "W/"+tag).With("Range", "bytes=0-0").Get("/tagged/@file").Is(304)
	s.With("If-None-Match", tag).Get("/tagged/@json").Is(200)
	s.With("If-Match", tag).Get("/tagged").Sends(200, "one")
	s.With("If-Match", tag).Put("/tagged/@file", "two").Is(200)
	s.With("If-Match", tag).Put("/tagged/@file", "three").Fails(412, "precondition_failed")
	s.With("If-Match", tag).Get("/tagged").Fails(412, "precondition_failed")
	s.With("If-None-Match", tag).Get("/tagged").Sends(200, "two")

	rest := s.With("Range", "bytes=1-")
	rest.With("If-Range", s.Get("/tagged").ETag()).Get("/tagged").Sends(206, "wo")
	rest.With("If-Range", tag).Get("/tagged").Sends(200, "two")
	rest.With("If-Range", "Mon, 05 Jan 2026 09:30:00 GMT").Get("/tagged").Sends(200, "two")
}

func rangesOfFiles(_ *testing.T, s *apitest.Server) {
	s.Put("/digits/@file", "0123456789").Is(201)
	get := func(ranges string) *apitest.Answer { return s.With("Range", ranges).Get("/digits") }
	for ranges, want := range map[string][2]string{
		"bytes=0-0": {"0", "0-0"}, "bytes=7-": {"789", "7-9"}, "bytes=-2": {"89", "8-9"}, "bytes=-02": {"89", "8-9"},
		"bytes=8-99": {"89", "8-9"}, "Bytes=2-3": {"23", "2-3"}, "bytes=-0, 2-3": {"23", "2-3"},
	} {
		get(ranges).Sends(206, want[0]).HasHeader("Content-Range", "bytes "+want[1]+"/10")
	}
	get("bytes=0-1,8-9").Is(206).Contains("bytes 0-1/10", "\r\n\r\n01\r\n", "\r\n\r\n89\r\n")
	get("lines=1-2").Sends(200, "0123456789")
	get("bytes="+strings.Repeat("99-,", 64)+"0-0").Sends(200, "0123456789")
	get("bytes=5-2").Fails(416, "range_not_satisfiable")
	for _, ranges := range []string{"bytes=10-", "bytes=-0"} {
		get(ranges).Fails(416, "range_not_satisfiable", "10 bytes").HasHeader("Content-Range", "bytes */10").HasHeader("Content-Disposition", "")
	}
}

func emptyFiles(_ *testing.T, s *apitest.Server) {
	s.Put("/empty/put/@file?parents=true", "").Is(201)
	s.Put("/empty/json", `{"_type": "File", "size": 7}`).Is(201)
	s.PostForm("/empty", apitest.FilePart("posted", "text/plain", "")).Is(201)
	s.Put("/empty/emptied/@file", "full").Is(201)
	s.Put("/empty/emptied/@file", "").Is(200)
	for _, path := range []string{"/empty/put", "/empty/json", "/empty/posted", "/empty/emptied"} {
		s.Get(path + "/@json").Has(describing(""))
		for _, ranges := range []string{"", "bytes=0-", "bytes=-5"} {
			s.With("Range", ranges).Get(path).Sends(200, "").HasHeader("Content-Length", "0")
		}
	}
}

func namesOfUploads(_ *testing.T, s *apitest.Server) {
	s.Make("/names")
	for i, row := range []struct{ sent, name, disposition string }{
		{"notes.txt", "notes.txt", "filename=notes.txt"},
		{"notes.txt", "notes-1.txt", "filename=notes-1.txt"},
		{"notes.txt", "notes-2.txt", "filename=notes-2.txt"},
		{"+a.txt", "a.txt", "filename=a.txt"},
		{"@b.txt", "b.txt", "filename=b.txt"},
		{`C:\tmp\c.txt`, "c.txt", "filename=c.txt"},
		{"../../d.txt", "d.txt", "filename=d.txt"},
		{`say \"hi\"; x`, `say "hi"; x`, `filename="say \"hi\"; x"`},
		{"e\u0301日.txt", "é日.txt", "filename*=utf-8''%C3%A9%E6%97%A5.txt"},
		{`plain"; filename*=UTF-8''%D1%8F.txt; x="`, "я.txt", "filename*=utf-8''%D1%8F.txt"},
	} {
		content, path := fmt.Sprint("file ", i), "/names/"+url.PathEscape(row.name)
		s.PostForm("/names", apitest.FilePart(row.sent, "text/x-note", content)).Is(201).HasHeader("Location", path)
		s.Get(path).Sends(200, content).HasHeader("Content-Type", "text/x-note").HasHeader("Content-Disposition", "inline; "+row.disposition)
	}
	twin := apitest.FilePart("twin", "text/plain", "x")
	s.PostForm("/names", twin, apitest.FilePart("", "application/octet-stream", ""), twin).Is(201).
		Has(`{"items": [{"_name": "twin"}, {"_name": "twin-1"}]}`).HasHeader("Location", "")

	s.Put("/storage", `{"_type": "Storage"}`).Is(201)
	for container, name := range map[string]string{"/storage": "a.txt", "/names": ".."} {
		added := s.PostForm(container, apitest.FilePart(name, "text/plain", "x")).Is(201)
		added.HasHeader("Location", container+"/"+added.Text("items.0._id"))
	}
}

func typesOfFiles(t *testing.T, s *apitest.Server) {
	s.Define("Photo", `{"extends": ["File"], "schema": {"properties": {"size": {"minimum": 1, "maximum": 5}, "caption": {"default": ""}}}}`)
	s.Define("Album", `{"contains": ["Photo"]}`)
	s.Put("/album", `{"_type": "Album"}`).Is(201)
	s.Put("/album/a/@file", "small").Is(201).Has(`{"_type": "Photo", "caption": ""}`)
	wantNewBlobs(t, s, 0, func() {
		s.Put("/album/a/@file", "too large").Faults("/size")
		s.PostForm("/album", apitest.FilePart("b", "image/png", "small"), apitest.FilePart("c", "image/png", "too large")).Faults("/size")
	})
	s.Get("/album/@items").Lists("a")
	s.Get("/album/a").Sends(200, "small")
}

func refusedUploads(t *testing.T, s *apitest.Server) {
	s.Put("/kept/@file", "kept").Is(201)
	wantNewBlobs(t, s, 0, func() {
		s.Put("/@file", "x").Faults("/_type")
		s.Put("/kept/child/@file", "x").Is(422)
		s.Put("/no/parent/@file", "x").Fails(404, "not_found")
		s.With("Content-Type", "nonsense").Put("/kept/@file", "x").Faults("/contentType")
		s.With("Content-Encoding", "gzip").Put("/kept/@file", "x").Fails(415, "unsupported_media_type")
		s.With("Content-Range", "bytes 4-4/5").Put("/kept/@file", "x").Fails(400, "invalid_request", "Content-Range")
		s.PostForm("/?dry_run=true", apitest.FilePart("tried", "text/plain", "x")).Is(201)
	})
	s.Get("/tried").Is(404)
	s.Get("/kept").Sends(200, "kept")
}

func malformedForms(t *testing.T, s *apitest.Server) {
	s.Make("/forms")
	file := apitest.FilePart("a", "text/plain", "content")
	whole, form := apitest.Form(file), s.With("Content-Type", apitest.FormType)
	wantNewBlobs(t, s, 0, func() {
		for _, body := range []string{
			"", "text", "--BOUNDARY--\r\n",
			apitest.Form(file, "Content-Disposition: form-data; name=\"title\"\r\n\r\nno file"),
			whole[:strings.LastIndex(whole, "tent")], strings.TrimSuffix(whole, "--\r\n"), strings.TrimSuffix(whole, "--\r\n") + "\r\n",
			strings.TrimSuffix(whole, "--\r\n") + "\r\nContent-Disp",
		} {
			form.Post("/forms", body).Fails(400, "invalid_request")
		}
		s.With("Content-Type", "multipart/form-data").Post("/forms", whole).Fails(400, "invalid_request", "boundary")
	})
	s.Get("/forms/@items").Lists("")
	form.Post("/forms", strings.TrimSuffix(whole, "\r\n")).Is(201)
}

func copiesShareBytes(t *testing.T, s *apitest.Server) {
	sweep := func() { s.Sweep(2 * time.Hour) }
	wantNewBlobs(t, s, 1, func() {
		s.Put("/original/a/@file?parents=true", "shared").Is(201)
		s.Post("/original/a/@copy", `{"name": "b"}`).Is(201)
		s.Post("/original/@copy", `{"name": "copied"}`).Is(201)
		s.Post("/copied/@move", `{"name": "moved"}`).Is(200)
		s.Delete("/original?recursive=true").Is(204)
		sweep()
	})
	s.Put("/moved/a/@file", "its own").Is(200)
	wantNewBlobs(t, s, 0, sweep)
	s.Get("/moved/b").Sends(200, "shared")
	s.Delete("/moved/b").Is(204)
	wantNewBlobs(t, s, 0, sweep) // history has them
	wantNewBlobs(t, s, -1, func() { s.Pack(time.Hour, 2*time.Hour) })

	if err := s.Transactions().Store().Blobs().Put(t.Context(), object.NewID(), strings.NewReader("abandoned")); err != nil {
		t.Fatal(err)
	}
	wantNewBlobs(t, s, 0, func() { s.Sweep(0) }) // they are young enough to be awaiting a commit
	wantNewBlobs(t, s, -1, sweep)
	s.Get("/moved/a").Sends(200, "its own")
}
