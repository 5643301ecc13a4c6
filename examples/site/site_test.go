// Package site checks the example site, which has no code of its own.
package site

import (
	"html"
	"os"
	"regexp"
	"strings"
	"testing"

	"objserver/internal/apitest"
	"objserver/internal/mongotest"
)

func TestMain(m *testing.M) { mongotest.Main(m) }

func TestSite(t *testing.T) {
	content, err := os.ReadFile("content.json")
	if err != nil {
		t.Fatal(err)
	}
	apitest.RunWith(t, apitest.Options{Demo: true, Types: os.DirFS("types")}, func(t *testing.T, s *apitest.Server) {
		s.Post("/@batch", string(content)).Is(200)
		s.PostForm("/garden/journal/frost", apitest.FilePart("pear.png", "image/png", "a photo")).Is(201)
		browser := s.Anonymous().With("Accept", "text/html")
		if pages := crawl(browser, "/garden", map[string]bool{}); len(pages) != 7 {
			t.Errorf("the links lead to %v, want six pages and a file", pages)
		}
		browser.Get("/garden/journal/frost").Contains("<h1>A late frost</h1>", "20 April 2026", "is &lt; 3 °C", `<a href="/garden/visit">Visit</a>`)
		browser.Get("/garden/journal/frost/@print").Is(200).Contains("<h1>A late frost</h1>")
		browser.Get("/garden/journal?q=frost").Is(200).Contains("A late frost")
		browser.Get("/garden/journal?sort=-published&size=2").Is(200).
			Contains("The first harvest", "Page 1 of 2", `href="?sort=-published&amp;size=2&amp;page=2"`)
	})
}

var href = regexp.MustCompile(`href="([^"]*)"`)

// crawl checks that a page is there, as is all that it links to, and returns their paths.
func crawl(browser *apitest.Client, path string, seen map[string]bool) map[string]bool {
	seen[path] = true
	page := browser.Get(path).Is(200)
	if !strings.HasSuffix(path, ".png") {
		page.Contains("<b>Example Lane Garden</b>")
	}
	for _, match := range href.FindAllStringSubmatch(page.Body, -1) {
		if target := html.UnescapeString(match[1]); !seen[target] {
			crawl(browser, target, seen)
		}
	}
	return seen
}
