package ingest_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"strings"
	"testing"

	"objserver/internal/apitest"
	"objserver/internal/mongotest"
)

func TestMain(m *testing.M) { mongotest.Main(m) }

// TestImport shares one server on each store, since starting one takes longer than most stories.
func TestImport(t *testing.T) {
	apitest.Run(t, func(t *testing.T, s *apitest.Server) {
		s.Define("Person", `{"schema": {"type": "object", "required": ["name"], "properties": {
			"name": {"type": "string"}, "zip": {"type": "string"}, "pay": {"type": "number"}, "visits": {"type": "integer", "minimum": 0},
			"born": {"type": "string", "format": "date"}, "lastSeen": {"type": "string", "format": "date-time"}, "active": {"type": "boolean"},
			"state": {"enum": ["open", "closed"]}, "tags": {"type": "array"}, "home": {"format": "geo-point"},
			"size": {"type": "object", "properties": {"code": {"type": "string"}}}}}}`)
		s.Define("Profile", `{"schema": {"properties": {"pin": {"type": "string"}, "age": {"type": "integer"}}}}`)
		s.Define("Member", `{"schema": {"properties": {"profile": {"x-attached": "Profile"}}},
			"indexes": [{"fields": ["email"], "unique": true}], "permissions": {"salary": {"read": "hr.view"}}}`)
		s.Define("Team", `{"contains": ["Person"]}`)
		s.Define("Trip", `{"schema": {"additionalProperties": false, "properties": {"from": {"format": "geo-point"}, "to": {"format": "geo-point"}}}}`)
		for name, story := range map[string]func(*testing.T, *apitest.Server){
			"saved forms":     savedFormsGiveTheCleanObjects,
			"workbooks":       workbooksGiveTheCleanObjects,
			"sheets":          workbooksAreChecked,
			"JSON forms":      jsonFormsGiveTheSameObjects,
			"cells":           cellsAreReadByTheirType,
			"no type":         columnsWithoutATypeLoseNothing,
			"ambiguity":       ambiguityIsRefusedAndSettled,
			"short header":    noRowIsSilentlyTakenForATitle,
			"unreadable":      unreadableFilesAreRefused,
			"GeoJSON":         featuresBecomeObjects,
			"mongoexport":     mongoexportGoesIn,
			"faults":          faultsAreListedAndNothingChanges,
			"upsert":          upsertMerges,
			"stored keys":     upsertFindsUndeclaredFields,
			"nesting":         rowsNestByTheirIDs,
			"attached, files": attachedObjectsAndBytesComeAlong,
			"access":          importsNeedPermission,
			"once":            importsActOnce,
			"limits":          limitsAreNamed,
		} {
			t.Run(name, func(t *testing.T) {
				own := *s
				own.Client = s.For(t)
				story(t, &own)
			})
		}
	})
}

// preview returns the objects that a file would make, without the server's keys, as JSON with sorted keys.
func preview(c *apitest.Client, query, file string) string {
	objects, _ := c.Post("/@import?dry_run=true&"+query, file).Is(200).At("preview").([]any)
	for _, o := range objects {
		maps.DeleteFunc(o.(map[string]any), func(key string, _ any) bool { return strings.HasPrefix(key, "_") })
	}
	text, _ := json.Marshal(objects)
	return string(text)
}

func wantObjects(t *testing.T, c *apitest.Client, query, file, want string) {
	t.Helper()
	var objects any
	decoder := json.NewDecoder(strings.NewReader(want))
	if decoder.UseNumber(); decoder.Decode(&objects) != nil {
		t.Fatalf("the test's own JSON is malformed: %s", want)
	}
	sorted, _ := json.Marshal(objects)
	if got := preview(c, query, file); got != string(sorted) {
		t.Errorf("%s %.300q\n got %s\nwant %s", query, file, got, sorted)
	}
}

// wantFaults checks where a problem's errors are, given as "row column".
func wantFaults(t *testing.T, answer *apitest.Answer, want ...string) {
	t.Helper()
	var got []string
	for i := range answer.Len("errors") {
		got = append(got, strings.TrimSpace(fmt.Sprint(answer.Int(fmt.Sprintf("errors.%d.row", i)), " ", answer.Text(fmt.Sprintf("errors.%d.column", i)))))
	}
	if strings.Join(got, "; ") != strings.Join(want, "; ") {
		t.Errorf("got faults at %q, want %q: %s", got, want, answer.Body)
	}
}
