// Package admin holds the browser UI: plain ES modules and CSS that are served as they
// are written. The UI is a client of the public API only.
package admin

import (
	"embed"
	"io/fs"
)

//go:embed static
var static embed.FS

// Files returns the UI. Its index.html is an html/template, and the page for every place.
func Files() fs.FS {
	files, _ := fs.Sub(static, "static") // fails only for a malformed name
	return files
}
