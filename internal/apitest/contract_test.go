package apitest

import (
	"net/http"
	"strings"
	"testing"
)

const validObject = `{"_id": "000000000000000000000000", "_pid": null, "_name": "", "_type": "Object", "_version": 1,
	"_created": "2026-01-05T09:30:00.000Z", "_modified": "2026-01-05T09:30:00.000Z", "_path": "/"}`

func TestDescriptionIsValid(t *testing.T) {
	doc, err := Description()
	if err == nil {
		err = doc.Validate(t.Context())
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestContractFindsBreaches(t *testing.T) {
	const batch = `{"requests": [{"method": "DELETE", "path": "b"}]}`
	for _, row := range []struct {
		method, target, sent string
		status               int
		etag, body, breach   string
	}{
		{"GET", "/api/a/b", "", 200, `"x"`, validObject, ""},
		{"GET", "/api/a/b", "", 202, `"x"`, validObject, "status 202"},
		{"GET", "/api/a/b", "", 200, "", validObject, "ETag"},
		{"GET", "/api/a/b", "", 200, `W/"x"`, validObject, "ETag"},
		{"GET", "/api/a/b", "", 200, `"x"`, `{}`, "_id"},
		{"HEAD", "/api/a/b", "", 200, "", "", "ETag"},
		{"GET", "/api/a/b", "", 304, "", "", "ETag"},
		{"DELETE", "/api/a", "", 204, `"x"`, "", "ETag"},
		{"GET", "/api/a/@items?size=1", "", 200, "", `{"items": [{"_name": "b"}], "page": 1, "size": 1, "next": null}`, "items"},
		{"GET", "/api/@id/x", "", 307, "", "", "Location"},
		{"GET", "/api/a/@unknown/x", "", 200, "", `{}`, "status 200"},
		{"GET", "/api/a/@card", "", 200, `"x"`, `{}`, "Content-Security-Policy"},
		{"GET", "/api/a/@fields/b/0/c", "", 200, `"x"`, `null`, ""},
		{"POST", "/api/a/@fields/b", "", 201, `"x"`, `1`, "Location"},
		{"POST", "/api/a/@batch", batch, 200, "", `{"responses": [{"status": 204, "headers": {}}]}`, ""},
		{"POST", "/api/a/@batch", batch, 200, "", `{"responses": [{"status": 200, "headers": {}}]}`, "response 0"},
	} {
		answer := &Answer{Status: row.status, Body: row.body, Header: http.Header{
			"Content-Type": {"application/json"}, "X-Request-Id": {"1"}, "Vary": {"Accept"},
		}}
		if row.etag != "" {
			answer.Header.Set("ETag", row.etag)
		}
		err := contract{basePath: "/api"}.check(row.method, row.target, row.sent, answer)
		if (err == nil) != (row.breach == "") || err != nil && !strings.Contains(err.Error(), row.breach) {
			t.Errorf("%s %s answered with %d %s: got %v, want the breach %q", row.method, row.target, row.status, row.body, err, row.breach)
		}
	}
}
