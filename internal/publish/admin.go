package publish

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"fmt"
	"html/template"
	"io/fs"
	"net/http"
	"path"
	"strings"
	"sync"

	"objserver/internal/object"
)

const (
	viewAdmin      = "@admin"
	viewAdminPlace = viewAdmin + "/{place}" // with any number of segments
	// adminFiles is followed by a digest of all the files, so that a browser can keep them for good.
	adminFiles = "@static"

	// adminPolicy ends with the sources of images, to which the origin of map tiles is added.
	adminPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; media-src 'self'; connect-src 'self'; frame-src 'self'; " +
		"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'; img-src 'self'"
)

// adminUI is the browser UI, ready to be sent.
type adminUI struct {
	files  fs.FS
	digest string
	page   []byte
}

// onceAdmin prepares the UI when it is first asked for.
func onceAdmin(files fs.FS, base basePath, tiles MapTiles) func() (*adminUI, error) {
	return sync.OnceValues(func() (*adminUI, error) {
		if files == nil {
			return nil, object.Errorf(object.NotFound, "not_found", "this server has no admin UI")
		}
		digest, errFiles := digestOf(files)
		index, errIndex := template.ParseFS(files, "index.html")
		if err := cmp.Or(errFiles, errIndex); err != nil {
			return nil, err
		}
		var page bytes.Buffer
		err := index.Execute(&page, map[string]string{
			"Base": base.prefix, "Files": base.viewURL(nil, path.Join(viewAdmin, adminFiles, digest)), "Tiles": tiles.template, "Credit": tiles.credit,
		})
		return &adminUI{files: files, digest: digest, page: page.Bytes()}, err
	})
}

func digestOf(files fs.FS) (string, error) {
	digest := sha256.New()
	err := fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := fs.ReadFile(files, name)
		fmt.Fprintf(digest, "%s %x\n", name, sha256.Sum256(content))
		return err
	})
	return fmt.Sprintf("%x", digest.Sum(nil)[:6]), err
}

// admin serves one of the UI's files, or else its page, which reads the place from the URL.
func (c *call) admin() (*response, error) {
	ui, err := c.adminUI()
	if err != nil {
		return nil, err
	}
	if len(c.arguments) > 2 && c.arguments[0] == adminFiles {
		return ui.file(c.arguments[1], strings.Join(c.arguments[2:], "/"))
	}
	policy := strings.TrimSpace(adminPolicy + " " + c.MapTiles.origin)
	answer := empty(http.StatusOK).with("Content-Type", mediaHTML+"; charset=utf-8").with("Content-Security-Policy", policy)
	answer.body = ui.page
	return answer.with("Referrer-Policy", "same-origin").tagged(nil), nil
}

func (ui *adminUI) file(digest, name string) (*response, error) {
	// The system's table of media types is not to be relied on, and a browser refuses a module of the wrong one.
	media := map[string]string{
		".js": "text/javascript; charset=utf-8", ".css": "text/css; charset=utf-8", ".svg": "image/svg+xml", ".json": mediaJSON,
	}[path.Ext(name)]
	content, err := fs.ReadFile(ui.files, name)
	if err != nil || media == "" {
		return nil, object.Errorf(object.NotFound, "not_found", "the admin UI has no file %s", object.Quote(name))
	}
	answer := empty(http.StatusOK).with("Content-Type", media)
	if answer.body = content; digest == ui.digest { // else the page came from a server of another release
		answer.with("Cache-Control", "public, max-age=31536000, immutable")
	}
	return answer.tagged(nil), nil
}

// wayIn leads a person who opens the bare address to the UI. It is nil for any other request.
func (p *publisher) wayIn(r *http.Request) *response {
	asked := request{method: r.Method, header: r.Header}
	bare := strings.TrimSuffix(r.URL.EscapedPath(), "/")
	if bare != "" && bare != p.base.prefix || r.URL.RawQuery != "" || !asked.isRead() || !asked.prefersHTML() || !openedByPerson(r) || p.Admin == nil {
		return nil
	}
	return empty(http.StatusTemporaryRedirect).with("Location", p.base.viewURL(nil, viewAdmin)).with("Vary", "Accept")
}

// openedByPerson tells a browser's navigation from a program that merely prefers HTML, as Java's
// HttpURLConnection does. Browsers send Sec-Fetch-Dest only over HTTPS and to localhost.
func openedByPerson(r *http.Request) bool {
	return r.Header.Get("Sec-Fetch-Dest") == "document" || r.Header.Get("Upgrade-Insecure-Requests") != ""
}

// challenge returns the WWW-Authenticate header of a 401. A browser answers Basic with a dialog
// of its own, which is wanted only where a person has opened the URL, not where a page has.
func challenge(r *http.Request) string {
	if purpose := r.Header.Get("Sec-Fetch-Dest"); r.Header.Get("X-Requested-With") != "" || purpose != "" && purpose != "document" {
		return `Bearer realm="objserver"`
	}
	return `Basic realm="objserver", charset="UTF-8"`
}
