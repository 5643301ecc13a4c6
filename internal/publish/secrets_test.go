package publish_test

import (
	"archive/zip"
	"compress/gzip"
	"encoding/base64"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"objserver/internal/apitest"
	"objserver/internal/store/storetest"
)

// mark is in every secret, and in no request.
const mark = "s3cr3t"

// twin is one of two servers whose trees differ only in what its callers may not
// see. Both have had the same number of commits.
type twin struct {
	*apitest.Server
	callers map[string]*apitest.Client
	// blanks fills in {ghost}, the id of an object that only the marked twin has, and {0}, {1}…, those of twinCommits.
	blanks *strings.Replacer
}

func newTwin(t *testing.T, backend storetest.Backend, marked bool) twin {
	s := apitest.Start(t, backend, apitest.Options{})
	s.Define("Profile", `{"permissions": {"grade": {"read": "hr.view"}}}`)
	s.Define("Site", `{"schema": {"properties": {"site": {"format": "geo-point"}}}}`)
	s.Define("Person", `{"contains": ["*"], "text": ["bio", "notes"],
		"schema": {"properties": {"at": {"format": "geo-point"}, "home": {"format": "geo-point"}, "age": {"type": "integer"},
			"profile": {"x-attached": "Profile"}, "review": {"x-attached": "Profile"}}},
		"indexes": [{"fields": ["age"], "scope": "tree"}],
		"permissions": {"salary": {"read": "hr.view"}, "notes": {"read": "hr.view"}, "home": {"read": "hr.view"}, "review": {"read": "hr.view"}},
		"views": {"card": {"template": "{{.Object}} {{.Parents}} {{.Page}}"}}, "defaultView": "card"}`)
	s.User("ann") // who signs in with Basic, which @logout cannot end
	var blanks []string
	for i, commit := range twinCommits() {
		secrets := commit.plain
		if marked {
			secrets = commit.marked
		}
		blanks = append(blanks, fmt.Sprintf("{%d}", i), s.Batch("/@batch", slices.Concat(commit.both, secrets)...).Is(200).Header.Get("Transaction-Id"))
	}
	s.Put("/open/file/@file", "open bytes").Is(201)
	ghost := strings.Repeat("f", 24)
	if marked {
		ghost = s.Get("/open/ghost").Is(200).Text("_id")
		s.Put("/open/vault/inner/@file", mark).Is(201)
	} else {
		s.Put("/open/vault/other/@file", "").Is(201)
	}
	callers := map[string]*apitest.Client{"ann": s.As("ann", apitest.Password), "anonymous": s.Anonymous()}
	return twin{s, callers, strings.NewReplacer(append(blanks, "{ghost}", ghost)...)}
}

type twinCommit struct{ both, marked, plain []string }

// twinCommits leaves in both twins what is no secret: that the name vault is taken, by something that is not empty.
func twinCommits() []twinCommit {
	const cut = `/@sharing {"inherit": false}`
	person := func(path string, age int, more string) string {
		return fmt.Sprintf(`PUT %s {"_type": "Person", "age": %d, "at": [%d, 1], "tags": ["t%d"]%s}`, path, age, age, age, more)
	}
	hidden := func(path string, age int) string { return person(path, age, `, "bio": "common rare `+mark+`"`) }
	return append([]twinCommit{{
		both: []string{
			`PUT /@roles/Keeper {"permissions": ["share", "manage"]}`,
			`PUT /@sharing {"grants": {"user:admin": ["Manager"], "user:ann": ["Editor"]}}`,
			person("/open", 1, ""), `PUT /open/@sharing {"grants": {"everybody": ["Editor", "Keeper"]}}`,
			person("/open/pat", 20, `, "bio": "common"`), `PUT /open/pat/@fields/profile {"motto": "m"}`,
			person("/open/sam", 30, ""), `PUT /open/box {}`, `PUT /open/staff {"_type": "Shared", "of": "Person"}`,
		},
		marked: []string{
			`PATCH /open/pat {"salary": 9, "notes": ["rare ` + mark + `"], "home": [2, 2]}`, `PATCH /open/sam {"salary": 1}`,
			`PATCH /open/pat/@fields/profile {"grade": "` + mark + `"}`, `PUT /open/pat/@fields/review {"motto": "` + mark + `"}`,
			hidden("/open/vault", 2), `PUT /open/vault/@fields/profile {"motto": "` + mark + `"}`,
			hidden("/open/vault/pat", 21), `PUT /open/vault/site {"_type": "Site", "site": [1, 1]}`,
			hidden("/open/ghost", 20), "PUT /open/ghost" + cut, hidden("/open/a-"+mark, 25), "PUT /open/a-" + mark + cut,
			hidden("/open/left", 5), "PUT /open/left" + cut, hidden("/open/vault/"+mark, 6),
		},
		plain: []string{`PATCH /open/sam {"salary": 7}`, `PUT /open/vault {}`},
	}, {
		both: []string{
			"PUT /open/vault" + cut, person("/open/vault/island", 40, ""), `PUT /open/vault/island/@sharing {"grants": {"everybody": ["Editor"]}}`,
			`PATCH /open/pat {"age": 22}`, `DELETE /open/box`, `PUT /open/tray {}`,
		},
		marked: []string{`PATCH /open/pat {"salary": 10}`, `POST /open/left/@move {"to": "/open/vault", "name": "moved-` + mark + `"}`},
	}, {
		marked: []string{`PATCH /open/ghost {"age": 22}`, `DELETE /open/vault/` + mark},
		plain:  []string{`PATCH /open/vault {"n": 1}`},
	}}, twinPast()...)
}

