package publish

import (
	"cmp"
	"io"
	"mime"
	"net/http"
	"strconv"

	"objserver/internal/object"
	"objserver/internal/query"
	"objserver/internal/transfer/export"
	"objserver/internal/transfer/spool"
	"objserver/internal/tree"
)

// maxExporting is how many exports read the store at once. Others wait, but not for a client.
const maxExporting = 4

func exportParams() []string {
	return append(query.FilterParams(), "depth", "sort", "fields", "format", "field")
}

func (c *call) export() (*response, error) {
	r, err := c.exportRequest()
	if err != nil {
		return nil, err
	}
	if moved, err := c.refuseExport(); moved != nil || err != nil {
		return moved, err
	}
	name := "export"
	if len(c.path) > 0 {
		name = string(c.path[len(c.path)-1])
	}
	return attachment(name+"."+r.Format.Name, r.Format.MediaType, func() (*spool.File, error) {
		if err := c.exporting.Acquire(c.ctx, 1); err != nil {
			return nil, err
		}
		defer c.exporting.Release(1)
		return export.Spool(c.ctx, c.Tree, c.actor, r)
	}), nil
}

func (c *call) exportRequest() (r export.Request, err error) {
	r = export.Request{Path: c.path, URL: c.base.url}
	if r.Format, err = export.ParseFormat(cmp.Or(object.At[string](c.params, "format"), export.Default)); err != nil {
		return r, err
	}
	r.Query, err = query.ParseRequest(c.params.Without("format"), c.view.params)
	if err == nil && r.Query.Place.Field != nil && r.Format.Name != export.GeoJSON {
		err = object.Errorf(object.Malformed, "invalid_parameter", "field: it names the geometry of format=geojson; fields chooses what is exported")
	}
	return r, err
}

// refuseExport answers a caller who has nothing to wait for: with the error, or with where the container has gone.
func (c *call) refuseExport() (moved *response, err error) {
	err = c.Tree.View(c.ctx, c.actor, func(s *tree.Session) (err error) {
		if err = s.CheckListable(c.path); err != nil {
			inSession := *c
			inSession.session = s
			moved, err = inSession.redirect(err)
		}
		return err
	})
	return moved, err
}

// attachment answers with a file that is finished before its first byte is sent. So its length
// is known, and an answer that breaks off closes the connection short of that.
func attachment(name, mediaType string, write func() (*spool.File, error)) *response {
	answer := empty(http.StatusOK).with("Content-Type", mediaType).with("Cache-Control", "no-store").
		with("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
	answer.stream = func(w http.ResponseWriter, r *http.Request) error {
		file, err := write()
		if err != nil {
			return err
		}
		defer file.Discard()
		content, err := file.Content()
		if err != nil {
			return err
		}
		answer.with("Content-Length", strconv.FormatInt(content.Size(), 10)).writeHeaders(w)
		if w.WriteHeader(http.StatusOK); r.Method != http.MethodHead {
			_, err = io.Copy(&downloadWriter{ResponseWriter: w}, content)
		}
		return err
	}
	return answer
}
