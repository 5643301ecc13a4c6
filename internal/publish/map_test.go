package publish_test

import (
	"strings"
	"testing"

	"objserver/internal/apitest"
	"objserver/internal/publish"
)

func TestParseMapTiles(t *testing.T) {
	for template, want := range map[string]string{
		"": "",
		"https://tiles.example.com:8443/{z}/{x}/{y}.png?key=1": "",
		"https://tiles.example.com/{z}/{x}.png":                "lacks {y}",
		"https://{s}.example.com/{z}/{x}/{y}.png":              "one host",
		"https://example.com; script-src */{z}/{x}/{y}.png":    "one host",
		"tiles/{z}/{x}/{y}.png":                                "a scheme",
	} {
		if _, err := publish.ParseMapTiles(template, ""); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", template, err, want)
		}
	}
}

func TestAddableNamesTheLocationFieldsBelow(t *testing.T) {
	apitest.RunWith(t, apitest.Options{Demo: true}, func(_ *testing.T, s *apitest.Server) {
		s.Put("/@types/Desk", `{"schema": {"properties": {"plan": {"properties": {"at": {"format": "geo-flat"}}}}}}`).Is(201)
		s.Put("/firms", `{"_type": "Shared", "of": "Company"}`).Is(201)
		for path, want := range map[string]string{"/europe": `["location", "plan.at"]`, "/firms": `["location"]`, "/europe/pro": `[]`, "/staff": `[]`} {
			s.Anonymous().Get(path + "/@addable?related=true").Has(`{"places": ` + want + `}`)
		}
	})
}