// twinPast leaves its secrets in the log alone: in old versions, deleted objects and former paths.
func twinPast() []twinCommit {
	each := func(requests ...string) twinCommit {
		var commit twinCommit
		for _, request := range requests {
			commit.marked = append(commit.marked, strings.ReplaceAll(request, "*", mark))
			commit.plain = append(commit.plain, strings.ReplaceAll(request, "*", "x"))
		}
		return commit
	}
	commits := []twinCommit{
		each(`PUT /open/vault/*-den/rover?parents=true {}`, `PUT /open/vault/*-old/isle?parents=true {}`,
			`PUT /open/former {"_type": "Person", "notes": ["*"]}`, `PUT /open/former/@fields/review {"motto": "*"}`,
			`PUT /open/former/*-child {}`, `PUT /open/former/*-child/@sharing {"inherit": false}`, `PATCH /open/sam {"notes": ["*"]}`),
		each(`POST /open/vault/*-den/rover/@move {"to": "/open"}`, `POST /open/vault/*-old/@move {"name": "new"}`,
			`PUT /open/vault/new/isle/@sharing {"grants": {"everybody": ["Reader"]}}`, `PATCH /open/sam {"notes": null}`),
		each(`DELETE /open/former?recursive=true`),
		{both: []string{`PATCH /open/pat {"n": 1}`}},
	}
	// These were open to all once, and are hidden now.
	commits[0].marked = append(commits[0].marked, `PUT /open/`+mark+`-withdrawn {}`, `PUT /open/`+mark+`-closed {}`)
	commits[1].marked = append(commits[1].marked, `POST /open/`+mark+`-withdrawn/@move {"to": "/open/vault"}`, `PUT /open/`+mark+`-closed/@sharing {"inherit": false}`)
	commits[2].marked = append(commits[2].marked, `DELETE /open/`+mark+`-closed`)
	return commits
}

var (
	// incidental matches what differs between any two servers: ids, times, digests and new tokens.
	incidental = regexp.MustCompile(`\b[0-9a-f]{24}\b|\d{4}-\d\d-\d\dT[\d:.]+Z|\b[0-9a-f]{16}\b|"token": ?"[^"]*"|"requestId": ?"[^"]*"`)
	cursors    = regexp.MustCompile(`cursor=[\w-]+`)
)

// told returns all that an answer tells, in a form that can be compared between twins.
func told(answer *apitest.Answer) string {
	text := fmt.Sprintln(answer.Status)
	for _, name := range slices.Sorted(maps.Keys(answer.Header)) {
		if name != "Date" && name != "X-Request-Id" && name != "Content-Length" {
			text += fmt.Sprintln(name, answer.Header[name])
		}
	}
	if answer.Text("openapi") != "" { // long, and with nothing incidental
		return text + answer.Body
	}
	return cursors.ReplaceAllStringFunc(incidental.ReplaceAllString(text+unpacked(answer.Body), "…"), func(cursor string) string {
		raw, _ := base64.RawURLEncoding.DecodeString(strings.TrimPrefix(cursor, "cursor="))
		return fmt.Sprintf("cursor of %d bytes, marked: %v", len(raw), strings.Contains(string(raw), mark))
	})
}

// unpacked returns a body with the compression of a workbook or an archive undone.
func unpacked(body string) string {
	var parts []io.Reader
	if archive, err := gzip.NewReader(strings.NewReader(body)); err == nil {
		parts = append(parts, archive)
	} else if workbook, err := zip.NewReader(strings.NewReader(body), int64(len(body))); err == nil {
		for _, file := range workbook.File {
			part, _ := file.Open()
			parts = append(parts, part)
		}
	} else {
		return body
	}
	text, _ := io.ReadAll(io.MultiReader(parts...))
	return string(text)
}
